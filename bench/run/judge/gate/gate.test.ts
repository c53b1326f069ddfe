import { describe, expect, it } from "vitest";
import { BenchState } from "../../../checks/bench-state.ts";
import { commonKinds } from "../../../core/kinds.ts";
import { Random } from "../../../core/random.ts";
import { range } from "../../../testing/logs.ts";
import { basisOf, Gate } from "./gate.ts";

const HZ = 20;
const layoutOf = (kind, rateHz) => ({ kind, rateHz, fields: [], wrap: { seq: 65_536 }, step: {} });

/** A gate on a bench of its own, with the time in hand. Node 1 is the board in question. */
function bench({ live = true, nodes = ["1"], unheard, knownGood } = {}) {
  const state = new BenchState();
  const boards = live ? nodes.map((node) => ({ name: node, node, reference: node === knownGood })) : [];
  const gate = new Gate({ live, latencyS: live ? 0.1 : 0, layouts: [], boards, bench: state }, commonKinds, unheard);
  const seqs = {};
  let claim = gate.claim();
  const own = {
    gate,
    state,
    event(event) {
      const timed = { t: state.now, from: state.now, node: "1", nodes: ["1"], ...event };
      gate.event(timed);
      state.apply(timed);
      return own;
    },
    start: () => own.event({ type: "start", ...(!live && { t: Number.NaN }) }),
    stop: () => own.event({ type: "stop", until: live ? state.now : Number.NaN }),
    wait(seconds) {
      state.now += seconds;
      return own;
    },
    say(kind, fields = {}, rateHz = undefined, node = "1") {
      const record = { layout: layoutOf(kind, rateHz), node, ...fields };
      gate.record(record, state.now);
      claim.values.screen(record, state.now, state.label);
      return own;
    },
    /** Calls `each` at this rate for so long. */
    for(seconds, hz, each) {
      for (const index of range(Math.round(seconds * hz))) each(own.wait(1 / hz), index);
      return own;
    },
    /** Packets at `hz`, of which those that `arrives` picks are heard. The profile declares `declared`. */
    send: (seconds, { hz = HZ, declared = HZ, arrives = () => true, step = 1, from = nodes } = {}) =>
      own.for(seconds, hz, (_, index) => {
        for (const node of from) {
          seqs[node] = (seqs[node] ?? 0) + step;
          if (arrives(index)) own.say("packet", { seq: seqs[node] }, declared || undefined, node);
        }
      }),
    lose: (seconds) => own.send(seconds, { arrives: () => false }),
    reset(node = 1) {
      seqs[node] = -1;
      return own;
    },
    next() {
      claim = gate.claim();
      return own;
    },
    power: (on) => own.event({ type: "power", on, delayS: 0 }),
    attenuate: (db) => own.event({ type: "attenuation", db, lossDb: 0, cuts: "base" }),
    command: (name = "sleep", node = "1") => own.event({ type: "command", name, node: node || undefined }),
    stimulate: () => own.event({ type: "stimulus", name: "motion", value: "still" }),
    objection: (silence, kinds = ["packet"], fields = [], node = "1") =>
      gate.objection(node, { kinds, fields, silence }, claim),
    why: (...args) => own.objection(...args)?.text,
  };
  return own;
}

const live = (options) => bench(options).wait(20).send(2).start();
const log = (options) => bench({ ...options, live: false }).start();

describe("a board that the gate lets through", () => {
  const random = new Random(1);

  it.each([
    ["sends at its rate", (b) => b.send(30)],
    ["loses a fifth at random", (b) => b.send(30, { arrives: () => random.chance(0.8) })],
    ["fades for under 2 s", (b) => b.send(10).lose(1.9).send(10)],
    ["pauses for under a second", (b) => b.send(10).wait(0.9).send(10)],
    ["is held up for 3 s and then arrives at once", (b) => b.send(10).wait(3).send(0.06, { hz: 1000 }).send(10)],
    ["is a second late at the end", (b) => b.send(10).wait(1)],
    ["stops for 0.3 s in every five", (b) => b.for(12, 1, () => b.wait(-0.7).send(4.7))],
    [
      "is held up for 0.9 s again and again",
      (b) => b.for(12, 1, () => b.wait(-0.118).send(0.018, { hz: 1000 }).send(3)),
    ],
    ["runs a fifth under its rate", (b) => b.send(60, { hz: 16 })],
    [
      "repeats each packet three times",
      (b) =>
        b.for(10, HZ, () =>
          b
            .send(1 / HZ)
            .wait(-1 / HZ)
            .send(0.002, { hz: 1000, step: 0 })
            .wait(-0.002),
        ),
    ],
  ])("%s", (_, does) => {
    expect(does(live()).stop().why()).toBeUndefined();
  });

  it("sends in bursts, with no rate declared", () => {
    const b = bench().wait(20).start();
    for (const _ of range(12)) b.send(0.5, { declared: 0 }).wait(5);
    expect(b.stop().why()).toBeUndefined();
    expect(b.next().start().wait(60).stop().why()).toMatch(/stopped reporting/);
  });

  it("has no receiver, or was switched off throughout", () => {
    expect(
      bench({ unheard: ["1"] })
        .start()
        .wait(9)
        .stop()
        .why(),
    ).toBeUndefined();
    expect(bench().power(false).start().wait(9).stop().why()).toBeUndefined();
  });
});

