/** Benches as they really behave: ports that come and go, receivers that start late, and boards that answer early. */
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { prepareJob } from "../../app/job.ts";
import { every } from "../../core/clock.ts";
import { RigError } from "../../core/errors.ts";
import { VirtualClock } from "../../core/virtual-clock.ts";
import { scratch } from "../../testing/virtual.ts";
import { CHECKSUMS, sealOf } from "../../wire/checksums.ts";
import { runPlan } from "../run.ts";

const PROFILE = `framing: lines
records:
  - { kind: join, match: '^J (?<node>\\d+) (?<soft_id>\\d+)$' }
  - { kind: packet, match: '^P (?<node>\\d+) (?<seq>\\d+)$', rate: 50 Hz, fields: { seq: { bits: 8 } } }
  - { kind: heartbeat, match: '^H$' }
`;
const DUT = "dut: { id: 3, power: { instrument: relays } }";
const JOINS = "enumeration.time: { max: 1 s }";

/** A board that greets and joins after `joinTick` fiftieths of a second, and then sends. */
const boot = (onTick, joinTick = 10) => {
  if (onTick === undefined || onTick < joinTick) return "";
  return `${onTick === joinTick ? "HELLO\nJ 3 1\n" : ""}P 3 ${onTick % 256}\n`;
};

/**
 * Runs one test with an LCUS relay. Fifty times a second, the receiver prints `print(openTick, onTick)`, which counts
 * from the opening of its port and from power-on. Its port exists while `exists(onS)` holds.
 */
async function run({ steps, limits = JOINS, print = (_, on) => boot(on), exists = () => true, ...rig }) {
  const { receiver = "", relay = "", boards = DUT, heartbeat = false, profile = "./p.yaml" } = rig;
  const folder = scratch({
    "suite.yaml": `tests: [{ name: T, boards: [dut], steps: [${steps}], expect: { ${limits} } }]`,
    "p.yaml": `${PROFILE}${heartbeat ? "heartbeat: 1 s" : ""}`,
    "rig.yaml": `instruments: { relays: { driver: lcus, port: relays, ${relay} } }
receivers: { base: { port: base, profile: ${profile}, ${receiver} } }
boards: { ${boards} }`,
  });
  const job = await prepareJob({ suite: join(folder, "suite.yaml"), rig: join(folder, "rig.yaml") });
  const clock = new VirtualClock();
  let onAtS: number | undefined;
  const onS = () => (onAtS === undefined ? undefined : clock.now() - onAtS);
  const open = async ({ name }, events) => {
    const write = async ([, channel, state]) => {
      if (channel === 1) onAtS = state === 1 ? (onAtS ?? clock.now()) : undefined;
    };
    if (name === "relays") return { write, close: async () => {} };
    if (!exists(onS())) throw new RigError("cannot open base: there is no such port");
    let tick = 0;
    const stop = every(clock, 0.02, () => {
      if (!exists(onS())) return events.lost("the port vanished");
      const text = print(++tick, onAtS === undefined ? undefined : Math.floor(onS() * 50 + 1e-6));
      if (text) events.data(Buffer.from(text, "latin1"));
    });
    return { write: async (bytes) => rig.answer?.(bytes, events.data), close: async () => stop() };
  };
  return (await runPlan(job.plan, { ...job, environment: { clock, open } })).result;
}

const SWITCHED = "power: on, record: 3 s";

describe("a receiver that has just opened", () => {
  test.each([2, 12, 25])("does not pass a slow board on the last board's join, after %d ticks", async (late) => {
    const print = (tick, on) => (tick === late ? "J 3 1\n" : boot(on, 100));
    expect((await run({ steps: SWITCHED, print })).verdict).toBe("fail");
  });

  const deafUntil = (upTick) => (tick, on) => (tick < upTick ? "" : (tick % 45 ? "" : "H\n") + boot(on));
  test.each([
    [100, { heartbeat: true }, "pass"],
    [400, { heartbeat: true }, "error"],
    [400, { heartbeat: true, receiver: "startup: 9 s" }, "pass"],
    [200, { receiver: "startup: 4 s" }, "pass"],
  ])("and is deaf for %d ticks fails no good board (%j)", async (upTick, keys, verdict) => {
    expect((await run({ steps: SWITCHED, print: deafUntil(upTick), ...keys })).verdict).toBe(verdict);
  });
});

