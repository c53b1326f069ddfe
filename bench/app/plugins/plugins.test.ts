import { join } from "node:path";
import { expect, test } from "vitest";
import { scratch } from "../../testing/virtual.ts";
import { builtIn } from "../built-in.ts";
import { loadCatalog } from "../load.ts";

const RIG = 'receivers: { base: { port: "${NOT_SET_ANYWHERE}" } }\nplugins: [./lab.mjs]\n';
const load = (code: string, rig = RIG) => loadCatalog(join(scratch({ "lab.mjs": code, "a.yaml": rig }), "a.yaml"));
const check = (name: string, measurement: string, kind = "packet"): string =>
  `export default { checks: [{ name: "${name}", kinds: ["${kind}"], measurements: { "${measurement}": { unit: "" } }, start() {} }] };`;

test("a plugin adds to its own rig's catalog only, and needs no port's variable", async () => {
  expect((await load(check("mine", "mine.count"))).checks.at(-1)?.name).toBe("mine");
  expect(builtIn.checks.map(({ name }) => name)).not.toContain("mine");
});

test.each([
  ["export const drivers = {};", "needs a default export"],
  ["export default { driver: {} };", 'Did you mean "drivers"'],
  ["export default { drivers: { box: { settings: {}, provides() {} } } };", "drivers.box.connect"],
  ['throw new Error("broken");', "it did not load: broken"],
  [check("link", "mine.count"), 'already a check named "link"'],
  [check("mine", "link.per"), 'already a measurement named "link.per"'],
  [check("mine", "mine.count", "packt"), 'Did you mean "packet"'],
  ['export default { kinds: [{ name: "join", fields: {} }] };', 'already a record kind named "join"'],
  ["export default { steps: {} };", 'unknown key "steps"'],
  ["export default { networks: { mine: { build() {} } } };", 'network "mine", at faults'],
  ["export default { networks: { console() {} } };", 'already a network named "console"'],
  ['export default { twins: { lcus: { transport: "serial", create() {} } } };', "none of the plugin's drivers"],
  ['export default { faults: { dead: { does: "", apply() {} } } };', 'already a fault named "dead"'],
  ['export default { faults: { mine: { does: "" } } };', "faults.mine.apply: expected a function"],
  [check("mine", "mine.count").replace('unit: ""', 'unit: "", needs: ["jion"]'), 'needs an unknown record kind "jion"'],
  [check("mine", "mine.count").replace("start", "settings: { limit: 3 }, start"), "settings.limit: expected a setting"],
  [check("mine", "mine.count").replace('unit: ""', 'unit: "", meters: "rail"'), 'Did you mean "meter"'],
  [check("mine", "mine.count").replace('unit: ""', 'unit: "", silence: "counts"'), 'Did you mean "counted"'],
  ['export default { faults: { mine: { does: "", unit: "s", usual: 2, apply() {} } } };', 'needs a "size"'],
])("refuses %s", async (code, cause) => {
  const error = await load(code).catch((thrown) => thrown);
  expect(error.name).toBe("InputError");
  expect(error.message).toMatch(/a\.yaml:2:11 {2}plugin \.\/lab\.mjs: /);
  expect(error.message).toContain(cause);
});

test("names a plugin that is not there", async () => {
  await expect(load("", "plugins: gone.mjs\n")).rejects.toThrow(/a\.yaml:1:10 {2}plugin gone\.mjs: there is no file/);
});
