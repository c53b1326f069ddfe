/** What became of each heat-stress prediction. */
import { runsOf } from "../../../../checks/kit/index.ts";
import { groupBy } from "../../../../core/collections.ts";
import type { Situation } from "./heat.ts";

export interface Reading extends Situation {
  readonly time?: number | undefined;
  readonly subject?: string | undefined;
  readonly future_skin?: number | undefined;
}

/** What is predicted: whether the skin is above a threshold, one horizon later. */
export interface Question {
  readonly horizon_s: number;
  readonly threshold_degC: number;
}

/** The reading that settles a prediction may miss the horizon by this share of it. */
const SLACK_SHARE = 0.05;

export const sideOf = (isDanger: boolean): string => (isDanger ? "danger" : "safe");

/** Splits each subject's readings wherever time starts again. */
function trialsOf<Row extends Reading>(readings: readonly Row[]): Row[][] {
  const restarts = (before: Row, after: Row): boolean => !((after.time ?? Number.NaN) >= (before.time ?? Number.NaN));
  return [...groupBy(readings, ({ subject }) => subject).values()].flatMap((own) => runsOf(own, restarts));
}

/**
 * The readings whose outcome is known, from `future_skin` or from the reading one horizon later. Predictions within
 * a horizon of each other share their outcome, so they come as one group, which counts as one trial.
 */
export function outcomesOf<Row extends Reading>(
  readings: readonly Row[],
  { horizon_s: horizonS, threshold_degC: thresholdDegC }: Question,
): (Row & { future_skin: number; isDanger: boolean })[][] {
  return trialsOf(readings).flatMap((trial) => {
    let later = 0;
    const settled = trial.flatMap((reading) => {
      const missS = (index: number): number => (trial[index]?.time ?? Number.NaN) - (reading.time ?? 0) - horizonS;
      while (missS(later) < 0 && missS(later + 1) <= -missS(later)) later++;
      const future =
        reading.future_skin ?? (Math.abs(missS(later)) <= SLACK_SHARE * horizonS ? trial[later]?.skin : undefined);
      return future === undefined ? [] : [{ ...reading, future_skin: future, isDanger: future > thresholdDegC }];
    });
    return [...groupBy(settled, ({ time = 0 }) => Math.floor((time - (trial[0]?.time ?? 0)) / horizonS)).values()];
  });
}