describe("a board that lacks evidence", () => {
  it.each([
    [
      (b) => b.send(10).wait(4).send(10),
      "paused for 4.0 s at 10.0 s into the recording, and went on with no gap in its packet counter",
      true,
    ],
    [
      (b) => b.send(10).wait(1.2).send(10),
      "paused for 1.2 s at 10.0 s into the recording, and went on with no gap in its packet counter",
      true,
    ],
    [(b) => b.send(10).lose(2.5).send(10), "was silent for 2.5 s at 10.0 s into the recording", true],
    [(b) => b.send(10).lose(4.95).send(1), "was silent for 5.0 s at 10.0 s into the recording", false],
    [(b) => b.send(10).wait(1.2), "stopped reporting at 10.0 s into the recording: the last 1.2 s are empty", false],
    [(b) => b.send(1).wait(150.4), "stopped reporting at 1.0 s into the recording: the last 150 s are empty", false],
    [
      (b) => b.send(20, { hz: 14 }),
      "ran well under its rate: it numbered 280 packets, of the 400 that its rate of 20 Hz makes due",
      false,
    ],
    [
      (b) => b.send(20, { hz: 10, step: 2 }),
      "ran well under its rate: 200 packet records came, of the 400 that its rate of 20 Hz makes due",
      false,
    ],
    [
      (b) => b.send(10).reset().send(10),
      "restarted at 10.1 s into the recording, unasked: its packet counter started again",
      true,
    ],
    [
      (b) => b.send(5).reset().send(5).reset().send(5),
      "restarted 2 times, first at 5.1 s into the recording, unasked: its packet counter started again",
      true,
    ],
    [
      (b) => b.send(5).send(10, { step: 0 }),
      "has a packet counter that stuck at 140, at 5.0 s into the recording",
      true,
    ],
  ])("is told what it did, and when: %#", (does, text, isLasting) => {
    const objection = does(live()).stop().objection();
    const rounded = (words) => words.replace(/\d+\.\d/g, (number) => Math.round(Number(number) - 0.1));
    expect({ ...objection, text: rounded(objection.text) }).toEqual({ text: rounded(`the board ${text}`), isLasting });
  });

  it("was never heard, or not since it was switched on", () => {
    const never = { text: "the board was never heard since it was switched on", isLasting: false };
    expect(bench().start().wait(5).stop().objection()).toEqual(never);
    expect(bench().send(5).power(false).wait(1).power(true).start().wait(2).stop().objection()).toEqual(never);
  });

  it.each([
    ["freezes for 0.8 s in every five", (b) => b.for(12, 1, () => b.wait(-0.2).send(4.2))],
    ["has its counter stick for as long", (b) => b.for(12, 1, () => b.wait(-1).send(0.8, { step: 0 }).send(4.2))],
    ["halves its rate for a third of the time", (b) => b.send(40).send(20, { hz: HZ / 2 })],
  ])("%s, which adds up", (_, does) => {
    for (const b of [live(), log()])
      expect(does(b).stop().why()).toMatch(
        /^the board kept stalling or slowing: its packet counter lost (8|9|10).\d s in (5\d|60).\d s$/,
      );
  });

  it("froze between two recordings, where mere loss is nothing", () => {
    const why = (between) => between(live().send(9).stop().send(1)).send(1).start().send(9).stop().why();
    expect([why((b) => b.wait(4)), why((b) => b.lose(4))]).toEqual([
      expect.stringMatching(/paused for 4.0 s/),
      undefined,
    ]);
  });

  it("restarted in a test that records nothing, which is timed from the last recording's end", () => {
    const b = live().stop().next().send(2.95).reset().send(3);
    expect(b.why()).toMatch(/restarted at 3.0 s/);
  });

  it("began late", () => {
    expect(bench().start().wait(9).send(60).stop().why()).toBeUndefined();
    expect(bench().start().wait(14).send(60).stop().why()).toMatch(/^the board was not heard until 14.\d s into/);
  });

  it("is judged on its own claim, which reaches back to the last recording", () => {
    const b = live().send(5).wait(5).send(5).reset().send(5).send(9, { step: 0 }).send(1).stop().send(1);
    expect(b.next().start().send(9).stop().why()).toBeUndefined();
    expect(b.next().reset().send(3).start().send(9).stop().why()).toMatch(
      /restarted at 3.0|2.9 s before the recording/,
    );
    expect(b.next().wait(5).send(2).start().send(9).stop().why()).toBeUndefined();
  });

  it("is objected to while the recording is still going", () => {
    expect(live().send(5).wait(3).why()).toMatch(/stopped reporting/);
  });

  it("has a slow stream, which gets three periods to pause and 20 s to end", () => {
    const slow = { hz: 0.2, declared: 0.2 };
    const outcome = (does) => does(bench().send(10, slow).start().send(300, slow)).stop().why();
    expect(outcome((b) => b.wait(10).send(300, slow))).toBeUndefined();
    expect(outcome((b) => b.wait(20).send(300, slow))).toMatch(/paused/);
    expect(outcome((b) => b.send(90, { ...slow, arrives: () => false }).send(300, slow))).toBeUndefined();
    expect(outcome((b) => b.send(120, { ...slow, arrives: () => false }).send(300, slow))).toMatch(/was silent/);
    expect([outcome((b) => b.wait(19)), outcome((b) => b.wait(22))]).toEqual([
      undefined,
      expect.stringMatching(/stopped/),
    ]);
  });

  it("has no declared rate, and is held to the rhythm that it has shown", () => {
    const free = { hz: 2, declared: 0 };
    const outcome = (seconds, pauseS) =>
      bench().start().send(seconds, free).wait(pauseS).send(seconds, free).stop().why();
    expect([outcome(30, 3), outcome(30, 6)]).toEqual([undefined, expect.stringMatching(/paused for 6.0 s/)]);
    expect(outcome(1.5, 6)).toBeUndefined();
  });

  it("hangs again and again with no declared rate, which is no rhythm", () => {
    const b = bench().start();
    for (const _ of range(12)) b.send(3, { declared: 0 }).wait(20);
    expect(b.send(1, { declared: 0 }).stop().why()).toMatch(/paused for 20.0 s at 3.0 s/);
  });

  it("restarts, as its ticks show, which a backlog or a wrap does not", () => {
    const why = (locals, wrap = { local: 64 }) =>
      bench()
        .start()
        .for(locals.length, 1, (b, at) => b.say("tick", { local: locals[at], layout: { kind: "tick", wrap } }))
        .stop()
        .why(undefined, []);
    expect(why([1, 2, 3, 4, 5, 1, 2])).toMatch(
      /restarted at 6.0 s into the recording, unasked: its clock started again/,
    );
    for (const locals of [
      [20, 21, 9, 8, 22],
      [62, 63, 0, 1],
      [3, 2, 1, 4],
    ])
      expect(why(locals)).toBeUndefined();
    expect(why([62, 63, 0, 1], {})).toBeUndefined();
  });

  it("lapses together with all the others, which points at the bench", () => {
    const hint = "So did every other board, at that moment: suspect the receiver or the supply";
    const nodes = ["1", "2", "3"];
    expect(live({ nodes }).send(5).lose(4).send(5).stop().why()).toContain(hint);
    expect(
      live({ nodes: ["1", "2"] })
        .send(5)
        .lose(4)
        .send(5)
        .stop()
        .why(),
    ).not.toContain(hint);
    expect(
      live({ nodes })
        .send(5)
        .send(4, { from: ["3"] })
        .stop()
        .why(),
    ).not.toContain(hint);
    expect(
      live({ nodes })
        .send(5)
        .send(2, { from: ["3"] })
        .wait(4)
        .stop()
        .why(),
    ).not.toContain(hint);
  });
});

