import { expect, it } from "vitest";
import { adviceOn } from "./advice.ts";

it.each([
  ["not tested", "Hold dut"],
  ["waived", "Test again dut"],
])("an open board with a requirement that is %s gets the advice %s", (verdict, action) => {
  const result = {
    boards: [{ name: "dut", verdict: "inconclusive" }],
    measurements: [],
    reason: "why",
    requirements: [{ id: "R-1", verdict }],
  };
  expect(adviceOn(result)).toEqual([{ board: "dut", action, reasons: ["why"] }]);
});
