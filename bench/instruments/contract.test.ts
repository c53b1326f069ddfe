/** One set of tests for every driver on a port, in memory and through the run's Bench. */
import { describe, expect, test } from "vitest";
import { sleep } from "../core/clock.ts";
import { Cable, rigWith, type Work, type Worked, work } from "../testing/drivers.ts";
import type { World } from "../virtual/world.ts";
import { drivers } from "./drivers/index.ts";

const bytes = (hex: string): string => Buffer.from(hex.replaceAll(" ", ""), "hex").toString("latin1");

interface Case {
  readonly driver: string;
  readonly keys?: string;
  /** What its manual has the host send for the capability's act. */
  readonly sends: string;
  /** Its error reply or, if it has none, noise. Absent when it never answers. */
  readonly refusal?: string;
  /** Turns a true read-back into a false one. */
  readonly lie?: readonly [RegExp | string, string];
}

interface Capability {
  readonly supply?: string;
  readonly act: Work;
  /** What the act does to the world, and then the safe state. */
  readonly state: { of(world: World): unknown; readonly acted: unknown; readonly safe: unknown };
  readonly misread: RegExp;
  readonly cases: readonly Case[];
}

const MINI = { driver: "minicircuits", refusal: "-99 Unrecognized Command.\r\n", lie: ["20.00", "21.00"] } as const;
const TEMPLATES = 'set: "ATT {db}", get: "ATT?", digits: 3, terminator: cr, max: 120 dB';

const capabilities: Record<string, Capability> = {
  power: {
    supply: "voltage: 3.3 V, current_limit: 100 mA",
    act: ({ bench }) => bench.power(bench.rig.boards, true),
    state: { of: ({ boards }) => boards[0]?.powered, acted: true, safe: false },
    misread: /was set to on and reads back off/,
    cases: [
      { driver: "lcus", sends: bytes("A0 01 01 A2") },
      { driver: "dp800", sends: ":OUTP ON\n", refusal: '-113,"Undefined header"\n', lie: [/^ON/, "OFF"] },
      { driver: "korad", sends: "VSET1:03.30", refusal: "\xff\xfe\xff\xfe\xff", lie: [/^A$/, "\x01"] },
      { driver: "numato", sends: "relay on 0\r", refusal: "\n\r>", lie: ["\ron", "\roff"] },
      {
        driver: "modbus",
        sends: bytes("01 05 00 00 FF 00 8C 3A"),
        refusal: bytes("01 85 02 C3 51"),
        lie: [bytes("01 01 01 01 90 48"), bytes("01 01 01 00 51 88")],
      },
    ],
  },
  attenuator: {
    act: ({ bench }) => bench.attenuate(bench.rig.instruments[0]?.paths[0] as never, 20),
    state: { of: (world) => levels.get(world), acted: 20, safe: expect.toSatisfy((db) => db >= 95) },
    misread: /was set to 20 dB and reads back 21 dB/,
    cases: [
      { ...MINI, sends: ":SETATT=20\r\n" },
      { ...MINI, keys: "paths: { channel: 2 }", sends: ":CHAN:2:SETATT:20\r\n" },
      {
        ...MINI,
        keys: "port: http://attenuator",
        sends: ":SETATT=20\r\n",
        refusal: "HTTP/1.1 500 Internal Server Error\r\nContent-Length: 1\r\n\r\n1",
      },
      { driver: "jfw", keys: "max: 127 dB", sends: "SA 1 20\r", refusal: "Error\r\n", lie: ["20dB", "21dB"] },
      { driver: "weinschel", sends: "ATTN 1 20\r\n", refusal: "error 101\r\n>", lie: ["20.00", "21.00"] },
      { driver: "templated", keys: TEMPLATES, sends: "ATT 020\r", refusal: "-113\n", lie: ["20", "21"] },
      {
        driver: "templated",
        keys: 'set: "S{channel}={db}", get: "G{channel}", answer: "[{channel}] {db} dB", acknowledge: OK, prompt: "$ ", max: 95 dB',
        sends: "S1=20\n",
        refusal: "NO\r\n$ ",
        lie: ["20 dB", "21 dB"],
      },
    ],
  },
  turntable: {
    act: ({ bench }) => bench.move({ angleDeg: 90 }),
    state: { of: ({ table }) => table.position().angleDeg, acted: 90, safe: 90 },
    misread: /was sent to 90 deg.* and stopped at 80 deg/,
    cases: [
      { driver: "rotctld", sends: "+P 90 0\n", refusal: "RPRT -1\n", lie: ["90.00", "80.00"] },
      { driver: "gs232a", sends: "M090\r", refusal: "?>", lie: ["+0090", "+0080"] },
      { driver: "gs232b", keys: "tilt: true", sends: "W090 000\r", refusal: "?>\r\n", lie: ["AZ=090", "AZ=080"] },
      { driver: "grbl", sends: "G21 G90 G1 X90.000 F900\n", refusal: "error:9\r\n", lie: [":90.000", ":80.000"] },
      { driver: "movemaster", sends: "MP 0.0,380.0,300.0,0.0,90.0\r", refusal: "2\r\n", lie: ["+90.0", "+80.0"] },
    ],
  },
  stimulus: {
    act: ({ bench }) => bench.stimulate("shaker", "fast", bench.rig.boards),
    state: { of: (world) => levels.get(world), acted: "fast", safe: "still" },
    misread: /was set to "fast" and reads back "slow"/,
    cases: [
      {
        driver: "fixture",
        keys: "stimuli: { shaker: still }",
        sends: "SET shaker 0 fast\n",
        refusal: "ERROR\n",
        lie: ["fast", "slow"],
      },
    ],
  },
};