describe("what a measurement makes of silence", () => {
  const KINDS = [undefined, "counted", "awaited", "provoked", "restarts"];

  it.each([
    ["a gap that the counter shows", (b) => b.send(20).lose(4).send(20), ["counted", "provoked"]],
    ["half its packets lost", (b) => b.send(20, { hz: 10, step: 2 }), ["counted", "awaited", "provoked"]],
    ["half its rate", (b) => b.send(20, { hz: 10 }), ["awaited", "provoked"]],
    ["a pause", (b) => b.send(20).wait(4).send(20), ["provoked"]],
    ["a restart", (b) => b.send(9).reset().send(9), ["restarts"]],
    ["a stuck counter", (b) => b.send(9).send(9, { step: 0 }), []],
    [
      "a slow return",
      (b) => b.attenuate(90).lose(5).attenuate(0).lose(15).send(99),
      ["counted", "awaited", "provoked"],
    ],
    ["silence after a command", (b) => b.command().wait(9), ["awaited", "provoked"]],
  ])("%s passes only those that are about it", (_, does, through) => {
    const b = does(live()).stop();
    expect(KINDS.filter((silence) => b.why(silence) === undefined)).toEqual(through);
  });

  it("follows from its spec and its limit", () => {
    const family = { kinds: ["a", "b"] };
    expect(basisOf({ needs: ["a", "x"], silence: "awaited" }, family, true)).toEqual({
      kinds: ["a"],
      fields: ["x"],
      silence: "awaited",
    });
    expect(basisOf({ silence: "wanted" }, family, true)).toEqual({
      kinds: ["a", "b"],
      fields: [],
      silence: "provoked",
    });
    expect(basisOf({ meter: "volts", silence: "wanted" }, family, false)).toEqual({
      kinds: [],
      fields: [],
      silence: "counted",
    });
  });
});

