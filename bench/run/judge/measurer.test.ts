import { expect, it } from "vitest";
import { BenchState } from "../../checks/bench-state.ts";
import { defineCheck } from "../../checks/check.ts";
import { Measurer } from "./measurer.ts";

it("tells of a damaged frame the checks that would have been given its records", () => {
  const told = [];
  const measuring = [true, false].map((always) => ({
    settings: {},
    family: defineCheck({
      name: "test",
      kinds: [],
      always,
      measurements: {},
      start: () => ({ record() {}, measure: () => [], corrupt: () => told.push(always ? "always" : "recorded") }),
    }),
  }));
  const bench = new BenchState();
  const measurer = new Measurer(measuring, { live: true, latencyS: 0, layouts: [], boards: [], bench });
  measurer.corrupt();
  expect(told.splice(0)).toEqual(["always"]);
  bench.apply({ t: 0, type: "start" });
  measurer.corrupt();
  expect(told).toEqual(["always", "recorded"]);
});