/** The last attenuation or stimulus that reached each world. */
const levels = new WeakMap<World, unknown>();

/** A meter sets nothing, so it has no read-back and no safe state. checks/reading/reading.test.ts has its cases. */
const METERS = ["scpi"];

test("every driver on a port has a case", () => {
  const tested = Object.values(capabilities).flatMap(({ cases }) => cases.map(({ driver }) => driver));
  expect(new Set([...tested, ...METERS])).toEqual(new Set(Object.keys(drivers).filter((name) => drivers[name]?.line)));
});

for (const { supply, act, state, misread, cases } of Object.values(capabilities)) {
  describe.each(cases.map((one) => [`${one.driver} ${one.keys?.slice(0, 24) ?? ""}`, one] as const))("%s", (_, one) => {
    const { driver, keys = "", sends, refusal, lie } = one;

    /** `spoil` is applied once the instrument is connected, or with `early` from the start. */
    const attempt = async (spoil: (cable: Cable) => void, early = false): Promise<Worked & { states: unknown[] }> => {
      const rig = rigWith(`driver: ${driver}, ${keys}`, supply);
      const cable = await Cable.to(rig);
      const { world, clock } = cable.simulation;
      world.air.propagation.attenuate = (_path, db) => void levels.set(world, db);
      world.stimuli.on("shaker", (value) => levels.set(world, value));
      const states: unknown[] = [];
      if (early) spoil(cable);
      const acting: Work = async (session) => {
        spoil(cable);
        await act(session);
        await sleep(clock, 0.1, session.wiring.signal);
        states.push(state.of(world));
      };
      const worked = await work(rig, acting, cable.environment);
      clock.advanceTo(clock.now() + 1);
      return { ...worked, states: [...states, state.of(world)] };
    };
    const replying = (replies: Cable["replies"]) => (cable: Cable) => Object.assign(cable, { replies });
    const named = (problem: string): RegExp => new RegExp(`^device \\(\\S+\\) ${problem}`);

    test("sends what the manual says, acts, and is left safe", async () => {
      const { error, sent, states } = await attempt(() => {});
      expect(error).toBe("");
      expect(sent).toContain(sends);
      expect(states).toEqual([state.acted, state.safe]);
    });

    test("a disconnect is a rig error", async () => {
      const { error } = await attempt((cable) => Object.assign(cable, { isLoose: true }));
      expect(error).toMatch(named("was lost"));
    });

    // A device that never answers has none of these faults to show.
    if (refusal === undefined || lie === undefined) return;

    test.each([true, false])("silence is a rig error, and the bench is not called safe (early: %s)", async (early) => {
      const { error, outcome } = await attempt(
        replying(() => []),
        early,
      );
      expect(error).toMatch(named("gave no reply"));
      if (!early) expect(outcome).toHaveProperty("unsafe");
    });

    test("an error reply is a rig error", async () => {
      expect((await attempt(replying(() => [refusal]))).error).toMatch(named("(answered|refused)"));
    });

    test("a wrong read-back is a rig error", async () => {
      const { error } = await attempt(replying((reply) => [reply.replace(lie[0], lie[1])]));
      expect(error).toMatch(named(""));
      expect(error).toMatch(misread);
    });

    test("a reply that comes a byte at a time is put together", async () => {
      const { error, states } = await attempt(
        replying((reply) => [...reply]),
        true,
      );
      expect(error).toBe("");
      expect(states).toEqual([state.acted, state.safe]);
    });

    test("a reply that breaks off is a rig error", async () => {
      const { error } = await attempt(replying((reply) => [reply.slice(0, Math.min(2, reply.trim().length - 1))]));
      expect(error).toMatch(named("gave no reply"));
    });
  });
}