describe("silence that the bench caused", () => {
  it.each([
    ["a power cycle", (b) => b.power(false).wait(9).power(true).wait(2).reset(), true],
    ["a power cycle, and a start that takes 9 s", (b) => b.power(false).wait(9).power(true).wait(9).reset(), true],
    ["a power cycle, and a start that takes 15 s", (b) => b.power(false).wait(9).power(true).wait(15).reset(), false],
    [
      "a start that waits to be told",
      (b) => b.power(false).wait(1).power(true).wait(20).command("go").wait(1).reset(),
      true,
    ],
    ["switching on what was on", (b) => b.power(true).wait(9), false],
    ["a cut link", (b) => b.attenuate(90).lose(20).attenuate(0).lose(2), true],
    ["a cut that came well into the silence", (b) => b.lose(5).attenuate(90).lose(5).attenuate(0), false],
    ["a cut well before the silence", (b) => b.attenuate(9).send(3).lose(5).attenuate(0), false],
    ["a cut that it came back from unaided", (b) => b.attenuate(9).lose(5), false],
    ["an attenuator set to what it was", (b) => b.attenuate(0).lose(5).attenuate(0), false],
    ["a command", (b) => b.command().wait(20), true],
    ["a command that waits for a beacon", (b) => b.command().send(1).wait(20), true],
    ["a command to all", (b) => b.command("sleep", "").wait(20), true],
    ["a command to another", (b) => b.command("sleep", "2").wait(20), false],
    ["being asked who it is", (b) => b.command("identify").wait(20), false],
    ["a stimulus, until the next", (b) => b.stimulate().wait(20).stimulate().wait(1), true],
    [
      "a move, until the next",
      (b) => b.event({ type: "position", angle: 9 }).lose(20).event({ type: "position", angle: 0 }),
      true,
    ],
  ])("%s excuses it: %s", (_, does, isExcused) => {
    const b = does(live().send(10)).send(90).stop();
    expect(b.why() === undefined, b.why()).toBe(isExcused);
  });

  it("covers the time that an operator had it in hand, and a restart in that time", () => {
    const handled = (node) => {
      const b = live().send(10).wait(30);
      b.gate.acts.handled([node], 32, 62);
      return b.wait(5).reset().send(90).stop().why();
    };
    expect([handled("1"), handled("2")]).toEqual([undefined, expect.stringMatching(/restarted/)]);
  });

  it("may last to the end, if the measurement has had its records", () => {
    expect(live().send(10).attenuate(90).wait(10).stop().why()).toBeUndefined();
    expect(live().send(10).power(false).wait(10).stop().why()).toBeUndefined();
    expect(live().send(2).attenuate(90).wait(18).stop().why()).toMatch(/stopped reporting/);
    expect(live().send(2).attenuate(90).wait(18).stop().why(undefined, [])).toBeUndefined();
    expect(live().send(10).stimulate().wait(10).stop().why()).toMatch(/stopped reporting/);
    expect(live().send(10).stimulate().wait(10).stop().why("awaited")).toBeUndefined();
    expect(live().send(10).attenuate(90).wait(5).attenuate(0).wait(6).stop().why()).toMatch(/stopped reporting/);
  });

  it("is not a command to all, if another board that got it carried on", () => {
    const two = () => live({ nodes: ["1", "2"] }).send(9);
    const toAll = (more) =>
      two().event({ type: "command", name: "status", node: undefined, nodes: undefined, args: {}, ...more });
    const silent = (b, from = ["2"]) => b.send(5, { from }).send(60).stop().why();
    expect(silent(toAll())).toMatch(/paused for 5.0 s/);
    for (const why of [silent(toAll(), []), silent(toAll({ args: { id: "1" } })), silent(toAll({ nodes: ["1"] }))])
      expect(why).toBeUndefined();
    expect(silent(toAll({ nodes: ["2"] }), [])).toMatch(/paused/);

    expect(toAll().send(1).reset().send(9).stop().why()).toMatch(/restarted/);
    expect(toAll().send(1).reset().reset(2).send(9).stop().why()).toBeUndefined();
    expect(
      toAll()
        .send(1)
        .reset()
        .send(9, { from: ["1"] })
        .stop()
        .why(),
    ).toBeUndefined();
  });

  it("may be a command to all, if the other board was never heard", () => {
    const one = { from: ["1"] };
    const b = bench({ nodes: ["1", "2"] })
      .start()
      .send(3, one);
    b.event({ type: "command", name: "sleep", node: undefined, nodes: undefined });
    expect(b.wait(5).send(9, one).stop().why()).toBeUndefined();
  });

  it("explains a restart that shows only after records from before a short power cut", () => {
    const stamps = (b, local) => b.for(5, 1, (_, s) => b.say("sync", { master: local + s, local: local + s }, 1));
    const b = stamps(bench(), 100)
      .power(false)
      .wait(0.2)
      .power(true)
      .wait(0.3)
      .say("sync", { master: 105, local: 105 }, 1);
    expect(stamps(b.start(), 0).stop().why(undefined, ["sync"])).toBeUndefined();
  });

  it("explains one restart for each command, and only soon after it", () => {
    expect(live().send(9).command().send(3).reset().send(9).stop().why()).toBeUndefined();
    expect(live().send(9).command().send(7).reset().send(9).stop().why()).toMatch(/restarted/);
    expect(live().send(9).command().reset().send(4).reset().send(9).stop().why()).toMatch(/restarted at 13/);
    expect(live().send(9).attenuate(9).reset().send(9).stop().why()).toMatch(/restarted/);
    expect(live().power(false).wait(1).power(true).reset().send(4).reset().send(9).stop().why()).toMatch(
      /restarted at 5/,
    );
  });
});

