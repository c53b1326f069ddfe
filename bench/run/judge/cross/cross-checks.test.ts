import { describe, expect, it } from "vitest";
import { BenchState } from "../../../checks/bench-state.ts";
import { Random } from "../../../core/random.ts";
import { range } from "../../../testing/logs.ts";
import { CrossChecks } from "./cross-checks.ts";

const SPECS = {
  drift: { unit: "ppm", against: "master" },
  period: { unit: "s", against: "master" },
  level: { unit: "dB", against: "attenuator" },
  per: { unit: "%", needs: ["packet"] },
  volts: { unit: "V", meter: "dmm" },
  accuracy: { unit: "%", needs: ["accel"] },
};
const layoutOf = (kind) => ({ kind, fields: [], wrap: {}, step: {} });

function bench() {
  const state = new BenchState();
  const checks = new CrossChecks(state, SPECS);
  const random = new Random(3);
  let masterS = 0;
  const own = {
    checks,
    event(event) {
      const timed = { t: state.now, from: state.now, ...event };
      checks.event(timed);
      state.apply(timed);
      return own;
    },
    record(seconds, during) {
      own.event({ type: "start" });
      during();
      state.now += seconds;
      return own.event({ type: "stop", until: state.now });
    },
    /** Sets the attenuator, and records a second in which each node is heard `count` times at its level. */
    level(db, levels, { count = 20, ...fields } = {}) {
      own.event({ type: "attenuation", db, lossDb: 0, cuts: "base", nodes: ["1", "2"] });
      return own.record(1, () => {
        for (const [index, rssi] of [levels].flat().entries())
          for (const _ of range(count))
            checks.record({ layout: layoutOf("packet"), node: `${index + 1}`, rssi, ...fields }, 0);
      });
    },
    /** Ten stamps a second from a master that runs `ppm` fast, each delayed on its way. */
    stamps(seconds, ppm, { delayS = 0.004, leapS = 0, waitS = 0 } = {}) {
      masterS += leapS;
      state.now += waitS;
      return own.record(0, () => {
        for (const _ of range(10 * seconds)) {
          [state.now, masterS] = [state.now + 0.1, masterS + 0.1 * (1 + ppm / 1e6)];
          const stamp = { layout: layoutOf("sync"), node: "1", master: masterS, local: masterS };
          checks.record(stamp, state.now + random.between(0, delayS));
        }
      });
    },
  };
  checks.judging(["per", "drift"]);
  return own;
}

const failure = (board, value, more = {}) => ({
  test: "T",
  board,
  name: "per",
  value,
  verdict: "fail",
  limit: { max: 2 },
  ...more,
});
const failures = (values, more) => values.map((value, index) => failure(`b${index}`, value, more));

