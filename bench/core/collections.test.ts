import fc from "fast-check";
import { expect, test } from "vitest";
import { byName } from "./collections.ts";

test("names are ordered as ICU's numeric collation orders them", () => {
  const icu = new Intl.Collator("en", { numeric: true });
  const start = fc.constantFrom("", "b", "B", "TEX-", "é", "1.", "a2b", "٣", " ", "/dev/ttyUSB");
  const name = fc.tuple(start, fc.stringMatching(/^(\d{0,3}|9{14}\d{1,4})$/)).map((parts) => parts.join(""));
  fc.assert(
    fc.property(name, name, (a, b) => Math.sign(byName(a, b)) === Math.sign(icu.compare(a, b))),
    { seed: 1, numRuns: 5000 },
  );
  expect(["b10", "b2", "a11"].sort(byName)).toEqual(["a11", "b2", "b10"]);
});