describe("a board's other records", () => {
  const random = new Random(2);
  const stamp = (master, local = master) => ({ master, local });
  const sample = (z = random.normal(), label = undefined) => ({ z, label });

  it("must be whole if the measurement is made from them, and its packets must be in any case", () => {
    const both = (b, seconds) => b.for(seconds, 1, (_, s) => b.wait(-1).send(1).say("sync", stamp(s), 1));
    const stampsStop = both(live(), 30).send(30).stop();
    expect(stampsStop.why()).toBeUndefined();
    expect(stampsStop.why(undefined, ["sync"])).toMatch(/the last 30.0 s are empty of sync records$/);
    const packetsStop = both(live(), 30)
      .for(30, 1, (b, s) => b.say("sync", stamp(30 + s), 1))
      .stop();
    expect(packetsStop.why(undefined, ["sync"])).toMatch(/are empty$/);
  });

  it("show a pause that its packets, with no declared rate, would pass off as bursts", () => {
    const spell = (b, hz) =>
      b.for(4, 1, (_, at) => b.wait(-1).send(1, { hz: 1, declared: 0 }).say("supply", { at }, hz));
    const why = (pauseS, hz) =>
      spell(bench().start(), hz)
        .for(12, 1, (b) => spell(b.wait(pauseS - 1), hz))
        .stop()
        .why();
    expect(why(8, 1)).toMatch(/well under its rate/);
    expect([why(30, 1), why(0, 2)]).toEqual([expect.stringMatching(/a gap in its supply records/), undefined]);
  });

  it("are its pulse when it has no packets", () => {
    const quick = (b, seconds) => b.for(seconds, 10, () => b.say("accel", sample(), 10));
    const b = quick(quick(bench().start().say("sync", stamp(0), 0.01), 20).wait(5), 20).stop();
    for (const kinds of [[], ["sync"]])
      expect(b.why(undefined, kinds)).toMatch(
        /was silent for 5.1 s at 20.0 s into the recording, with a gap in its accel records$/,
      );
  });

  it("get no excuse from a stimulus when they are a sensor's", () => {
    const quick = (b, seconds) => b.for(seconds, 10, () => b.say("accel", sample(), 10));
    const b = quick(quick(bench().start(), 20).stimulate().wait(9).stimulate(), 90).stop();
    expect([b.why(undefined, ["accel"]), b.why("awaited", ["accel"]), b.why(undefined, [])]).toEqual([
      expect.stringMatching(/was silent/),
      undefined,
      undefined,
    ]);
  });

  it("show a restart by its clock, or by a second join, and count the signs of one restart once", () => {
    const stamps = (b, from, local = from) => b.for(20, 1, (_, s) => b.say("sync", stamp(from + s, local + s), 1));
    const why = (does) =>
      does(stamps(bench().start().say("join").say("join"), 100))
        .stop()
        .why(undefined, ["sync"]);
    expect(why((b) => stamps(b, 120))).toBeUndefined();
    expect(why((b) => stamps(b.say("sync", stamp(117), 1), 120))).toBeUndefined();
    expect(why((b) => stamps(b, 120, 0))).toMatch(
      /restarted at 21.0 s into the recording, unasked: its clock started again$/,
    );
    expect(why((b) => stamps(b, 120, 116))).toMatch(/its clock started again$/);
    expect(why((b) => stamps(b, 0, 0))).toMatch(/its clock started again$/);
    expect(why((b) => stamps(b.say("join"), 120, 0))).toMatch(/^the board restarted at 20.0 s .*: it joined again$/);
    expect(live().send(9).say("join").send(9).stop().why()).toBeUndefined();
  });

  it("count for nothing while they repeat one stamp, or come from a neighbour", () => {
    const b = bench()
      .start()
      .for(60, 1, (own, s) => own.say("sync", stamp(Math.min(s, 20)), 1));
    expect(b.stop().why(undefined, ["sync"])).toMatch(/stopped reporting at 21.0 s/);
    const relayed = live()
      .send(9)
      .for(9, HZ, (own, seq) => own.say("packet", { seq, receiver: "2" }, HZ));
    expect(relayed.stop().why()).toMatch(/stopped reporting at 9.0 s/);
  });

  it("may number each counted burst from the start", () => {
    expect(live().send(9).say("tally", { sent: 180 }).reset().send(9).stop().why()).toBeUndefined();
    expect(live().send(9).say("tally", { received: 180 }).reset().send(9).stop().why()).toMatch(/restarted/);
  });

  it.each([
    [
      (index) => sample(index < 200 ? undefined : 0.5),
      "z froze at 0.5 g, at 20.1 s into the recording: the sensor is stuck",
    ],
    [() => sample(0), "z was 0 g in all 400 records: the sensor is stuck, or its steps hide its noise"],
    [(index) => sample(index % 200 > 160 ? 0.5 : undefined), undefined],
    [(index) => sample(index < 280 ? (index >> 3) % 2 : 0.5), undefined],
    [(index) => sample(index < 20 ? undefined : 0.5), undefined],
    [(index) => (index < 200 ? sample(undefined, "walking") : sample(1, "lying")), undefined],
  ])("hold no sensor that is frozen: %#", (sampleAt, text) => {
    const b = bench()
      .start()
      .for(40, 10, (own, index) => own.say("accel", sampleAt(index), 10));
    expect(b.stop().objection(undefined, ["accel"])).toEqual(text && { text, isLasting: false });
  });

  it.each([
    ["stops in the midst of its noise", (s) => (s < 60 ? 3.8 + random.normal(0.005) : 3.801), true],
    ["leaps to a steady level", (s) => (s < 60 ? 3.8 + random.normal(0.005) : 4.2), false],
    ["climbs and settles", (s) => 3 + Math.min(s, 60) / 100, false],
    ["is on and off, and then off", (s) => (s < 60 && s % 2 ? 20 : 0.1), false],
    ["flickers now and then", (s) => (s < 200 && s % 6 < 3 ? 3.81 : 3.8), false],
    ["never changes", () => 3.8, false],
  ])("hold a reading of the profile's own that %s", (_, valueAt, isFrozen) => {
    const layout = { ...layoutOf("reading", 1), units: { cell: "V", other: "V" } };
    const b = bench()
      .start()
      .for(600, 1, (own, s) => own.say("reading", { layout, cell: valueAt(s), other: 1 }));
    expect(/^cell froze at 3.801 V, at 61.0 s/.test(b.stop().why(undefined, ["reading"], ["cell"]))).toBe(isFrozen);
    expect(b.why(undefined, ["reading"], ["cell"]) !== undefined).toBe(isFrozen);
    expect(b.why(undefined, ["reading"], ["other"])).toBeUndefined();
  });

  it("hold few values that cannot be true, and those are taken out", () => {
    const withShare = (every) =>
      bench()
        .start()
        .for(10, HZ, (b, seq) => b.say("packet", { seq, rssi: seq % every ? -60 : 127 }, HZ))
        .stop();
    expect(withShare(10).why(undefined, ["packet"], ["rssi"])).toBeUndefined();
    expect(withShare(5).why(undefined, ["packet"], ["rssi"])).toBe(
      "40 of 200 rssi values cannot be true, such as 127 dBm",
    );
    expect(withShare(5).why()).toBeUndefined();
    const screened = (rssi) =>
      bench()
        .gate.claim()
        .values.screen({ layout: layoutOf("packet"), node: "1", seq: 1, rssi }, 0);
    expect([screened(127), screened(-60)]).toMatchObject([{ seq: 1, rssi: undefined }, { rssi: -60 }]);
  });
});

