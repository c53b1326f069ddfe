import { expect, it } from "vitest";
import { criticalValue } from "./critical.ts";

it.each([
  [0.95, 10, 1.812],
  [0.99, 5, 3.365],
])("a fixed rule at %d on %i degrees takes Student's t, %d", (confidence, degrees, expected) => {
  expect(criticalValue({ confidence }, degrees, 7)).toBeCloseTo(expected, 3);
});

// SciPy's t.isf(norm.sf(z), degrees), where z² = 2 (1 + 1 / growth) ln(1 + √(1 + growth) / (2 risk)).
it.each([
  [0.95, 10, 1, 4.60183],
  [0.95, 1000, 50, 2.9629],
  [0.99, 30, 4, 3.84233],
])(
  "a sequential rule at %d on %i degrees and growth %i takes the mixture boundary",
  (confidence, degrees, growth, expected) => {
    expect(criticalValue({ confidence, sequential: true }, degrees, growth)).toBeCloseTo(expected, 4);
  },
);

it("a sample far too small has a finite boundary", () => {
  // SciPy's t.isf(1e-12, 30).
  expect(criticalValue({ confidence: 0.95, sequential: true }, 30, 0.01)).toBeCloseTo(11.397, 2);
});