describe("wait_for", () => {
  const wait = (what) => `wait_for: { ${what}, timeout: 1 s }`;
  const [HELLO, JOIN] = [wait("text: HELLO"), wait("record: join")];
  test.each([
    ["an answer that came while the relay settled", `power: on, ${JOIN}`, "pass"],
    ["two answers in one read", `power: on, ${HELLO}, ${JOIN}`, "pass"],
    ["one record, waited for twice", `power: on, ${JOIN}, ${JOIN}`, "fail"],
    ["one text, waited for twice", `power: on, ${HELLO}, ${HELLO}`, "fail"],
    ["an answer from before the last action", `power: on, wait: 1 s, power: off, ${HELLO}`, "fail"],
  ])("%s", async (_, steps, verdict) => {
    expect((await run({ steps: `${steps}, power: on, record: 2 s`, relay: "settle: 0.8 s" })).verdict).toBe(verdict);
  });
});

describe("a board that is its own port", () => {
  const own = { receiver: "powered_by: dut", exists: (onS) => onS > 0.1 };

  test("is heard after each power-on", async () => {
    const result = await run({ ...own, steps: `${SWITCHED}, power: off, wait: 1 s, ${SWITCHED}` });
    expect(result.verdict).toBe("pass");
  });

  test.each([
    ["never appears", () => false, /^base had not appeared 10 s after dut was switched on/],
    ["vanishes while the board is on", (onS) => onS > 0.1 && onS < 2, /^base .*was lost/],
  ])("is a rig error if it %s", async (_, exists, problem) => {
    expect(await run({ ...own, exists, steps: SWITCHED })).toMatchObject({
      verdict: "error",
      reason: expect.stringMatching(problem),
    });
  });

  test("is told of powered_by if its rig lacks that key", async () => {
    expect(await run({ exists: own.exists, steps: SWITCHED })).toMatchObject({
      verdict: "error",
      reason: expect.stringMatching(/no such port.* give the receiver "powered_by: dut"\.$/),
    });
  });

  test("may vanish while it is flashed", async () => {
    const flash = `flash: { image: p.yaml, command: [${JSON.stringify(process.execPath)}, -e, "", "{image}"] }`;
    const exists = (onS) => onS > 0.1 && !(onS > 1.2 && onS < 3);
    const steps = `power: on, wait: 1 s, ${flash}, record: 4 s`;
    expect((await run({ ...own, exists, steps, limits: "link.per: { max: 2.2 % }" })).verdict).toBe("pass");
  });

  test("fails no other board by being off", async () => {
    const boards = `${DUT}, master: { id: 4, power: { instrument: relays, channel: 2 } }`;
    const result = await run({ steps: SWITCHED, boards, receiver: "powered_by: master" });
    expect(result).toMatchObject({ verdict: "error", reason: expect.stringContaining("master, which is off") });
  });
});

test("boards on one channel cannot differ in invert", async () => {
  const boards = `${DUT}, other: { id: 4, power: { instrument: relays, invert: true } }`;
  await expect(run({ steps: SWITCHED, boards })).rejects.toThrow('both need the same "invert"');
});

test.each([
  [0, "pass"],
  [2, "fail"],
  [6, "fail"],
  [8, "fail"],
])("a board of which TI's sniffer gets %d frames in 10 damaged", async (damaged, verdict) => {
  const hex = (text) => Buffer.from(text.replaceAll(" ", ""), "hex");
  const print = (_, on) => {
    if (on === undefined) return "";
    const frame = sealOf(CHECKSUMS["crc16-kermit"], "little").append(
      Buffer.of(0x41, 0x88, on, 1, 0, 255, 255, 3, 0, 9),
    );
    if (on % 10 < damaged) frame[9] ^= 4;
    const stamp = Buffer.alloc(6);
    stamp.writeUIntLE(on * 20_000, 0, 6);
    return Buffer.concat([hex("4053 c0 1500"), stamp, hex("0c"), frame, hex("c4 80 4045")]).toString("latin1");
  };
  const result = await run({
    steps: "power: on, record: 4 s",
    limits: "link.per: { max: 2.2 % }",
    profile: "sniffer/ti",
    receiver: "with: { channel: 15, phy: 0 }",
    answer: (_, say) => say(hex("4053 80 0100 00 81 4045")),
    print,
  });
  expect(result.verdict).toBe(verdict);
  const { value } = result.measurements.find(({ name }) => name === "link.per");
  expect(Math.abs(value - 10 * damaged)).toBeLessThan(2.5);
});