describe("the attenuator", () => {
  const stateOf = ({ checks: { attenuator } }) =>
    attenuator.fault ? "stuck" : attenuator.hasFollowed ? "follows" : "unknown";

  it.each([
    [0, -50, 20, -70, "follows"],
    [20, -70, 0, -50, "follows"],
    [10, -50, 30, -62, "follows"],
    [10, -50, 30, -61, "stuck"],
    [30, -50, 10, -50, "stuck"],
    [0, -50, 10, -50, "stuck"],
    [0, -50, 9, -50, "unknown"],
    [0, -20, 30, -20, "unknown"],
    [0, -30, 30, -30, "stuck"],
    [0, -20, 40, -20, "stuck"],
    [0, 127, 40, 127, "unknown"],
  ])("at %i dB and %i dBm, then %i dB and %i dBm, is %s", (db, dbm, nextDb, nextDbm, state) => {
    expect(stateOf(bench().level(db, dbm).level(nextDb, nextDbm))).toBe(state);
  });

  it("is named with the levels that it gave", () => {
    expect(bench().level(25, -51).level(5, -50).checks.fault).toBe(
      "the received level does not follow the attenuator: it was -50 dBm with 5 dB in the path, and -51 dBm with 25 dB. " +
        "Is the attenuator stuck, damaged or bypassed, or does the signal leak round it?",
    );
  });

  it("is not judged on few readings, near the floor, or on a neighbour's report", () => {
    expect(stateOf(bench().level(0, -50, { count: 10 }).level(30, -50, { count: 10 }))).toBe("stuck");
    expect(stateOf(bench().level(0, -50, { count: 9 }).level(30, -50, { count: 9 }))).toBe("unknown");
    expect(stateOf(bench().level(0, -80).level(30, -92, { count: 13 }))).toBe("unknown");
    expect(stateOf(bench().level(0, -50, { receiver: "2" }).level(30, -50, { receiver: "2" }))).toBe("unknown");
  });

  it.each([
    ["tally", 1, "stuck"],
    ["packet", 1, "unknown"],
    ["reading", 20, "unknown"],
  ])("on the level in %s records, %i to a setting, is %s", (kind, count, state) => {
    const records = { count, layout: layoutOf(kind) };
    expect(stateOf(bench().level(0, -50, records).level(30, -50, records))).toBe(state);
  });

  it("is cleared by any board that follows it, and caught when it stops following at a higher level", () => {
    expect(stateOf(bench().level(0, [-50, -50]).level(20, [-50, -70]))).toBe("follows");
    expect(stateOf(bench().level(0, -40).level(20, -60).level(32, -62))).toBe("stuck");
  });

  it.each([
    [{ type: "position", angle: 90 }, "unknown"],
    [{ type: "stimulus", name: "worn", value: "on", nodes: ["1"] }, "unknown"],
    [{ type: "stimulus", name: "worn", value: "on", nodes: ["2"] }, "stuck"],
    [{ type: "command", name: "power", node: "1", args: { dbm: 9 } }, "unknown"],
    [{ type: "command", name: "power", args: { dbm: 9 } }, "unknown"],
    [{ type: "command", name: "identify", node: "1" }, "stuck"],
    [{ type: "power", node: "1", on: true }, "stuck"],
  ])("is compared across %j only if that cannot have changed the level: %s", (event, state) => {
    expect(stateOf(bench().level(0, -50).event(event).level(30, -50))).toBe(state);
  });

  it("is not compared across a restart that undid a command", () => {
    const told = bench().event({ type: "command", name: "power", node: "1", args: { dbm: -30 } });
    expect(stateOf(told.level(0, -50).event({ type: "power", node: "1", on: true }).level(30, -50))).toBe("unknown");
  });
});

describe("the master's clock", () => {
  it.each([
    [0, 60, undefined],
    [190, 900, undefined],
    [3000, 3, undefined],
    [3000, 30, "00 ppm fast against this computer's, so no board's drift can be judged against it"],
    [-500, 300, "runs about 500 ppm slow"],
  ])("at %i ppm for %i s", (ppm, seconds, text) => {
    expect(bench().stamps(seconds, ppm).checks.fault).toEqual(text && expect.stringContaining(text));
  });

  it("matters only once something is judged against it", () => {
    const checks = new CrossChecks(new BenchState(), SPECS);
    checks.master.fault = "fast";
    const faults = [["per", "other"], ["per", "period"], []].map((names) => [checks.judging(names), checks.fault][1]);
    expect(faults).toEqual([undefined, "fast", "fast"]);
  });

  it("is not blamed for a busy computer, a step of either clock, or a break", () => {
    expect(bench().stamps(30, 0, { delayS: 0.4 }).checks.fault).toBeUndefined();
    for (const step of [{ leapS: 0.3 }, { leapS: -9 }, { waitS: 0.3 }, { waitS: 99 }])
      expect(bench().stamps(20, 0).stamps(40, 0, step).checks.fault).toBeUndefined();
    expect(bench().stamps(5, 3000).stamps(30, 3000, { waitS: 99 }).checks.fault).toMatch(/about (29|30)00 ppm fast/);
  });

  it("is waited for while a little more recording could clear it or convict it", () => {
    const waits = (b, value, name = "drift", node = "1") => b.checks.isWorthWaiting(node, { name, value });
    const young = () => bench().stamps(5, 0);
    expect([waits(young(), 2000), waits(young(), -2000), waits(young(), 1300)]).toEqual([true, true, true]);
    for (const args of [[1100], [50_000], [null], [2000, "period"], [2000, "per"], [2000, "drift", "2"]])
      expect(waits(young(), ...args)).toBe(false);
    expect(waits(bench().stamps(30, 0), 2000)).toBe(false);
    expect(waits(bench().stamps(30, 3000), 3000)).toBe(false);
    expect(waits(bench().stamps(41, 0, { delayS: 0.4 }), 1300)).toBe(false);
    const resumed = young();
    resumed.checks.master.forget();
    expect(waits(resumed, 2000)).toBe(false);
  });
});

