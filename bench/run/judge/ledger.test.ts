import { describe, expect, it } from "vitest";
import { isRepeat, Ledger } from "./ledger.ts";

const SPECS = { drift: { disturbs: true }, loss: { vulnerable: true }, current: {} };
const CHANCE = { retryable: true };
const measured = (board, name, verdict, more) => ({ board, name, verdict, value: 1, ...more });
const CULPRIT = measured("bad", "drift", "fail");
const lines = (list) => list.map(({ test, board, name, verdict }) => `${test} ${board} ${name} ${verdict}`);

/** A ledger of the tests "radio" and "clock". A round judges the boards that it measures, with every board on. */
function started(radio = {}, clock = {}) {
  const tests = {
    radio: { name: "radio", retries: 0, limits: { loss: {} }, ...radio },
    clock: { name: "clock", retries: 0, limits: { current: {}, drift: {} }, ...clock },
  };
  const ledger = new Ledger(Object.values(tests), SPECS);
  const round = (test, measurements, more) => ({
    test: tests[test],
    boards: [...new Set(measurements.map(({ board }) => board))].map((name) => ({ name })),
    powered: new Set(["a", "b", "bad"]),
    measurements: measurements.map((one) => ({ test, ...one })),
    figures: [],
    ...more,
  });
  const enter = (test, measurements, opening = {}, more = {}) =>
    ledger.enter(round(test, measurements, more), 0.1, opening);
  return { ledger, round, enter, radio: ledger.tests.get("radio"), due: () => ledger.dueAgain(tests.radio) };
}

it.each([
  [undefined, false],
  [{ leftOut: ["a"] }, false],
  [{ attempt: 2 }, true],
  [{ without: ["bad"] }, true],
])("a round that opens with %j is a repeat: %s", (opening, is) => {
  expect(isRepeat(opening)).toBe(is);
});

describe("a test", () => {
  it("starts as not run", () => {
    const { ledger, radio } = started({ id: "R1", line: 7 });
    const nothing = { duration_s: 0, boards: [], powered: [], notes: [] };
    expect(radio).toEqual({ name: "radio", id: "R1", line: 7, verdict: "not run", ...nothing });
    expect([ledger.measurements, ledger.superseded, ledger.figures]).toEqual([[], [], []]);
  });

  it("gathers what its rounds found, and their time to the millisecond", () => {
    const { ledger, enter, radio } = started();
    for (const board of ["a", "b", "a"])
      enter("radio", [measured(board, "loss", "pass")], {}, { powered: [board, "c"], figures: [{ board }] });
    expect(radio).toMatchObject({ verdict: "info", duration_s: 0.3, boards: ["a", "b"], powered: ["a", "c", "b"] });
    expect(radio.not_run).toBeUndefined();
    expect(lines(ledger.measurements)).toEqual(["radio a loss pass", "radio b loss pass", "radio a loss pass"]);
    expect(ledger.figures).toEqual([{ board: "a" }, { board: "b" }, { board: "a" }]);
  });

  it("is still not run after rounds that left out all their boards, and lists those", () => {
    const { enter, radio } = started();
    enter("radio", [], { leftOut: ["a", "b"] });
    enter("radio", [], { leftOut: ["b", "c"] });
    expect(radio).toMatchObject({ verdict: "not run", not_run: ["a", "b", "c"], powered: [] });
  });
});

