import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { builtIn } from "../app/built-in.ts";
import { loadRig, loadSuite } from "../app/load.ts";
import { InputError } from "../core/errors.ts";
import { scratch } from "../testing/virtual.ts";

const SUITE = `name: S
parameters: { limit: 2 % }
tests:
  - name: T
    sweep: { attenuation: [0 dB] }
    steps:
      - power: on
      - record: { for: 2 s }
    expect:
      link.per: { max: $limit }
`;

const RIG = `instruments:
  relays: { driver: lcus, port: /dev/a }
  att: { driver: minicircuits, port: "tcp://127.0.0.1:23" }
receivers:
  base: { port: /dev/b, profile: console }
boards:
  dut: { id: 7, serial: 0012, power: { instrument: relays } }
`;

const write = (text) => join(scratch({ "f.yaml": text }), "f.yaml");

async function complaint(read) {
  const error = await Promise.resolve()
    .then(read)
    .then(
      () => undefined,
      (thrown) => thrown,
    );
  expect(error).toBeInstanceOf(InputError);
  return error.message.replace(/^.*f\.yaml:/, "");
}

describe("a mistake in a suite", () => {
  it.each([
    ["steps:", "step:", /^6:5 .*unknown key "step". Did you mean "steps"/],
    ["power: on", "powr: on", /^7:9 .*Did you mean "power"/],
    ["power: on", "power: onn", /^7:16 .*Did you mean "on"/],
    ["- power: on", "- power", /^7:9 .*a step is a name and its value/],
    ["for: 2 s", "for: 2", /^8:24 .*needs a unit.*"2 s"/],
    ["for: 2 s", "for: 2 dB", /^8:24 .*a time is needed/],
    ["for: 2 s", "for: 2 sec", /^8:24 .*"s"/],
    ["for: 2 s", "for: 2 seconds", /^8:24 .*Did you mean "s"/],
    ["for: 2 s", "for: 2 Hours", /^8:24 .*Did you mean "h"/],
    ["for: 2 s", "for: 2 weeks", /^8:24 .*unknown unit "weeks". Choices: s, /],
    ["max: $limit", "max: 0.035", /^10:24 .*Did you mean "3.5 %", or "0.035 %"/],
    ["{ max: $limit }", ">= 1 %", /^10:17 .*Did you mean \{ min: 1 % \}/],
    ["{ max: $limit }", "< 3 %", /^10:17 .*Did you mean \{ max: 3 % \}/],
    ["power: on", "prompt: {board} upright", /^7:17 .*needs quotes/],
    ["power: on", "banana: on", /^7:9 .*"banana". Choices: /],
    ["for: 2 s", "for: -2 s", /^8:24 .*more than 0 s/],
    ["for: 2 s", "label: x", /^8:17 .*"for" is missing/],
    ["{ for: 2 s }", "2", /^8:17 .*needs a unit/],
    ["link.per", "link.pr", /^10:7 .*Did you mean "link.per"/],
    ["max: $limit", "maxx: $limit", /^10:19 .*Did you mean "max"/],
    ["max: $limit", "max: $limt", /^10:24 .*Did you mean "limit"/],
    ["max: $limit", "min: 3 %, max: $limit", /^10:17 .*nothing could pass/],
    ["max: $limit", "confidence: 99 %", /^10:17 .*needs max, min, within or equals/],
    ["max: $limit", "max: .nan", /^10:24 /],
    ["[0 dB]", "[]", /^5:27 .*the sweep is empty/],
    ["[0 dB]", "{ from: 0 dB, to: 9 dB, step: 0 dB }", /^5:27 .*the step is zero/],
    ["[0 dB]", "{ from: 0 dB, to: 9 dB, step: 1e-9 dB }", /^5:27 .*the most is 1000000/],
    ["record: { for: 2 s }", "wait: 2 s", /^9:5 .*no record step/],
    [
      "sweep: { attenuation: [0 dB] }",
      "search: { attenuation: [0 dB], while: { link.per: { max: 9 % } } }",
      /^10:7 .*steers the search/,
    ],
    ["name: S", "name: [S", /^\d+:\d+ /],
  ])("%s written as %s", async (right, wrong, message) => {
    expect(await complaint(() => loadSuite(write(SUITE.replace(right, () => wrong))))).toMatch(message);
  });

  it("refuses parameters that would make it huge", async () => {
    const text = SUITE.replace("limit: 2 %", `limit: 2 %, p: ${"a".repeat(300_000)}`).replace(
      "name: S",
      `name: "${"${p}".repeat(9000)}"`,
    );
    expect(await complaint(() => loadSuite(write(text)))).toMatch(/^1:7 .*more than 1 MiB/);
  });

  it("takes parameters from --set, and refuses one that it does not have", async () => {
    expect(loadSuite(write(SUITE), builtIn, { limit: "2,5 %" }).tests[0].limits["link.per"].max).toBe(2.5);
    expect(await complaint(() => loadSuite(write(SUITE), builtIn, { limt: "1 %" }))).toContain('Did you mean "limit"');
  });
});

describe("a mistake in a rig", () => {
  it.each([
    ["minicircuits", "mini-circuit", /^3:18 .*unknown driver "mini-circuit". Did you mean "minicircuits"/],
    ["port: /dev/a", "prot: /dev/a", /^2:27 .*Did you mean "port"/],
    ["port: /dev/b, ", "", /^5:9 .*"port" is missing/],
    ["/dev/b", "/dev/a", /^5:17 .*relays already has the port/],
    ["/dev/b", '"${NO_SUCH_PORT}"', /^5:17 .*NO_SUCH_PORT is not set/],
    ["profile: console", "profile: consol", /^5:34 .*Did you mean "console"/],
    ["instrument: relays", "instrument: relay", /^7:\d+ .*Did you mean "relays"/],
    ["port: /dev/a", "port: /dev/a, paths: { channel: 1 }", /^2:\d+ .*attenuator capability/],
    ["instrument: relays } }", "instrument: relays } }\n  twin: { id: 07 }", /^8:15 .*dut already has the id 7/],
  ])("%s written as %s", async (right, wrong, message) => {
    expect(await complaint(() => loadRig(write(RIG.replace(right, () => wrong))))).toMatch(message);
  });

  it("keeps a serial number as it was typed", async () => {
    expect((await loadRig(write(RIG))).rig.boards[0].serial).toBe("0012");
  });
});
