import fc from "fast-check";
import { expect, test } from "vitest";
import { InputError } from "./errors.ts";
import { parseQuantity, parseTolerance } from "./units.ts";

test.each<[string | number, string, number]>([
  ["250ms", "s", 0.25],
  ["1.5 h", "s", 5400],
  ["1 \u00b5s/s", "ppm", 1],
  ["1 \u03bcs / s", "ppm", 1],
  ["50 ms/s", "us/s", 50_000],
  ["−78 dBm", "dBm", -78],
  ["– 78\u00a0dBm", "dBm", -78],
  ["1e−3\u202fs", "s", 0.001],
  ["2,2 %", "%", 2.2],
  ["0,125 s", "s", 0.125],
  ["46\u2009446 ppm", "ppm", 46_446],
  ["30º", "deg", 30],
  ["9.80665 m/s²", "g", 1],
  ["0012", "", 12],
  [3, "", 3],
])("%j is read in %j", (text, unit, expected) => {
  expect(parseQuantity(text, unit)).toBe(expected);
});

test.each<[string | number, string, string]>([
  ["1,000 ppm", "ppm", 'ambiguous. Write "1000 ppm" or "1.000 ppm"'],
  ["1,000,000 ppm", "ppm", "no thousands separators"],
  [5, "s", 'needs a unit. Did you mean "5 s"?'],
  ["5 dB", "dBm", '"dB" is a loss, and a level is needed'],
  ["5 dbm", "dBm", 'Did you mean "dBm"?'],
  ["5 s", "", "this is a plain number"],
  ["±20 ppm", "ppm", 'Only a "within" limit takes ±'],
  ["1.5 100 ms", "s", "is not a quantity"],
  ["1e308 h", "s", "too large"],
  ["", "s", "is not a quantity"],
  [Number.NaN, "", "is not a number"],
])("%j is refused as %j", (text, unit, message) => {
  expect(() => parseQuantity(text, unit)).toThrow(message);
});

test("a tolerance may carry ±, but no second sign", () => {
  for (const text of ["±20 ppm", "± 20 ppm", "+/-20 ppm", "20 ppm"]) expect(parseTolerance(text, "ppm")).toBe(20);
  expect(() => parseTolerance("±-20 ppm", "ppm")).toThrow("not a quantity");
});

test("however a quantity is typeset, it keeps its value or is called ambiguous", () => {
  const of = fc.constantFrom;
  const parts = [
    of("", "-", "−"),
    fc.nat(99_999),
    of(".", ","),
    fc.stringMatching(/^\d{1,5}$/),
    of("", " ", "\u00a0"),
  ] as const;
  fc.assert(
    fc.property(...parts, of("us", "\u00b5s", "\u03bcs"), (sign, whole, mark, decimals, space, unit) => {
      const read = (): number => parseQuantity(`${sign}${whole}${mark}${decimals}${space}${unit}`, "s");
      if (mark === "," && decimals.length === 3 && whole > 0 && whole < 1000) expect(read).toThrow("ambiguous");
      else expect(read() + 0).toBe(Number(`${sign && "-"}${whole}.${decimals}e-6`) + 0);
    }),
    { seed: 1, numRuns: 1000 },
  );
});

test("any text is refused, or gives a number made of its own digits", () => {
  const piece = fc.constantFrom(..."0159.,-−+± \u00a0x_", "000", "NaN", "Infinity");
  const significant = (text: string): string => text.replace(/\D/g, "").replace(/^0+|0+$/g, "");
  fc.assert(
    fc.property(fc.string({ unit: piece, maxLength: 5 }), (text) => {
      let value: number;
      try {
        value = parseQuantity(`${text} s`, "s");
      } catch (error) {
        return void expect(error).toBeInstanceOf(InputError);
      }
      expect(significant(value.toExponential().split("e")[0] ?? "")).toBe(significant(text));
    }),
    { seed: 2, numRuns: 3000 },
  );
});
