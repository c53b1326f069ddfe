import { type Estimate, missing } from "../../../checks/check.ts";
import {
  defineStoredCheck,
  fitPoints,
  largest,
  lineThrough,
  residualOf,
  Spells,
  withMadeTimes,
} from "../../../checks/kit/index.ts";
import type { Plot, XY } from "../../../core/plot.ts";
import { heat } from "../kinds.ts";

const TREND_S = 20;
const FEWEST_POINTS = 6;
/** With less of a trend than this over the silence, a frozen value would look extrapolated. */
const TELLING_DEGC = 0.2;
/** A working suit sends a temperature within this time. */
const SURELY_DUE_S = 6;

/** Compares each sample with the thermometer's readings on either side of it. Both are in order of time. */
function skinError(samples: readonly XY[], truth: readonly XY[]): Estimate[] {
  let next = 1;
  const errors = samples.flatMap(([atS, degC]) => {
    while ((truth[next]?.[0] ?? atS) < atS) next++;
    const [before, after] = [truth[next - 1], truth[next]];
    if (!before || !after || atS < before[0] || after[0] === before[0]) return [];
    return [degC - before[1] - ((after[1] - before[1]) * (atS - before[0])) / (after[0] - before[0])];
  });
  return errors.length > 0 ? [{ name: "heat.skin_error", value: largest(errors), n: errors.length }] : [];
}

function extrapolationError(samples: readonly XY[], [fromS, toS]: XY): Estimate {
  const name = "heat.extrapolation_error";
  const before = samples.filter(([atS]) => atS >= fromS - TREND_S && atS < fromS);
  const during = samples.filter(([atS]) => atS >= fromS && atS <= toS);
  if (before.length < FEWEST_POINTS) return missing(name, "data", "too few samples came before the silence");
  if (during.length === 0) {
    return missing(name, toS - fromS > SURELY_DUE_S ? "board" : "data", "no temperature came during the silence");
  }
  const trend = fitPoints(before);
  const isFlat = Math.abs(trend.slope) * ((during.at(-1)?.[0] ?? fromS) - fromS) < TELLING_DEGC;
  return {
    name,
    value: largest(during.map(([atS, degC]) => residualOf(trend, atS, degC))),
    n: during.length,
    doubt: isFlat ? "the temperature was too steady to tell extrapolating from holding" : undefined,
  };
}

export function temperaturePlot(lines: Readonly<Record<string, readonly XY[]>>): Plot & { type: "xy" } {
  const drawn = Object.entries(lines).filter(([, points]) => points.length > 0);
  const fromS = Math.min(...drawn.map(([, points]) => points[0]?.[0] as number));
  const series = drawn.map(([name, points]) => lineThrough(name, points, ([t, degC]) => [t - fromS, degC]));
  const axes = { x: { name: "time", unit: "s" }, y: { name: "temperature", unit: "°C" } };
  return { type: "xy", title: "Mean skin temperature", ...axes, series };
}

/** The suit's estimate of mean skin temperature, when a sensor or the acquisition nodes fail. */
export const skin = defineStoredCheck({
  name: "suit_skin",
  kinds: ["heat"],
  measurements: {
    "heat.skin_error": {
      title: "Skin temperature error",
      causes: [
        "a skin sensor that is dead, or off the manikin",
        "firmware that does not fall back on the other sensor of a pair",
        "values overwritten in the buffer, after an outage",
      ],
      unit: "degC",
      meaning: "largest distance of the board's mean skin temperature from the thermometer",
      needs: ["heat"],
      meter: "thermometer",
    },
    "heat.extrapolation_error": {
      title: "Extrapolation error",
      causes: ["firmware that holds the last value"],
      unit: "degC",
      meaning: "largest distance from the line of the last 20 s, while `acquisition` is off",
      needs: ["heat"],
    },
  },
  start({ bench, keep, readings }) {
    const boards = keep(heat, (record, t) => ({ record, t }));
    const silences = new Spells();
    const samplesOf = (node: string): XY[] =>
      withMadeTimes(boards.of(node))
        .map(({ madeS, record }): XY => [madeS, record.skin])
        .sort(([a], [b]) => a - b);
    return {
      event(event) {
        if (event.type !== "stimulus" || event.name !== "acquisition") return;
        for (const node of event.nodes) {
          if (event.value === "off") silences.begin(node, event.t);
          else silences.end(node, event.from);
        }
      },
      measure(node) {
        const [samples, silence] = [samplesOf(node), silences.get(node)];
        if (samples.length === 0) return [];
        const extrapolated = silence
          ? extrapolationError(samples, [silence.fromS, silence.toS ?? bench.now])
          : missing("heat.extrapolation_error", "data", "the test does not set `acquisition` to off");
        return [...skinError(samples, readings("thermometer", node)), extrapolated];
      },
      plots: (node) =>
        boards.has(node)
          ? [temperaturePlot({ board: samplesOf(node), thermometer: readings("thermometer", node) })]
          : [],
    };
  },
});