describe("a retry", () => {
  const unlucky = (more) => measured("a", "loss", "fail", { ...CHANCE, ...more });

  it.each([
    ["is due after a failure that may be chance", 1, [unlucky()], 2],
    ["is due after an open verdict", 1, [unlucky({ verdict: "inconclusive" })], 2],
    ["is due beside passes", 1, [unlucky(), measured("a", "current", "pass")], 2],
    ["is due beside another board's final failure", 1, [measured("b", "loss", "fail"), unlucky()], 2],
    ["is due again while attempts are left", 2, [unlucky({ attempt: 2 })], 3],
  ])("%s", (_, retries, measurements, attempt) => {
    const { enter, due } = started({ retries });
    enter("clock", [measured("a", "current", "fail")]);
    enter("radio", measurements);
    expect(due()).toEqual({ boards: ["a"], attempt });
  });

  it.each([
    ["in a test with no retries", 0, [unlucky()]],
    ["after the last attempt", 2, [unlucky({ attempt: 3 })]],
    ["after a pass", 1, [measured("a", "loss", "pass")]],
    ["if any one shortfall is final", 1, [unlucky(), measured("a", "current", "inconclusive")]],
  ])("is not due %s", (_, retries, measurements) => {
    const { enter, due } = started({ retries });
    enter("radio", measurements);
    expect(due().boards).toEqual([]);
  });

  it("is not due after a retest", () => {
    const { enter, due } = started({ retries: 1 });
    enter("radio", [unlucky(), unlucky({ board: "b" })]);
    enter("radio", [unlucky()], { without: ["bad"] });
    expect(due().boards).toEqual(["b"]);
  });

  it("replaces all that its boards showed in the test, and nothing else", () => {
    const { ledger, enter, radio } = started({ retries: 2 });
    const figures = (plot, boards) => ({ figures: boards.map((board) => ({ test: "radio", board, plot })) });
    const first = [unlucky(), measured("a", "current", "pass"), unlucky({ board: "b" }), measured("c", "loss", "pass")];
    enter("clock", [measured("a", "drift", "pass")]);
    enter("radio", first, {}, figures("old", [undefined, "a", "c"]));
    const second = [measured("a", "loss", "pass"), measured("b", "loss", "inconclusive")];
    enter("radio", second, { attempt: 2 }, figures("new", [undefined, "a"]));
    expect(lines(ledger.superseded)).toEqual(["radio a loss fail", "radio a current pass", "radio b loss fail"]);
    expect(lines(ledger.measurements)).toEqual([
      "clock a drift pass",
      "radio c loss pass",
      "radio a loss pass",
      "radio b loss inconclusive",
    ]);
    expect(ledger.figures.map(({ board = "all", plot }) => `${board} ${plot}`)).toEqual(["all old", "c old", "a new"]);
    expect(radio.notes).toEqual(["a, b tried again, as attempt 2 of 3"]);
  });

  it.each([
    ["a", "loss", { verdict: "pass" }, true, 2],
    ["a", "loss", { verdict: "fail" }, undefined, 2],
    ["a", "current", { verdict: "pass" }, undefined, undefined],
    ["a", "current", { verdict: "pass", marginal: true }, true, undefined],
    ["a", "current", { verdict: "inconclusive" }, undefined, 2],
    ["b", "loss", { verdict: "pass" }, undefined, undefined],
  ])("of a's loss marks %s's %s of %j as marginal %s, attempt %s", (board, name, again, marginal, attempt) => {
    const { ledger, enter } = started({ retries: 1 });
    enter("radio", [unlucky(), measured("a", "current", "pass"), measured("b", "loss", "pass")]);
    enter("radio", [{ board, name, ...again }], { attempt: 2 }, { boards: [{ name: "a" }, { name: "b" }] });
    expect(ledger.measurements).toEqual([{ test: "radio", board, name, ...again, marginal, attempt }]);
  });
});

describe("a critical test", () => {
  const failing = (name, more) => ["a", "b"].map((board) => measured(board, name, "fail", more));
  const [lossOfA] = failing("loss");

  it.each([
    ["drops a board that fails", {}, [lossOfA, measured("b", "loss", "inconclusive")], ["a"]],
    ["drops a lone board that fails twice on the radio", {}, [lossOfA, lossOfA], ["a"]],
    ["keeps a board whose retry is due", { retries: 1 }, [{ ...lossOfA, ...CHANCE }], []],
    ["drops a culprit, and keeps its neighbour", {}, [lossOfA, CULPRIT], ["bad"]],
    ["keeps boards that fail on the radio together", {}, failing("loss"), []],
    ["drops boards that fail on the radio one at a time", { each: true }, failing("loss"), ["a", "b"]],
    ["drops boards that are silent together", {}, failing("loss", { value: null }), ["a", "b"]],
    ["drops boards that fail together off the radio", {}, failing("current"), ["a", "b"]],
    ["drops boards that fail a step together", {}, failing("prompt"), ["a", "b"]],
  ])("%s", (_, test, measurements, dropped) => {
    const { ledger, enter } = started({ critical: true, ...test });
    enter("radio", measurements);
    expect([ledger.failedCritical(), [...ledger.dropped]]).toEqual([dropped, dropped]);
  });

  it.each([true, false])("drops no board for failing another test, when critical is %s", (critical) => {
    const { ledger, enter } = started({ critical });
    enter("clock", [measured("a", "current", "fail")]);
    expect([...ledger.dropped]).toEqual([]);
  });

  it.each([
    ["has run", [measured("a", "drift", "pass")], {}],
    ["was left out", [], { leftOut: ["a", "b"] }],
  ])("drops boards that failed together once the test that could name a culprit %s", (_, measurements, opening) => {
    const { ledger, enter } = started({ critical: true });
    enter("radio", failing("loss"));
    enter("clock", measurements, opening);
    expect([...ledger.dropped]).toEqual(["a", "b"]);
  });

  it("drops boards that failed together if no later test could name a culprit", () => {
    const { ledger, enter } = started({ critical: true }, { limits: { current: {}, unlisted: {} } });
    enter("radio", failing("loss"));
    expect([...ledger.dropped]).toEqual(["a", "b"]);
  });

  it("no longer holds a failure against a dropped board once a culprit is found", () => {
    const { ledger, enter } = started({ critical: true });
    enter("radio", [lossOfA]);
    enter("clock", [CULPRIT]);
    expect([ledger.culprits(), ledger.failedCritical(), [...ledger.dropped]]).toEqual([["bad"], [], ["a"]]);
  });
});

