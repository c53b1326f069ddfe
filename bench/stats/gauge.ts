/** Gauge repeatability and reproducibility by crossed analysis of variance, as in AIAG's Measurement Systems Analysis. */
import jStat from "jstat";
import { mean } from "simple-statistics";
import { groupBy, sum, unique } from "../core/collections.ts";
import { InputError } from "../core/errors.ts";

/** An interaction whose p-value is above this is taken as noise, and pooled with repeatability. */
const POOL_ABOVE_P = 0.25;
/** The number of distinct categories is this many times the parts' deviation over the gauge's, rounded down. */
const CATEGORIES_PER_RATIO = 1.41;
/** A spread below this share of the values is the dust of arithmetic. */
const DUST = 1e-12;

export interface Trial {
  readonly part: string;
  readonly appraiser: string;
  readonly value: number;
}

type Source = "repeatability" | "reproducibility" | "grr" | "part" | "total";

export interface Gauge {
  parts: number;
  appraisers: number;
  /** How often each appraiser measured each part. */
  trials: number;
  /** These three are standard deviations, in percent of the study's. They are null when every value is the same. */
  grr_percent: number | null;
  repeatability_percent: number | null;
  reproducibility_percent: number | null;
  /** How many groups of parts the gauge can tell apart. Null when the gauge shows no variation of its own. */
  ndc: number | null;
  variance: Record<Source, number>;
  sum_of_squares: Record<"part" | "appraiser" | "interaction" | "repeatability" | "total", number>;
  /** Of the interaction of part and appraiser. Null when there is nothing to test. */
  interaction_p: number | null;
}

const cellOf = ({ part, appraiser }: Pick<Trial, "part" | "appraiser">): string => JSON.stringify([part, appraiser]);

/** The sizes of a study. Throws an InputError unless every appraiser measured every part equally often. */
function sizesOf(study: readonly Trial[]): Pick<Gauge, "parts" | "appraisers" | "trials"> {
  const [parts, appraisers] = [unique(study.map(({ part }) => part)), unique(study.map((one) => one.appraiser))];
  if (parts.length < 2) throw new InputError(`a gauge study needs two parts or more, and this has ${parts.length}`);
  const cells = groupBy(study, cellOf);
  const [usual] = [...groupBy(cells.values(), ({ length }) => length)].sort((a, b) => b[1].length - a[1].length);
  const trials = usual?.[0] ?? 0;
  for (const part of parts) {
    for (const appraiser of appraisers) {
      const count = cells.get(cellOf({ part, appraiser }))?.length ?? 0;
      if (count === trials) continue;
      throw new InputError(
        `part "${part}" has ${count} value${count === 1 ? "" : "s"} from appraiser "${appraiser}", where most have ${trials}. Every appraiser must measure every part equally often.`,
      );
    }
  }
  if (trials < 2) throw new InputError("repeatability needs each appraiser to measure each part twice or more");
  return { parts: parts.length, appraisers: appraisers.length, trials };
}

function sumsOfSquares(study: readonly Trial[]): Gauge["sum_of_squares"] {
  const meanOf = (group: readonly Trial[]): number => mean(group.map(({ value }) => value));
  const meansBy = (key: (trial: Trial) => string): ((trial: Trial) => number) => {
    const means = new Map([...groupBy(study, key)].map(([name, group]) => [name, meanOf(group)]));
    return (trial) => means.get(key(trial)) as number;
  };
  const [grand, cell] = [meanOf(study), meansBy(cellOf)];
  const [part, appraiser] = [meansBy((one) => one.part), meansBy((one) => one.appraiser)];
  const dust = sum(study.map(({ value }) => (DUST * value) ** 2));
  const squares = (deviation: (trial: Trial) => number): number => {
    const total = sum(study.map((trial) => deviation(trial) ** 2));
    return total > dust ? total : 0;
  };
  return {
    part: squares((one) => part(one) - grand),
    appraiser: squares((one) => appraiser(one) - grand),
    interaction: squares((one) => cell(one) - part(one) - appraiser(one) + grand),
    repeatability: squares((one) => one.value - cell(one)),
    total: squares((one) => one.value - grand),
  };
}

/** With one appraiser, the study shows repeatability alone. */
export function gaugeOf(study: readonly Trial[]): Gauge {
  const sizes = sizesOf(study);
  const { parts, appraisers, trials } = sizes;
  const squares = sumsOfSquares(study);
  const [crossDegrees, ownDegrees] = [(parts - 1) * (appraisers - 1), parts * appraisers * (trials - 1)];
  const unexplained = squares.interaction + squares.repeatability;
  // The upper tail of F, written as an incomplete beta function.
  const p =
    crossDegrees > 0 && unexplained > 0
      ? jStat.ibeta(squares.repeatability / unexplained, ownDegrees / 2, crossDegrees / 2)
      : null;
  const isPooled = p === null || p > POOL_ABOVE_P;
  const repeatability = isPooled ? unexplained / (crossDegrees + ownDegrees) : squares.repeatability / ownDegrees;
  const crossSquare = isPooled ? repeatability : squares.interaction / crossDegrees;
  const excess = (meanSquare: number, beneath: number, count: number): number =>
    Math.max(0, (meanSquare - beneath) / count);
  const appraiser = appraisers > 1 ? excess(squares.appraiser / (appraisers - 1), crossSquare, parts * trials) : 0;
  const reproducibility = appraiser + excess(crossSquare, repeatability, trials);
  const part = excess(squares.part / (parts - 1), crossSquare, appraisers * trials);
  const grr = repeatability + reproducibility;
  const total = grr + part;
  const percent = (variance: number): number | null => (total > 0 ? 100 * Math.sqrt(variance / total) : null);
  return {
    grr_percent: percent(grr),
    ndc: grr > 0 ? Math.max(1, Math.floor(CATEGORIES_PER_RATIO * Math.sqrt(part / grr))) : null,
    repeatability_percent: percent(repeatability),
    reproducibility_percent: percent(reproducibility),
    ...sizes,
    variance: { repeatability, reproducibility, grr, part, total },
    sum_of_squares: squares,
    interaction_p: p,
  };
}
