import { expect, it } from "vitest";
import { commonFailures } from "./alike.ts";

const SPECS = { drift: { against: "master" }, level: { against: "attenuator" }, count: {} };
const failed = (name, values, more) =>
  values.map((value, board) => ({
    test: "T",
    board,
    name,
    value,
    verdict: "fail",
    limit: { min: -40, max: 40 },
    ...more,
  }));

it.each([
  ["drifts within three quarters of the limit's width", failed("drift", [50, 70, 110]), true],
  ["drifts further apart", failed("drift", [50, 70, 111]), false],
  ["drifts of which one is missing", failed("drift", [-50, -55, null]), false],
  ["drifts against a limit with no width", failed("drift", [50, 70, 110], { limit: { max: 40 } }), false],
  ["other values as close as such drifts", failed("level", [50, 70, 110]), false],
  ["a missing value and two of zero", failed("count", [null, 0, 0], { limit: { min: 9 } }), false],
  ["two missing values and one of zero", failed("count", [null, null, 0], { limit: { min: 9 } }), false],
  ["three equal values and two missing", failed("count", [50, null, 50, null, 50]), true],
  ["three equal values, one missing and one far above", failed("count", [null, 50, 50, 50, 900]), true],
  ["values in an interval with no low end", failed("count", [50, 70, 110], { interval: [null, 200] }), false],
  ["values in an interval with no high end", failed("count", [-50, -70, -110], { interval: [-200, null] }), false],
  ["an operator's answers", failed("prompt", [50, 50, 50]), false],
  [
    "two failures and an open verdict",
    failed("count", [50, 50, 50]).map((one) => ({ ...one, verdict: one.board ? "fail" : "inconclusive" })),
    false,
  ],
])("whether %s are alike", (_, measurements, isAlike) => {
  expect(commonFailures(measurements, SPECS).map(({ failures }) => failures)).toEqual(isAlike ? [measurements] : []);
});

it.each([
  ["the board was never heard since it was switched on", "Suspect the receiver"],
  ["the fan never started", 'Suspect the meter "fan"'],
])("a measurement with a meter, of which %s", (note, suspect) => {
  const [{ text }] = commonFailures(failed("lead", [null, null, null], { note }), { lead: { meter: "fan" } });
  expect(text).toContain(suspect);
});
