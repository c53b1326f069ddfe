import { describe, expect, it } from "vitest";
import { culpritsAmong, excuse, excusedBeside, isSpoilt } from "./blame.ts";

const SPECS = { drift: { disturbs: true }, loss: { vulnerable: true }, current: {} };
const measured = (board, name, verdict, value = 1) => ({ test: "radio", board, name, verdict, value });

describe("a culprit", () => {
  it.each([
    ["drift", "fail", 1, ["a"]],
    ["drift", "fail", 0, ["a"]],
    ["drift", "fail", null, []],
    ["drift", "inconclusive", 1, []],
    ["drift", "pass", 1, []],
    ["loss", "fail", 1, []],
    ["prompt", "fail", 0, []],
  ])("of %s, with the verdict %s and the value %s: %j", (name, verdict, value, culprits) => {
    expect(culpritsAmong([measured("a", name, verdict, value)], SPECS)).toEqual(culprits);
  });

  it("is named once, however often it failed", () => {
    const failures = ["a", "b", "a"].map((board) => measured(board, "drift", "fail"));
    expect(culpritsAmong(failures, SPECS)).toEqual(["a", "b"]);
  });
});

describe("a measurement beside a culprit", () => {
  it.each([
    ["loss", "fail", 1, true],
    ["loss", "inconclusive", 1, true],
    ["loss", "pass", 1, false],
    ["loss", "info", null, false],
    ["current", "fail", 1, false],
    ["current", "fail", null, true],
    ["current", "inconclusive", 1, true],
    ["wait_for", "fail", 0, true],
    ["prompt", "fail", 0, false],
  ])("of %s, with the verdict %s and the value %s, may be spoilt: %s", (name, verdict, value, is) => {
    expect(isSpoilt(measured("a", name, verdict, value), ["a", "bad"], ["bad"], SPECS)).toBe(is);
  });

  it.each([
    ["is spoilt if any one culprit was on", ["a", "worse"], ["bad", "worse"], true],
    ["is not spoilt by a culprit that was off", ["a", "b"], ["bad"], false],
    ["is not spoilt if its own board is a culprit too", ["a", "bad"], ["a", "bad"], false],
  ])("%s", (_, powered, culprits, is) => {
    expect(isSpoilt(measured("a", "loss", "fail"), powered, culprits, SPECS)).toBe(is);
  });

  it("turns from a failure to inconclusive, and names the culprits", () => {
    expect(excusedBeside(measured("a", "loss", "fail"), ["a", "x", "y"], ["x", "y"], SPECS)).toEqual({
      ...measured("a", "loss", "inconclusive"),
      note: "may have collided with x, y, which failed; test it again without",
    });
  });

  it.each([
    ["current", "fail"],
    ["loss", "inconclusive"],
    ["loss", "pass"],
  ])("of %s stays as it is with the verdict %s", (name, verdict) => {
    expect(excusedBeside(measured("a", name, verdict), ["bad"], ["bad"], SPECS)).toEqual(measured("a", name, verdict));
  });
});

describe("a failure on the radio, at the end of a run", () => {
  const powered = ["a", "b", "bad"];
  const failure = measured("a", "loss", "fail");

  it.each([
    ["is excused if the culprit was on", { powered }, "inconclusive"],
    ["stands if the culprit was on only in another test", { powered: ["a"] }, "fail"],
    ["stands if its test is unknown", { name: "other", powered }, "fail"],
    ["stands after a retest without the culprit", { powered, retested: { boards: ["a"], without: ["bad"] } }, "fail"],
    [
      "is excused if only others were retested",
      { powered, retested: { boards: ["b"], without: ["bad"] } },
      "inconclusive",
    ],
    [
      "is excused if its retest left a culprit on",
      { powered, retested: { boards: ["a"], without: ["b"] } },
      "inconclusive",
    ],
  ])("%s", (_, test, verdict) => {
    const tests = [
      { name: "radio", ...test },
      { name: "clock", powered },
    ];
    const culprit = { ...measured("bad", "drift", "fail"), test: "clock" };
    expect(excuse([failure, culprit], tests, SPECS)).toMatchObject([{ verdict }, culprit]);
  });

  it("stands if there is no culprit", () => {
    expect(excuse([failure], [{ name: "radio", powered }], SPECS)).toEqual([failure]);
  });
});
