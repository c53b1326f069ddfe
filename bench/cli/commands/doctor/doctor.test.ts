import { expect, test } from "vitest";
import { loadRig } from "../../../app/load.ts";
import { simulate } from "../../../app/simulate.ts";
import { every } from "../../../core/clock.ts";
import { RigError } from "../../../core/errors.ts";
import { Random } from "../../../core/random.ts";
import type { OpenPort } from "../../../ports/port.ts";
import { asFile } from "../../../testing/virtual.ts";
import { inMemory } from "../../../virtual/memory.ts";
import { examineRig } from "./doctor.ts";

const rigWith = (instruments: string, power = ", power: { instrument: relays, channel: 1 }"): string => `
instruments: { ${instruments} }
receivers: { base: { profile: console, baud: 9600 } }
boards: { dut: { id: 7${power} } }
virtual: { network: console }
`;
const BARE = rigWith("", "");

/** `instead` takes the place of one device: what it sends every 0.1 s, or why its port does not open. */
async function examine(name: string, power = false, instead: Record<string, (() => string | Buffer) | Error> = {}) {
  const { rig } = await loadRig(asFile(name, "test.rig.yaml"));
  const simulation = await simulate(rig);
  const { clock, open: real } = inMemory(simulation);
  const sent: string[] = [];
  const open: OpenPort = async (spec, events) => {
    const stand = instead[spec.name];
    if (stand instanceof Error) throw stand;
    if (stand) {
      const stop = every(clock, 0.1, () => events.data(Buffer.from(stand())));
      return { write: async () => {}, close: async () => stop() };
    }
    const port = await real(spec, events);
    const write = (bytes: Uint8Array): Promise<void> => {
      sent.push(
        `${spec.name} ${Buffer.from(bytes)
          .toString(spec.name === "relays" ? "hex" : "latin1")
          .trim()}`,
      );
      return port.write(bytes);
    };
    return { ...port, write };
  };
  const lines: string[] = [];
  const found = ({ state, text }: { state: string; text: string }): void => void lines.push(`${state} ${text}`);
  await examineRig(rig, { clock, open }, { signal: new AbortController().signal, forS: 3, power, found });
  return { text: lines.join("\n"), sent };
}

test("unasked, it sends only queries, and says why the receiver is silent", async () => {
  const { text, sent } = await examine("virtual/console");
  expect(sent.filter((line) => !/^attenuator .*\?$|^turntable \+[_p]$/.test(line))).toEqual([]);
  expect(text).toMatch(/ok attenuator .*RCDAT/);
  expect(text).toMatch(/open base .*silent: its boards may be off/);
  expect(text).not.toContain("wrong");
});

test("a supply that reads back shows that the boards are off", async () => {
  expect((await examine(rigWith("relays: { driver: dp800 }"))).text).toMatch(
    /dut is off\n.*its boards are switched off/,
  );
});

test("a table with a home is asked, and homed only with power", async () => {
  const rig = rigWith("table: { driver: grbl, home: true }", "");
  const { text, sent } = await examine(rig);
  expect(text).toMatch(/ok table .*Grbl 1.1h/);
  expect(sent).not.toContain("table $H");
  expect((await examine(rig, true)).sent).toContain("table $H");
});

test("with power it hears the board, and leaves it off", async () => {
  const { text, sent } = await examine("virtual/console", true);
  expect(text).toMatch(/ok base .*decodes: 1 join, \d+ packet/);
  expect(sent.filter((line) => line.startsWith("relays")).slice(-2)).toEqual(["relays a00101a2", "relays a00100a1"]);
});

test("with power it names a board that sends while it is switched off, and not one that has no switch", async () => {
  const base = () => "RX node=7 seq=1 rssi=-50\n";
  const { text } = await examine(rigWith("relays: { driver: lcus }"), true, { base });
  expect(text).toMatch(/^wrong dut \(id 7\) was heard while it was switched off/m);
  expect((await examine(BARE, true, { base })).text).not.toContain("wrong");
});

test("packets that a receiver still held when the board was switched off blame no switch", async () => {
  let held = 5;
  const base = () => (held-- > 0 ? "RX node=7 seq=1 rssi=-50\n" : "");
  expect((await examine(rigWith("relays: { driver: lcus }"), true, { base })).text).not.toContain("switched off");
});

test("nothing is switched on while an instrument is broken, and the rest is still examined", async () => {
  const { text, sent } = await examine("virtual/console", true, { attenuator: new RigError("permission denied") });
  expect(text).toMatch(/wrong permission denied\nok turntable[\s\S]*nothing was switched on[\s\S]*base/);
  expect(sent.filter((line) => line.startsWith("relays"))).toEqual([]);
});

const random = new Random(1);
test.each<[string, () => string | Buffer, RegExp]>([
  ["noise", () => Buffer.from(Array.from({ length: 40 }, () => random.between(0, 256))), /Is 9600 the right baud/],
  ["another format", () => "rx 7 12\r\n", /no record matched.*It sent: rx 7 12/],
  ["no line ends", () => "RX node=7;", /no sound frame/],
  ["silence", () => "", /sent nothing in 3 s/],
  ["another node", () => "RX node=9 seq=1 rssi=-50\n", /did not hear dut \(id 7\)\nwrong .*heard node 9/],
])("names %s from a receiver", async (_, base, cause) => {
  const { text } = await examine(BARE, false, { base });
  expect(text).toMatch(cause);
  expect(text).toMatch(/^wrong base/m);
});

test("a board on a port of its own is probed, even behind an attenuator at its maximum", async () => {
  const { text } = await examine("virtual/radio/openthread");
  expect(text).toMatch(/at 95 dB\nok a .*answers: diagnostics mode is disabled\nok b .*answers: diagnostics mode/);
  expect((await examine("virtual/radio/openthread", false, { b: () => "" })).text).toMatch(
    /wrong dut on b .*gave no reply to "diag"/,
  );
});