describe("boards that fail alike", () => {
  const doubt = (measurements, b = bench()) => b.checks.doubtOn(measurements);

  it("put the rig in doubt, and the likely cause is named", () => {
    expect(doubt(failures([30, 31, 29, 90]))).toBe(
      'in "T", 3 boards failed per alike, and none passed it. Suspect the receiver or its antenna, the attenuator, or ' +
        "interference. To show that the boards are at fault, test them beside a known-good one.",
    );
  });

  it.each([
    ["drift", 9, "the clock that they are compared with."],
    ["level", 9, "the attenuator."],
    ["volts", 9, 'the meter "dmm", or the supply.'],
    ["accuracy", 9, "the receiver, the stimulus, or a setting of the suite."],
    ["drift", null, "the receiver, its antenna or its profile, the attenuator, or the supply."],
    ["wait_for", 9, "the receiver, its antenna or its profile, the attenuator, or the supply."],
  ])("on %s at %s point at %s", (name, value, suspect) => {
    expect(doubt(failures([value, value, value], { name }))).toContain(`Suspect ${suspect}`);
  });

  it.each([
    ["each in its own way", failures([5, 20, 60]), false],
    ["within a quarter of their distance from the limit", failures([18, 22, 27]), true],
    ["just further apart", failures([18, 22, 27.5]), false],
    ["below a minimum", failures([-18, -22, -27], { limit: { min: -2 } }), true],
    ["within the middle one's interval", failures([3, 4, 6], { interval: [3, 6] }), true],
    ["above the middle one's interval", failures([3, 4, 7], { interval: [3, 6] }), false],
    ["below the middle one's interval", failures([2.1, 4, 6], { interval: [3, 6] }), false],
    ["with intervals that have no end", failures([3, 9, 60], { interval: [2.5, null] }), false],
    ["only two", failures([30, 30]), false],
    ["one board three times", range(3).map(() => failure("a", 30)), false],
    ["only half of them", failures([5, 30, 30, 30, 90, 10]), false],
    ["some silent and some not", failures([null, 30, null, 30]), false],
    ["most of them silent", failures([30, null, null, null]), true],
    ["in any order", failures([30, 30, 90, 5, 30]), true],
    ["beside a good one", [...failures([30, 30, 30]), failure("good", 0, { verdict: "pass" })], false],
    ["beside an open one", [...failures([30, 30, 30]), failure("open", 2, { verdict: "inconclusive" })], true],
    [
      "beside one that passed elsewhere",
      [...failures([30, 30, 30]), failure("b0", 0, { verdict: "pass", test: "U" })],
      true,
    ],
    ["by an operator's word", failures([0, 0, 0], { name: "prompt" }), false],
  ])("%s", (_, measurements, isDoubted) => {
    expect(doubt(measurements) !== undefined).toBe(isDoubted);
  });

  it("do fail when a cross-check vouches for the part of the rig in question", () => {
    const [timed, levelled] = [bench().stamps(60, 0), bench().level(0, -50).level(20, -70)];
    const stand = (b, value, more) => doubt(failures([value, value, value], more), b) === undefined;
    expect([5000, -5000, 300, null].map((ppm) => stand(timed, ppm, { name: "drift" }))).toEqual([
      true,
      true,
      false,
      false,
    ]);
    expect([stand(timed, 5000, { name: "period" }), stand(timed, 9, { name: "level" })]).toEqual([false, false]);
    const cases = [{ name: "level" }, { point: { attenuation: 20 } }, { point: { angle: 0 } }, {}, { name: "other" }];
    expect(cases.map((more) => stand(levelled, 30, more))).toEqual([true, true, false, false, false]);
  });

  it("need not be alike, once a cross-check has failed", () => {
    expect(doubt([], bench().level(0, -50).level(20, -50))).toMatch(/does not follow/);
  });
});
