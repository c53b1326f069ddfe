import { describe, expect, it } from "vitest";
import { conclude } from "./conclude.ts";

const SPECS = { drift: { disturbs: true }, loss: { vulnerable: true } };
const [A, B, GOLD] = [{ name: "a" }, { name: "b" }, { name: "gold", reference: true }];
const RADIO = { name: "radio", verdict: "info", powered: ["a", "b"] };
const measured = (board, verdict, more) => ({ test: "radio", board, name: "loss", value: 1, verdict, ...more });
const verdicts = (list) => list.map(({ verdict }) => verdict);

/** Unless `evidence` says otherwise, a finished run of one test, on the boards that were measured. */
function concluded(measurements, evidence = {}, complete = false) {
  const boards = [A, B, GOLD].filter(({ name }) => measurements.some(({ board }) => board === name));
  const all = { ending: { outcome: "done" }, virtual: false, boards, tests: [RADIO], measurements, ...evidence };
  const tests = all.tests.map(({ name, id }) => ({ name, id, limits: {} }));
  return conclude(all, { measurements: SPECS, tests, complete });
}

describe("a finished run", () => {
  it("gives its verdicts, and nothing that does not apply", () => {
    const measurements = [measured("a", "pass")];
    expect(concluded(measurements, { virtual: true, tests: [{ ...RADIO, id: "R1" }] }, true)).toEqual({
      format: 1,
      verdict: "pass",
      virtual: true,
      boards: [{ name: "a", verdict: "pass" }],
      requirements: [{ id: "R1", verdict: "pass" }],
      tests: [{ ...RADIO, id: "R1", verdict: "pass" }],
      measurements,
    });
  });

  it.each([
    [["pass", "info"], "pass"],
    [["pass", "inconclusive"], "inconclusive"],
    [["inconclusive", "fail", "pass"], "fail"],
  ])("takes the worst of %j for the board, the test and itself", (own, verdict) => {
    expect(concluded([...own.map((one) => measured("a", one)), measured("b", "pass")])).toMatchObject({
      verdict,
      reason: undefined,
      boards: [{ verdict }, { verdict: "pass" }],
      tests: [{ verdict }],
    });
  });

  it("judges each test that finished by its own measurements", () => {
    const tests = [RADIO, { name: "idle", verdict: "info" }, { name: "extra", verdict: "skipped" }];
    expect(verdicts(concluded([measured("a", "fail")], { tests }).tests)).toEqual(["fail", "info", "skipped"]);
  });

  it.each([
    ["pass", true],
    ["inconclusive", undefined],
    ["fail", undefined],
  ])("marks a board with a marginal value and a %s as marginal: %s", (other, marginal) => {
    const { boards } = concluded([measured("a", "pass", { marginal: true }), measured("a", other)]);
    expect(boards[0].marginal).toBe(marginal);
  });

  it("does not fail a board for what a bad neighbour may have done", () => {
    const result = concluded([measured("a", "fail"), measured("b", "fail", { name: "drift" })]);
    expect(verdicts(result.boards)).toEqual(["inconclusive", "fail"]);
    expect(verdicts(result.measurements)).toEqual(["inconclusive", "fail"]);
  });

  it.each([
    [[measured("a", "info")], ["inconclusive", "inconclusive"], "inconclusive", "a, b"],
    [[measured("a", "pass")], ["pass", "inconclusive"], "inconclusive", "b"],
    [[measured("a", "fail")], ["fail", "inconclusive"], "fail", "b"],
  ])("passes no board for which no limit was judged, given %j", (measurements, each, verdict, names) => {
    const result = concluded(measurements, { boards: [A, B] });
    expect(verdicts(result.boards)).toEqual(each);
    expect(result).toMatchObject({ verdict, reason: `no limit was judged for ${names}` });
  });

  it("does not pass with no boards", () => {
    expect(concluded([]).verdict).toBe("inconclusive");
  });
});

