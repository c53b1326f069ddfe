import { describe, expect, it } from "vitest";
import { range } from "../../../testing/logs.ts";
import { MasterCheck } from "./master.ts";

const layout = { kind: "sync", wrap: {} };

/** Stamps from a master that runs `ppm` fast. `delayOf` gives each one's delay on its way, by its index. */
const stamps = (count, ppm, { hz = 1, fromS = 0, delayOf = () => 0 } = {}) =>
  range(count).map((index) => {
    const master = fromS + index / hz;
    return { master, local: master, t: master * (1 - ppm / 1e6) + delayOf(index) };
  });

function checked(all, declaredPpm = undefined) {
  const check = new MasterCheck(declaredPpm);
  for (const { t, ...stamp } of all) check.heard("1", { layout, ...stamp }, t);
  check.look();
  return check;
}
const isBlamed = (all) => checked(all).fault !== undefined;

// Of 30 stamps a second apart, the quickest of the first and last thirds are 20 s apart. So a bridge's 20 ms are 1000 ppm.
describe("a master", () => {
  it.each([
    [30, 1190, false],
    [30, 1210, true],
    [30, -1190, false],
    [30, -1210, true],
    [8, 50_000, false],
    [9, 50_000, true],
  ])("may be out by 200 ppm beyond the doubt, and needs nine stamps: %i at %i ppm", (count, ppm, isAtFault) => {
    expect(isBlamed(stamps(count, ppm))).toBe(isAtFault);
  });

  it("is told how far it is from its declared offset", () => {
    expect(checked(stamps(30, 3000), () => 3000).fault).toBeUndefined();
    expect(checked(stamps(30, -1234), () => 3000).fault).toBe(
      "the master's clock runs about 4200 ppm slow against this computer's, so no board's drift can be judged against " +
        "it. Check the master's crystal, and the scale of its stamps in the profile.",
    );
  });

  it("cannot explain a drift beyond its own error, the doubt and 200 ppm", () => {
    const check = checked(stamps(30, -100));
    expect([1290, 1310, -1310].map((ppm) => check.rulesOut(ppm))).toEqual([false, true, true]);
  });

  it("is not waited for if even 40 s could not rule out the drift", () => {
    expect([1200, 1201].map((ppm) => checked(stamps(3, 0)).isWorthWaiting("1", ppm))).toEqual([false, true]);
  });
});

describe("delays on the way", () => {
  it.each([
    ["the ends of each third", 30, 1, 1300, (index) => index % 10 === 0 || index % 10 === 9],
    ["three stamps of the four in each quarter second", 120, 16, 4500, (index) => index % 4 !== 1],
    ["seven stamps in eight, over ten minutes", 600, 1, 300, (index) => index % 8 !== 3],
  ])("hide no error if they hold up %s", (_, count, hz, ppm, isLate) => {
    expect(isBlamed(stamps(count, ppm, { hz, delayOf: (index) => (isLate(index) ? 0.05 : 0) }))).toBe(true);
  });

  it("add no doubt while each quarter second has a quick stamp", () => {
    const delayOf = (index) => (index % 4 === 0 && index % 12 !== 0 ? 0.05 : 0);
    expect(isBlamed(stamps(120, -4500, { hz: 16, delayOf }))).toBe(true);
  });

  it("add four times their scatter to the doubt", () => {
    // The quickest stamps are 21 s apart, and 20 ms + 4 × 20 ms in that time are 4762 ppm.
    const delayOf = (index) => (index % 3 ? 0.02 : 0);
    expect([-4950, -4975].map((ppm) => isBlamed(stamps(30, ppm, { delayOf })))).toEqual([false, true]);
  });
});

describe("eight stamps and seven more, too few by themselves,", () => {
  const PPM = -62_500;
  const before = stamps(8, PPM);
  const last = before[7];

  it.each([
    [0.25, true],
    [0.5, false],
    [-0.5, false],
  ])("are one track across a leap of %d s in the board's clock: %s", (leapS, isOne) => {
    const after = stamps(7, PPM, { fromS: 8 }).map((one) => ({ ...one, local: one.local + leapS }));
    expect(isBlamed([...before, ...after])).toBe(isOne);
  });

  it.each([
    [0.25, true],
    [0.5, false],
  ])("are one track across a stamp that is %d s out of order: %s", (backS, isOne) => {
    const late = { master: 7 - backS, local: 7 - backS, t: last.t };
    expect(isBlamed([...before, late, ...stamps(7, PPM, { fromS: 8 })])).toBe(isOne);
  });

  it.each([
    [29.75, true],
    [30, false],
  ])("are one track across a silence of %d s: %s", (gapS, isOne) => {
    const [first, ...rest] = stamps(7, PPM, { fromS: 7 + gapS / (1 - PPM / 1e6) });
    expect(isBlamed([...before, { ...first, t: last.t + gapS }, ...rest])).toBe(isOne);
  });
});
