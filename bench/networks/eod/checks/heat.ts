import { type Estimate, missing } from "../../../checks/check.ts";
import { Score } from "../../../checks/classifier/score.ts";
import { allMissing, average, defineStoredCheck } from "../../../checks/kit/index.ts";
import { groupBy, unique } from "../../../core/collections.ts";
import { oneOrMore, text } from "../../../core/schema.ts";
import { heat } from "../kinds.ts";
import { DANGER_PERCENT, heatPlots, type Sample } from "./heat-plots.ts";
import { withCaveat } from "./models/file.ts";
import { HORIZON_S, parseHeatModel, riskOf, THRESHOLD_DEGC } from "./models/heat.ts";
import { outcomesOf, sideOf } from "./models/outcomes.ts";

/** Where the model is this close to 50 %, rounding may put a good board on either side. */
const TOSS_UP_PERCENT = 5;
/** This many answers in a row count as one trial. */
const TRIAL_ANSWERS = 3;
/** Agreement says little about a board that gives a risk with a smaller share of its samples than this. */
const ENOUGH_ANSWERED_SHARE = 0.95;
/** Where both risks are this close to the same end of the scale, they would agree under any cooling. */
const SURE_PERCENT = 5;
const FEWEST_TELLING_SAMPLES = 6;
const BY_COOLING = "heat.risk_error_by_cooling";
const NO_MODEL = "it needs a model: `with: { heat: { model: FILE } }`";

function agreement(samples: readonly Sample[]): Estimate[] {
  const both = samples.flatMap(({ risk, reference }) =>
    risk === undefined || reference === undefined ? [] : [{ risk, reference }],
  );
  if (both.length === 0) return [];
  const pairs = both
    .filter(({ reference }) => Math.abs(reference - DANGER_PERCENT) > TOSS_UP_PERCENT)
    .map(({ risk, reference }) => [sideOf(reference > DANGER_PERCENT), sideOf(risk > DANGER_PERCENT)] as const);
  const score = new Score();
  for (let from = 0; from < pairs.length; from += TRIAL_ANSWERS) score.add(pairs.slice(from, from + TRIAL_ANSWERS));
  const isOneSided = new Set(pairs.map(([truth]) => truth)).size < 2;
  const lacking =
    both.length < ENOUGH_ANSWERED_SHARE * samples.length
      ? `only ${both.length} of ${samples.length} samples give a risk`
      : undefined;
  const doubt = lacking ?? (isOneSided ? "the skin temperature never took the model to both sides of 50 %" : undefined);
  const error = average(both.map(({ risk, reference }) => Math.abs(risk - reference)));
  return [
    ...score.estimate("heat.agreement").map((estimate) => ({ ...estimate, doubt })),
    { name: "heat.risk_error", value: error, n: both.length, doubt },
  ];
}

/** A mistake under one cooling would vanish in a mean over all the samples, most of which are near 0 or 100 %. */
function errorsByCooling(samples: readonly Sample[], due: readonly string[]): Estimate[] {
  const telling = samples.flatMap(({ cooling, risk, reference }) => {
    if (cooling === undefined || risk === undefined || reference === undefined) return [];
    const isSure = Math.max(risk, reference) < SURE_PERCENT || Math.min(risk, reference) > 100 - SURE_PERCENT;
    return isSure ? [] : [{ cooling, error: Math.abs(risk - reference) }];
  });
  const groups = groupBy(telling, ({ cooling }) => cooling);
  return unique([...due, ...groups.keys()]).flatMap((part) => {
    const errors = (groups.get(part) ?? []).map(({ error }) => error);
    if (errors.length >= FEWEST_TELLING_SAMPLES)
      return [{ name: BY_COOLING, part, value: average(errors), n: errors.length }];
    const why = `only ${errors.length} samples with a cooling of "${part}" had a risk from ${SURE_PERCENT} to ${100 - SURE_PERCENT} %`;
    return due.includes(part) ? [{ ...missing(BY_COOLING, "data", why), part }] : [];
  });
}

export const heatStress = defineStoredCheck({
  name: "heat",
  kinds: ["heat"],
  scope: "test",
  general: true,
  /** `coolings` are those that the test must bring about. */
  settings: { model: text.optional(), coolings: oneOrMore(text).default([]) },
  files: ["model"],
  measurements: {
    "heat.agreement": {
      title: "Heat prediction against the model",
      causes: ["firmware built from another model than the suite's", "a prediction made from old samples"],
      unit: "%",
      meaning: "the board's risk on the same side of 50 % as the model's, from the board's own inputs",
      needs: ["heat", "risk"],
    },
    "heat.risk_error": {
      title: "Error in the heat risk",
      causes: ["firmware built from another model than the suite's", "a prediction made from old samples"],
      unit: "%",
      meaning: "mean distance between the board's risk and the model's",
      needs: ["heat", "risk"],
    },
    "heat.risk_error_by_cooling": {
      title: "Error in the heat risk by cooling",
      causes: ["firmware that uses the table of another cooling", "firmware built from another model than the suite's"],
      unit: "%",
      meaning: "heat.risk_error under each cooling, but for samples at which both risks are near 0 % or near 100 %",
      needs: ["heat", "risk", "cooling"],
    },
    "heat.accuracy": {
      title: "Accuracy of heat prediction",
      causes: ["a model trained on other wearers or conditions", "skin sensors that have come loose"],
      unit: "%",
      meaning: "the board's risk against what the skin then did",
      needs: ["heat", "risk"],
    },
    "heat.reference_accuracy": {
      title: "Accuracy of the heat model",
      causes: ["a model trained on other wearers or conditions", "too little training data"],
      unit: "%",
      meaning: "the model against what the skin then did",
      needs: ["heat"],
    },
  },
  start({ keep, live, settings }) {
    const model = settings.model === undefined ? undefined : parseHeatModel(settings.model);
    const question = model ?? { horizon_s: HORIZON_S, threshold_degC: THRESHOLD_DEGC };
    const boards = keep(heat, (record, t): Sample => {
      const { time = live ? t : undefined, subject, skin, activity, cooling, future_skin, risk } = record;
      return {
        time,
        subject,
        skin,
        activity,
        cooling,
        future_skin,
        risk,
        reference: model && 100 * riskOf(model, record),
      };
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
          ? withCaveat(model, [
              ...agreement(samples),
              ...errorsByCooling(samples, settings.coolings),
              accuracy(samples, "reference", "heat.reference_accuracy"),
            ])
          : allMissing(["heat.agreement", "heat.risk_error", BY_COOLING, "heat.reference_accuracy"], "data", NO_MODEL);
        return [...byModel, accuracy(samples, "risk", "heat.accuracy")];
      },
      plots: (node) => heatPlots(boards.of(node), model, question),
    };
  },
});