describe("a failure in the round in hand", () => {
  it.each([
    ["stands with no culprit", [], [], "fail"],
    ["is excused by a culprit of an earlier test", [CULPRIT], [], "inconclusive"],
    ["is excused by a culprit of that round", [], [CULPRIT], "inconclusive"],
  ])("%s", (_, earlier, own, verdict) => {
    const { ledger, round, enter } = started();
    enter("clock", earlier);
    const latest = [measured("a", "loss", "fail"), measured("b", "loss", "pass")];
    expect(ledger.excused(round("radio", own), latest)).toMatchObject([{ verdict }, { verdict: "pass" }]);
    expect(ledger.excused(round("radio", own), latest.slice(0, 1))).toMatchObject([{ verdict }]);
  });
});

describe("a retest", () => {
  const WITHOUT = { without: ["bad"] };
  const each = (boards, verdict) => boards.map((board) => measured(board, "loss", verdict));

  it("is owed to the boards that a culprit may have spoilt in that test, and to those left out", () => {
    const { ledger, enter } = started();
    enter("radio", [...each(["a", "a", "bad"], "fail"), measured("b", "current", "fail")], { leftOut: ["c"] });
    enter("clock", each(["b"], "fail"));
    expect(ledger.owedIn("radio", ["bad"])).toEqual(["a", "c"]);
    expect(ledger.owedIn("radio", ["off"])).toEqual(["c"]);
    expect(ledger.owedIn("unplanned", ["bad"])).toEqual([]);
  });

  it("is owed only once, and covers only the boards of its round", () => {
    const { ledger, enter, radio } = started();
    enter("radio", each(["a", "b", "c"], "fail"));
    enter("radio", each(["a", "b"], "fail"), { without: ["bad", "worse"] });
    expect(ledger.owedIn("radio", ["bad"])).toEqual(["c"]);
    expect(radio.notes).toEqual(["a, b tested again with bad, worse switched off"]);
    enter("radio", each(["c"], "fail"), WITHOUT);
    expect(radio.retested).toEqual({ boards: ["a", "b", "c"], without: ["bad"] });
    expect(radio.boards).toEqual(["a", "b", "c"]);
  });

  it("replaces a victim's radio measurements and starved ones, and nothing else", () => {
    const { ledger, enter } = started();
    const ofA = (loss, current, prompt) =>
      Object.entries({ loss, current, prompt }).map((one) => measured("a", ...one));
    enter("clock", each(["a"], "pass"));
    enter("radio", [...ofA("pass", "inconclusive", "fail"), measured("a", "drift", "pass"), ...each(["b"], "pass")]);
    enter("radio", [...ofA("fail", "pass", "pass"), ...each(["b"], "fail")], WITHOUT);
    expect(lines(ledger.superseded)).toEqual(["radio a loss pass", "radio a current inconclusive"]);
    expect(lines(ledger.measurements)).toEqual([
      "clock a loss pass",
      "radio a prompt fail",
      "radio a drift pass",
      "radio b loss pass",
      "radio a loss fail",
      "radio a current pass",
    ]);
  });

  it("supplies all of a test that a board was left out of", () => {
    const { ledger, enter, radio } = started();
    enter("radio", [], { leftOut: ["a", "b"] });
    Object.assign(radio, { verdict: "skipped", reason: "too few boards are left" });
    enter("radio", [measured("a", "current", "pass")], WITHOUT);
    expect(radio).toMatchObject({ verdict: "info", reason: undefined, boards: ["a"], not_run: ["b"] });
    enter("radio", [measured("b", "current", "fail")], WITHOUT);
    expect(radio).toMatchObject({ boards: ["a", "b"], not_run: undefined });
    expect(lines(ledger.measurements)).toEqual(["radio a current pass", "radio b current fail"]);
  });

  it("leaves a test not run if it supplies no board that was left out", () => {
    const { enter, radio } = started();
    enter("radio", [], { leftOut: ["a"] });
    enter("radio", each(["b"], "pass"), WITHOUT);
    expect(radio).toMatchObject({ verdict: "not run", boards: [], not_run: ["a"] });
  });
});