describe("a silence that boards share", () => {
  const [SILENT, UNHEARD] = ["So did every other board, at that moment", "No other board is heard any more"];

  it.each([
    [[5, 5.75, 5], SILENT],
    [[5, 6, 5], undefined],
    [[3, 6, 6], undefined],
    [[5, 5, 0], SILENT],
    [[5, 0, 0], undefined],
    [[5, 5], SILENT, "2"],
    [[5, 5], undefined, "1"],
    [[0, 5], UNHEARD],
    [[0, 10], undefined],
    [[0, 5, 7], undefined],
  ])("by being heard for %j s of 10 gives the hint: %s", (endsS, hint, knownGood = undefined) => {
    const nodes = endsS.map((_, index) => `${index + 1}`);
    const b = bench({ nodes, knownGood }).start();
    for (const seq of range(40))
      b.send(0.25, { hz: 4, declared: 4, from: nodes.filter((_, index) => seq < 4 * endsS[index]) });
    const { text, isShared } = b.stop().objection();
    expect([text.match(/\. (.*): suspect the receiver/)?.[1], isShared]).toEqual([hint, hint && true]);
  });

  it("shows in a log too, and not where no board was heard since it was switched on", () => {
    expect(
      log({ nodes: ["1", "2", "3"] })
        .send(3)
        .lose(4)
        .send(3)
        .stop()
        .why(),
    ).toContain(SILENT);
    const b = bench({ nodes: ["1", "2"] })
      .send(1, { from: ["2"] })
      .wait(1);
    for (const on of [false, true]) b.event({ type: "power", node: "2", on });
    expect(b.start().wait(5).stop().why()).toBe("the board was never heard since it was switched on");
  });
});

