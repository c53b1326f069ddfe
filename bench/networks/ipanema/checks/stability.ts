import { defineCheck, type Estimate, type MeasurementSpec } from "../../../checks/check.ts";
import { stampCheck } from "../../../checks/clock.ts";
import { residualOf, usualStep } from "../../../checks/kit/index.ts";
import type { Segment } from "../../../checks/stamps.ts";
import { sum, unique } from "../../../core/collections.ts";
import type { Plot, XY } from "../../../core/plot.ts";
import { oneOrMore, quantity } from "../../../core/schema.ts";
import { allanDeviation } from "../../../stats/allan.ts";
import { deviationInterval, fitLine } from "../../../stats/fit.ts";
import { scaled } from "../../../stats/interval.ts";

const MILLION = 1e6;
/** Stamps that fill less of an even grid than this are not evenly spaced, and have no Allan deviation. */
const LEAST_FILLED_SHARE = 0.25;
const FORMS = { "clock.adev": "plain", "clock.oadev": "overlapping" } as const;
/** A parabola goes through any three points, so its fit needs more stamps than that. */
const FEWEST_STAMPS = 4;
/** A parabola is fitted to at most this many stamps, evenly picked, because the fit makes several copies of them. */
const MOST_STAMPS = 2 ** 18;

function picked(values: Float64Array): Float64Array {
  const stride = Math.ceil(values.length / MOST_STAMPS);
  if (stride <= 1) return values;
  return new Float64Array(Math.ceil(values.length / stride)).map((_, index) => values[index * stride] as number);
}

function residualsOf(x: Float64Array, y: Float64Array): Float64Array {
  const line = fitLine(x, y);
  return y.map((value, index) => residualOf(line, x[index] as number, value));
}

/** offset = p2 t² + p1 t + p0, with t from the first stamp. p2 is the slope on the part of t² that no line explains. */
function quadratic(segment: Segment): Estimate[] {
  const [master, offset] = [picked(segment.master), picked(segment.offset)];
  if (master.length < FEWEST_STAMPS) return [];
  const squares = master.map((t) => t * t);
  const bend = fitLine(residualsOf(master, squares), residualsOf(master, offset));
  const p1 = fitLine(master, offset).slope - bend.slope * fitLine(master, squares).slope;
  if (!Number.isFinite(bend.slope)) return [];
  const { n } = bend;
  const interval: Estimate["interval"] = (rule) => scaled(bend.slopeInterval(rule), MILLION);
  return [
    { name: "clock.p1", value: p1 * MILLION, n },
    { name: "clock.p2", value: bend.slope * MILLION, n, interval, convergence: 2.5 },
    ...(p1 === 0 ? [] : [{ name: "clock.linearity", value: bend.slope / p1, n }]),
  ];
}

/** The offsets on an even grid. Their line is taken out first, so a stamp beside its place does not count as noise. */
function onGrid({ master, offset }: Segment): { phaseS: Float64Array; spacingS: number } {
  const spacingS = usualStep(master);
  // Places on the grid are counted step by step, so that a small error in the spacing does not add up.
  const placesTo = (index: number): number =>
    index === 0 ? 0 : Math.round(((master[index] as number) - (master[index - 1] as number)) / spacingS);
  let last = 0;
  for (let index = 0; index < master.length; index++) last += placesTo(index);
  const isEven = last > 0 && master.length >= LEAST_FILLED_SHARE * last;
  const phaseS = new Float64Array(isEven ? last + 1 : 0).fill(Number.NaN);
  const line = fitLine(master, offset);
  for (let index = 0, place = 0; isEven && index < master.length; index++) {
    place += placesTo(index);
    phaseS[place] = residualOf(line, master[index] as number, offset[index] as number);
  }
  return { phaseS, spacingS };
}

/** 1, base, base², ... for as long as three readings span twice that. */
function factorsOf(count: number, base: number): number[] {
  const factors: number[] = [];
  for (let factor = 1; 2 * factor < count; factor *= base) factors.push(factor);
  return factors;
}

function allan(segment: Segment, tausS: readonly number[] | undefined): Estimate[] {
  const { phaseS, spacingS } = onGrid(segment);
  const factors = tausS?.map((tauS) => Math.max(1, Math.round(tauS / spacingS))) ?? factorsOf(phaseS.length, 10);
  return Object.entries(FORMS).flatMap(([name, form]) =>
    unique(factors).flatMap((factor): Estimate[] => {
      const { value, terms } = allanDeviation(phaseS, spacingS, factor, form);
      if (terms === 0) return [];
      // White phase noise leaves the fewest degrees of freedom: about half of the terms that do not overlap.
      const degrees = Math.max(1, (form === "plain" ? terms : terms / factor) / 2);
      const part = `tau ${Number((factor * spacingS).toPrecision(3))} s`;
      return [{ name, part, value, n: terms, interval: (rule) => deviationInterval(value, degrees, rule) }];
    }),
  );
}

function allanPlot(segment: Segment): Plot[] {
  const { phaseS, spacingS } = onGrid(segment);
  const series = Object.values(FORMS).map((form) => ({
    name: form === "plain" ? "ADEV" : "overlapping ADEV",
    style: form === "plain" ? ("dots" as const) : ("line" as const),
    points: factorsOf(phaseS.length, 2)
      .map((factor): XY => [factor * spacingS, allanDeviation(phaseS, spacingS, factor, form).value])
      .filter(([, value]) => value > 0),
  }));
  if (sum(series.map(({ points }) => points.length)) < 4) return [];
  const axes = { x: { name: "tau", unit: "s", log: true }, y: { name: "Allan deviation", log: true } };
  return [{ type: "xy", title: "Allan deviation", ...axes, series }];
}

const fromStamps = (unit: string, meaning: string): MeasurementSpec => ({ unit, meaning, needs: ["sync"] });

/** How steady an oscillator's rate is. */
export const stability = defineCheck({
  name: "stability",
  kinds: ["sync"],
  general: true,
  settings: { taus: oneOrMore(quantity("s", { above: 0 })).optional() },
  measurements: {
    "clock.p1": {
      ...fromStamps("ppm", "linear term of a quadratic fit of local - master: the drift at the first stamp"),
      title: "Oscillator error at the start",
      causes: ["a wrong or damaged crystal", "wrong load capacitors"],
    },
    "clock.p2": {
      ...fromStamps("ppm/s", "quadratic term of that fit: half the change of drift in a second"),
      title: "Change of oscillator error",
      causes: ["a crystal that is still warming up", "a draught or a change of temperature"],
    },
    "clock.linearity": {
      ...fromStamps("/s", "p2 / p1"),
      title: "Oscillator linearity",
      causes: ["a crystal that is still warming up", "a draught or a change of temperature"],
    },
    "clock.adev": {
      ...fromStamps("", "Allan deviation of local against master, at each tau"),
      title: "Allan deviation",
      causes: ["noisy time stamps", "a draught or a change of temperature"],
    },
    "clock.oadev": {
      ...fromStamps("", "overlapping Allan deviation, at each tau"),
      title: "Overlapping Allan deviation",
      causes: ["noisy time stamps", "a draught or a change of temperature"],
    },
  },
  start: (context) =>
    stampCheck(context, (segment) => [...quadratic(segment), ...allan(segment, context.settings.taus)], allanPlot),
});
