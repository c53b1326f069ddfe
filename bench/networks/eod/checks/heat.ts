import { type Estimate, missing } from "../../../checks/check.ts";
import { Score } from "../../../checks/classifier/score.ts";
import { allMissing, defineStoredCheck, pointsOf } from "../../../checks/kit/index.ts";
import { sum } from "../../../core/collections.ts";
import type { RecordOf } from "../../../core/records.ts";
import { text } from "../../../core/schema.ts";
import { heat } from "../kinds.ts";
import { caveatOf } from "./models/file.ts";
import { HORIZON_S, parseHeatModel, riskOf, THRESHOLD_DEGC } from "./models/heat.ts";
import { outcomesOf, sideOf } from "./models/outcomes.ts";

/** A risk above this predicts danger. */
const DANGER_PERCENT = 50;
/** Where the model is this close to 50 %, rounding may put a good board on either side. */
const TOSS_UP_PERCENT = 5;
/** This many answers in a row count as one trial. */
const TRIAL = 3;
/** Agreement says little about a board that gives a risk with a smaller share of its samples than this. */
const ENOUGH_ANSWERED = 0.95;
const NO_MODEL = "it needs a model: `with: { heat: { model: FILE } }`";

/** `reference` is the model's risk, in per cent like the board's. */
type Sample = Pick<RecordOf<typeof heat>, "time" | "subject" | "skin" | "future_skin" | "risk"> & {
  reference: number | undefined;
};

function agreement(samples: readonly Sample[]): Estimate[] {
  const both = samples.flatMap(({ risk, reference }) =>
    risk === undefined || reference === undefined ? [] : [{ risk, reference }],
  );
  if (both.length === 0) return [];
  const pairs = both
    .filter(({ reference }) => Math.abs(reference - DANGER_PERCENT) > TOSS_UP_PERCENT)
    .map(({ risk, reference }) => [sideOf(reference > DANGER_PERCENT), sideOf(risk > DANGER_PERCENT)] as const);
  const score = new Score();
  for (let from = 0; from < pairs.length; from += TRIAL) score.add(pairs.slice(from, from + TRIAL));
  const isOneSided = new Set(pairs.map(([truth]) => truth)).size < 2;
  const lacking =
    both.length < ENOUGH_ANSWERED * samples.length
      ? `only ${both.length} of ${samples.length} samples give a risk`
      : undefined;
  const doubt = lacking ?? (isOneSided ? "the skin temperature never took the model to both sides of 50 %" : undefined);
  const error = sum(both.map(({ risk, reference }) => Math.abs(risk - reference))) / both.length;
  return [
    ...score.estimate("heat.agreement").map((estimate) => ({ ...estimate, doubt })),
    { name: "heat.risk_error", value: error, n: both.length, doubt },
  ];
}

export const heatStress = defineStoredCheck({
  name: "heat",
  kinds: ["heat"],
  scope: "test",
  general: true,
  settings: { model: text.optional() },
  files: ["model"],
  measurements: {
    "heat.agreement": {
      unit: "%",
      meaning: "the board's risk on the same side of 50 % as the model's, from the board's own inputs",
      needs: ["heat", "risk"],
    },
    "heat.risk_error": { unit: "%", meaning: "mean distance between those two risks", needs: ["heat", "risk"] },
    "heat.accuracy": { unit: "%", meaning: "the board's risk against what the skin then did", needs: ["heat", "risk"] },
    "heat.reference_accuracy": { unit: "%", meaning: "the model against what the skin then did", needs: ["heat"] },
  },
  start({ keep, live, settings }) {
    const model = settings.model === undefined ? undefined : parseHeatModel(settings.model);
    const question = model ?? { horizon_s: HORIZON_S, threshold_degC: THRESHOLD_DEGC };
    const boards = keep(heat, (record, t): Sample => {
      const { time = live ? t : undefined, subject, skin, future_skin, risk } = record;
      return { time, subject, skin, future_skin, risk, reference: model && 100 * riskOf(model, record) };
    });

    const accuracy = (samples: readonly Sample[], who: "risk" | "reference", name: string): Estimate => {
      const score = new Score();
      for (const group of outcomesOf(samples, question)) {
        score.add(
          group.flatMap(({ isDanger, [who]: risk }) =>
            risk === undefined ? [] : [[sideOf(isDanger), sideOf(risk > DANGER_PERCENT)] as const],
          ),
        );
      }
      return (
        score.estimate(name)[0] ?? missing(name, "data", `no prediction has a reading ${question.horizon_s} s later`)
      );
    };

    return {
      measure(node) {
        const samples = boards.get(node);
        if (!samples) return [];
        const byModel = model
          ? [...agreement(samples), accuracy(samples, "reference", "heat.reference_accuracy")].map((estimate) => ({
              ...estimate,
              caveat: caveatOf(model),
            }))
          : allMissing(["heat.agreement", "heat.risk_error", "heat.reference_accuracy"], "data", NO_MODEL);
        return [...byModel, accuracy(samples, "risk", "heat.accuracy")];
      },
      plots(node) {
        const series = Object.entries({ board: "risk", model: "reference" } as const).flatMap(([name, who]) => {
          const own = boards.of(node).filter((sample) => sample[who] !== undefined);
          own.sort((a, b) => a.skin - b.skin);
          const points = pointsOf(own, (sample) => [sample.skin, sample[who] as number]);
          return points.length > 0 ? [{ name, style: "dots", points } as const] : [];
        });
        const axes = { x: { name: "mean skin temperature", unit: "°C" }, y: { name: "risk", unit: "%" } };
        return series.length > 0 ? [{ type: "xy", title: "Risk of heat stress", ...axes, series }] : [];
      },
    };
  },
});