describe("a test that was left out", () => {
  const late = (verdict, notRun) => ({ tests: [RADIO, { name: "late", verdict, not_run: notRun }] });

  it.each([
    ["not run", undefined, "pass", ["inconclusive", "inconclusive"], 'the test "late" was not run'],
    ["not run", undefined, "fail", ["fail", "inconclusive"], 'the test "late" was not run'],
    ["not run", ["b"], "pass", ["pass", "inconclusive"], 'the test "late" was not run for b'],
    ["info", ["b"], "fail", ["fail", "inconclusive"], 'the test "late" was not run for b'],
    ["info", ["a"], "fail", ["fail", "pass"], undefined],
    ["skipped", ["b"], "pass", ["pass", "pass"], undefined],
  ])("as %s, for %j, after a %s of the first board, leaves the boards %j", (verdict, notRun, first, each, reason) => {
    const result = concluded([measured("a", first), measured("b", "pass")], late(verdict, notRun));
    expect([verdicts(result.boards), result.reason]).toEqual([each, reason]);
  });

  const skipping = (ids) => [RADIO, ...ids.map((id) => ({ name: id, id, verdict: "skipped" }))];

  it.each([
    [["R1"], "R1 was"],
    [["R1", "R2"], "R1, R2 were"],
  ])("keeps a board from passing a complete suite, if it stands for %j", (ids, words) => {
    expect(concluded([measured("a", "pass")], { tests: skipping(ids) }, true)).toMatchObject({
      verdict: "inconclusive",
      reason: `a pass needs every requirement tested or waived, and ${words} not`,
    });
  });

  it.each([
    ["lets a board pass a suite that is not complete", "pass", undefined, false],
    ["lets a board pass if the rig waives it", "pass", { R1: "no chamber" }, true],
    ["is no reason for a failure", "fail", undefined, true],
  ])("%s", (_, verdict, waive, complete) => {
    const result = concluded([measured("a", verdict)], { tests: skipping(["R1"]), waive }, complete);
    expect(result).toMatchObject({ verdict, reason: undefined });
  });
});

describe("a known-good board", () => {
  it.each([
    ["needs no verdict if it only served the others", [measured("a", "pass")], "info"],
    ["has a verdict if it was measured", [measured("a", "pass"), measured("gold", "pass")], "pass"],
    ["does not hold up the others", [measured("a", "pass"), measured("gold", "inconclusive")], "inconclusive"],
  ])("%s", (_, measurements, verdict) => {
    expect(concluded(measurements, { boards: [A, GOLD] })).toMatchObject({
      verdict: "pass",
      reason: undefined,
      boards: [{ verdict: "pass" }, { name: "gold", verdict }],
    });
  });

  it.each([
    [[measured("gold", "pass")], "pass"],
    [[], "inconclusive"],
  ])("is under test if it is alone: %j gives %s", (measurements, verdict) => {
    expect(concluded(measurements, { boards: [GOLD] })).toMatchObject({ verdict, boards: [{ verdict }] });
  });

  it("puts the rig in doubt when it fails, so that no board fails and none passes", () => {
    const result = concluded([measured("a", "fail"), measured("b", "pass"), measured("gold", "fail")]);
    expect(result).toMatchObject({
      verdict: "error",
      reason: 'the known-good board gold failed loss in "radio", so the rig is in doubt',
    });
    expect(verdicts(result.boards)).toEqual(["error", "error", "error"]);
    expect(verdicts(result.measurements)).toEqual(["error", "pass", "error"]);
  });
});

describe("a run that ends badly", () => {
  const rigDoubt = (measurements) => `${measurements.length} failed alike`;

  it("is an error if a cross-check objects", () => {
    expect(concluded([measured("a", "fail")], { rigDoubt })).toMatchObject({
      verdict: "error",
      reason: "1 failed alike",
      tests: [{ verdict: "error" }],
    });
  });

  it.each([
    [{ outcome: "error", message: "the port vanished", unsafe: "supply" }, "the port vanished"],
    [{ outcome: "aborted", signal: "SIGINT", unsafe: "supply" }, "stopped by SIGINT"],
    [{ outcome: "aborted", signal: "SIGINT", by: "the operator" }, "stopped by the operator"],
    [{ outcome: "aborted", signal: "SIGKILL" }, "the journal stops short: the run was killed, or lost power"],
  ])("with %j gives that to every board, and finished tests keep their verdicts", (ending, reason) => {
    const { outcome: verdict, signal, unsafe } = ending;
    const told = { verdict, reason, signal, unsafe, boards: [{ name: "a", verdict }] };
    expect(concluded([measured("a", "pass")], { ending })).toMatchObject({ ...told, tests: [{ verdict: "pass" }] });
    expect(concluded([measured("a", "pass")], { ending, rigDoubt })).toMatchObject(told);
  });
});