describe("the streams that must be whole", () => {
  /** Sends each stream for 40 s at `hz`, but for its `quiet` time. A `rate` is declared unless it is 0. */
  const sending = (b, streams) =>
    b.for(40, 4, (_, index) => {
      for (const [kind, { hz = 4, rate = hz, quiet: [fromS, toS] = [] }] of Object.entries(streams))
        if (index % (4 / hz) === 0 && !(index >= 4 * fromS && index < 4 * toS))
          b.say(kind, { seq: (index * hz) / 4 }, rate || undefined);
    });
  const [gap, early, free] = [{ quiet: [5, 30] }, { quiet: [39.5, 40] }, { rate: 0 }];

  it.each([
    ["include the quickest", { a: { hz: 2, ...gap }, b: { hz: 1 } }, [], /its a records/],
    ["include the quickest, if it was not the last", { a: { quiet: [30, 40] }, b: { hz: 1 } }, [], /of a records/],
    ["leave out a slower one", { a: { hz: 1, ...gap }, b: {} }, [], undefined],
    [
      "include the last, where none has a rate",
      { a: { ...free, ...early }, b: { ...free, ...gap } },
      [],
      /its b records/,
    ],
    ["leave out another, where none has a rate", { a: { ...free, quiet: [9, 40] }, b: free }, [], undefined],
    [
      "leave out the last, beside the measurement's own",
      { a: { ...free, ...early }, b: { ...free, ...gap } },
      ["a"],
      undefined,
    ],
    ["leave out a kind that never came", { a: {} }, ["sync"], undefined],
    ["leave out others, beside packets with a rate", { packet: { hz: 1 }, a: gap }, [], undefined],
    ["include the last with a rate, beside packets with none", { packet: free, a: early, b: gap }, [], /its b records/],
    ["include only that one", { packet: free, a: { quiet: [9, 40] }, b: {} }, [], undefined],
    ["hold packets to their rate for any measurement", { packet: { hz: 2, rate: 4 } }, [], /under its rate/],
    ["hold the pulse to its rate where there are no packets", { a: { hz: 2, rate: 4 } }, [], /under its rate/],
  ])("%s", (_, streams, kinds, text) => {
    expect(sending(bench().start(), streams).stop().why(undefined, kinds)).toEqual(text && expect.stringMatching(text));
  });

  it("leave out one that ended with an earlier claim", () => {
    const b = sending(bench().start(), { a: {} }).stop().next().start();
    expect(
      sending(b, { b: { hz: 1 } })
        .stop()
        .why(undefined, []),
    ).toBeUndefined();
  });

  it("get no credit for records from outside the recordings", () => {
    const b = bench().send(5).start().send(1).stop().send(5).next().start();
    expect(b.send(10, { hz: 10 }).stop().why()).toMatch(/it numbered 100 packets, of the 200/);
  });

  it("are not watched while nothing has a limit", () => {
    const b = bench();
    b.gate.isIdle = true;
    expect(b.send(1).reset().send(1).why()).toBeUndefined();
  });
});

