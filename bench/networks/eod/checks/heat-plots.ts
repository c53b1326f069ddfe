/** The paper's figures of heat stress: the risk under each cooling (6), and against what the skin then did (7). */
import { dots, upright } from "../../../checks/kit/index.ts";
import { groupBy, unique } from "../../../core/collections.ts";
import type { Plot, Series, Strip, XY } from "../../../core/plot.ts";
import { type HeatModel, riskOf } from "./models/heat.ts";
import { outcomesOf, type Question, type Reading } from "./models/outcomes.ts";

/** A risk above this predicts danger. */
export const DANGER_PERCENT = 50;
const CURVE_STEPS = 60;
/** The model's curves reach at least this far either side of its threshold. */
const REACH_DEGC = 0.75;
const DANGER_LEVEL = [{ name: "danger", y: DANGER_PERCENT }];

/** `risk` is the board's, and `reference` the model's, both in per cent. */
export interface Sample extends Reading {
  readonly risk: number | undefined;
  readonly reference: number | undefined;
}

function knownDots(name: string, all: readonly (readonly [number, number | undefined])[]): Series[] {
  const points = all.filter((point): point is XY => point[1] !== undefined);
  return points.length > 0 ? [dots(name, points)] : [];
}

/** A strip for each cooling that was reported. The model has a curve for each activity that was, and one for any. */
function riskPlot(samples: readonly Sample[], model: HeatModel | undefined): Plot[] {
  const skins = Float64Array.from(samples, ({ skin }) => skin).sort();
  const curve = (known: HeatModel, activity: string | undefined, cooling: string | undefined): Series => {
    const from = Math.min(skins[0] as number, known.threshold_degC - REACH_DEGC);
    const to = Math.max(skins.at(-1) as number, known.threshold_degC + REACH_DEGC);
    const points = Array.from({ length: CURVE_STEPS + 1 }, (_, step): XY => {
      const skin = from + ((to - from) * step) / CURVE_STEPS;
      // Rounding can leave a risk just over 100 %, which would stretch the axis.
      return [skin, Math.min(100, 100 * riskOf(known, { skin, activity, cooling }))];
    });
    return { name: `model, ${activity ?? "any activity"}`, style: "line", points };
  };
  const strips = [...groupBy(samples, ({ cooling }) => cooling)]
    .map(
      ([cooling, own]): Strip => ({
        y: { name: cooling === undefined ? "risk" : `${cooling === "none" ? "no" : cooling} cooling`, unit: "%" },
        series: [
          ...knownDots(
            "board",
            own.map(({ skin, risk }) => [skin, risk]),
          ),
          ...(model
            ? unique([undefined, ...own.map(({ activity }) => activity)]).map((activity) =>
                curve(model, activity, cooling),
              )
            : []),
        ],
        levels: DANGER_LEVEL,
      }),
    )
    .filter(({ series }) => series.length > 0);
  return strips.length > 0
    ? [{ type: "strips", title: "Risk of heat stress", x: { name: "mean skin temperature", unit: "°C" }, strips }]
    : [];
}

/** A prediction is right at the upper right and the lower left of the two lines. */
function outcomePlot(samples: readonly Sample[], question: Question): Plot[] {
  const settled = outcomesOf(samples, question).flat();
  const who = settled.some(({ risk }) => risk !== undefined) ? "risk" : "reference";
  const pointsIf = (isRight: boolean): [number, number | undefined][] =>
    settled
      .filter((one) => ((one[who] ?? 0) > DANGER_PERCENT === one.isDanger) === isRight)
      .map((one) => [one.future_skin, one[who]]);
  const series = [...knownDots("right", pointsIf(true)), ...knownDots("wrong", pointsIf(false))];
  if (series.length === 0) return [];
  const { threshold_degC: thresholdDegC, horizon_s: horizonS } = question;
  return [
    {
      type: "xy",
      title: "Risk against what the skin then did",
      x: { name: `mean skin temperature ${horizonS} s later`, unit: "°C" },
      y: { name: who === "risk" ? "board's risk" : "model's risk", unit: "%" },
      series: [...series, upright(`${thresholdDegC} °C`, thresholdDegC)],
      levels: DANGER_LEVEL,
    },
  ];
}

export function heatPlots(samples: readonly Sample[], model: HeatModel | undefined, question: Question): Plot[] {
  return [...riskPlot(samples, model), ...outcomePlot(samples, question)];
}
