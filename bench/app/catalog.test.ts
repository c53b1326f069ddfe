import { expect, test } from "vitest";
import { builtIn } from "./built-in.ts";

test("every shipped measurement has a plain name that is its own in its check, and likely causes", () => {
  const lacking = builtIn.checks.flatMap(({ measurements }) => {
    const specs = Object.entries(measurements);
    return specs
      .filter(
        ([name, { title = "", causes = [] }]) =>
          !/^[A-Z][^_]{2,47}$/.test(title) ||
          specs.some(([other, spec]) => other !== name && spec.title === title) ||
          causes.length === 0 ||
          // Causes are joined by semicolons into one sentence.
          causes.some((cause) => /^$|;|\.$/.test(cause)),
      )
      .map(([name]) => name);
  });
  expect(builtIn.checks.length).toBeGreaterThan(0);
  expect(lacking).toEqual([]);
});