describe("a restart after a command to all", () => {
  const slow = { hz: 4, declared: 4 };
  const both = (b, seconds) => b.send(seconds, { ...slow, from: ["1", "2"] });
  const alone = (b, seconds) => b.send(seconds, { ...slow, from: ["1"] });

  it.each([
    ["was never heard", alone, (b) => alone(b, 9), true],
    ["began only after it", alone, (b) => both(b, 9), true],
    ["went on for 5 s", both, (b) => alone(both(b, 5), 4), true],
    ["went on for longer", both, (b) => alone(both(b, 5.25), 4), false],
    ["restarted much later", both, (b) => both(both(b, 9).reset(2), 9), false],
  ])("is excused or not, if the other board %s", (_, before, after, isExcused) => {
    const b = before(bench({ nodes: ["1", "2"] }).start(), 20);
    b.event({ type: "command", name: "reset", node: undefined, nodes: ["1", "2"] });
    expect(after(b.reset()).stop().why()).toEqual(isExcused ? undefined : expect.stringMatching(/restarted/));
  });
});

describe("a log", () => {
  const two = { nodes: ["1", "2"] };

  it("is timed from each board's own first row", () => {
    expect(log().wait(1000).send(10).wait(4).send(10).stop().why()).toMatch(
      /paused for 4.0 s at (9.9|10.0) s into its log/,
    );
    expect(log().send(10).reset().send(10).stop().why()).toMatch(/restarted at 10.0 s into its log/);
  });

  it("with no times lets a board miss about 20 turns at the end", () => {
    const objection = (seconds) =>
      log(two)
        .wait(Number.NaN)
        .send(1)
        .send(seconds, { from: ["2"] })
        .stop()
        .objection();
    expect(objection(1.5)).toBeUndefined();
    expect(objection(2.5)).toEqual({ text: "the board drops out of the log while others go on", isLasting: true });
  });

  it("is timed by the records that have times", () => {
    const b = log();
    b.gate.record({ layout: layoutOf("supply"), node: "1" }, Number.NaN);
    expect(b.send(3).reset().send(3).stop().why()).toMatch(/restarted at 3.0 s into its log/);
  });

  it("with no times still shows a restart", () => {
    expect(log().wait(Number.NaN).send(10).reset().send(10).stop().why()).toMatch(/restarted at an unknown time/);
  });

  it("shows a board that stops while the others go on, and lets one start a little late", () => {
    expect(
      log(two)
        .send(30)
        .send(30, { from: ["2"] })
        .stop()
        .why(),
    ).toMatch(/stopped reporting at (29.9|30.0) s/);
    expect(
      log(two)
        .send(15, { from: ["2"] })
        .send(60)
        .stop()
        .why(),
    ).toBeUndefined();
    expect(
      log(two)
        .send(60, { from: ["2"] })
        .send(30)
        .stop()
        .why(),
    ).toMatch(/well under its rate/);
    expect(
      log(two)
        .wait(Number.NaN)
        .send(30)
        .send(90, { from: ["2"] })
        .stop()
        .why(),
    ).toMatch(/drops out of the log/);
  });

  it("may hold one board after another, and then only the last owes records until its end", () => {
    const b = log(two)
      .send(5, { from: ["1"] })
      .send(5, { from: ["2"] })
      .stop();
    b.state.spansOf("packet").tailS = 4;
    expect(b.why()).toBeUndefined();
    expect(b.why(undefined, ["packet"], [], "2")).toMatch(/the last 4.0 s are empty$/);
  });

  it("may pass from one trial to the next, or have its master set", () => {
    const trial = (b, label) => b.for(20, 10, (_, index) => b.say("accel", { z: index, label }, 10));
    expect(trial(trial(log(), "a").wait(60), "b").stop().why(undefined, ["accel"])).toBeUndefined();
    expect(trial(trial(log(), "a").wait(60), "a").stop().why(undefined, ["accel"])).toMatch(/was silent/);
    const stamps = (b, master, local) =>
      b.for(30, 1, (_, s) => b.say("sync", { master: master + s, local: local + s }, 1));
    const outcome = (leapS, localS) =>
      stamps(stamps(log().wait(Number.NaN), 0, 0), 30 + leapS, 30 + localS)
        .stop()
        .why(undefined, ["sync"]);
    expect(outcome(1e9, 0)).toBeUndefined();
    for (const why of [outcome(1e9, 1e9), outcome(100, 0)]) expect(why).toMatch(/was silent/);
  });
});
