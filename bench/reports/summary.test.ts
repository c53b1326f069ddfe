import { expect, test } from "vitest";
import type { Measurement, Result } from "../run/result.ts";
import { summaryMarkdown } from "./summary.ts";

const drift: Measurement = {
  test: "Oscillator",
  board: "wrist",
  name: "clock.drift",
  value: 46445.6,
  unit: "ppm",
  interval: [46105.6, 46785.6],
  limit: { min: -1000, max: 1000 },
  verdict: "fail",
};

function resultWith(measurements: Measurement[], serial = "00417"): Result {
  const boards = [{ name: "wrist", id: "7", serial, verdict: "fail" as const }];
  return { format: 1, verdict: "fail", virtual: true, boards, tests: [], measurements };
}

test("says what failed, by how much, and that the run was virtual", () => {
  const text = summaryMarkdown(resultWith([drift, { ...drift, name: "link.per", verdict: "pass" }]));
  expect(text).toContain("| **FAIL** | `wrist` | `Oscillator` | `clock.drift` | `+46 446 ppm ± 340` | `± 1 000 ppm` |");
  expect(text).toContain("Virtual run");
  expect(text).not.toContain("link.per");
});

test("a user's text stays inside one code span of one cell", () => {
  const text = summaryMarkdown(resultWith([], "a|b\n# <img src=x> ``[c](d)` @e\x1b"));
  expect(text).toContain("| ``` a\\|b # <img src=x> ``[c](d)` @e\\x1b ``` |");
});

test("a long sweep is cut short, with its failures first", () => {
  const open = Array.from({ length: 5000 }, (): Measurement => ({ ...drift, verdict: "inconclusive" }));
  const text = summaryMarkdown(resultWith([...open, drift]));
  expect(text).toContain("| **FAIL** | `wrist` | `Oscillator`");
  expect(text).toContain("And 4951 more");
});
