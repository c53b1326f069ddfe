import { mean, standardDeviation } from "simple-statistics";
import type { Plot, Series, XY } from "../../../../core/plot.ts";
import { forceAt } from "./bouts.ts";
import type { Stride } from "./events.ts";

const STEPS = 50;

/** The mean and the deviation of the force over the strides, at even steps through the gait cycle. */
function cycleOf(strides: readonly Stride[]): { mean: number; deviation: number }[] {
  return Array.from({ length: STEPS + 1 }, (_, step) => {
    const forces = strides.map(({ bout, fromS, toS }) => forceAt(bout, fromS + ((toS - fromS) * step) / STEPS));
    return { mean: mean(forces), deviation: standardDeviation(forces) };
  });
}

/** The coefficient of variation of the stride's shape, in %: the root of the mean variance, over the mean force. */
export function shapeVariation(strides: readonly Stride[]): number {
  const cycle = cycleOf(strides).slice(0, STEPS);
  return (100 * Math.sqrt(mean(cycle.map(({ deviation }) => deviation ** 2)))) / mean(cycle.map((at) => at.mean));
}

/** Each curve is scaled to its own peak, because an insole has no unit. */
function curve(name: string, strides: readonly Stride[], deviations: number): Series {
  const cycle = cycleOf(strides);
  const peak = Math.max(...cycle.map((at) => at.mean));
  const points = cycle.map(
    (at, step): XY => [(100 * step) / STEPS, (100 * (at.mean + deviations * at.deviation)) / peak],
  );
  return { name, style: deviations === 0 ? "line" : "dots", points };
}

/** A strip for each instrument, with a curve for each speed. */
export function cyclesPlot(
  instruments: readonly [name: string, speeds: readonly [string, readonly Stride[]][]][],
): Plot {
  const strips = instruments.map(([name, speeds]) => ({
    y: { name, unit: "%" },
    series: speeds.flatMap(([speed, strides]) =>
      strides.length > 0 ? [curve(speed.replace(/^treadmill /, ""), strides, 0)] : [],
    ),
  }));
  const title = "Mean gait cycle by speed, as a share of its peak";
  return { type: "strips", title, x: { name: "gait cycle", unit: "%" }, strips };
}

export function cyclePlot(insole: readonly Stride[], plate: readonly Stride[]): Plot {
  const [above, below] = [curve("± 1 deviation", insole, 1), curve("", insole, -1)];
  return {
    type: "xy",
    title: "Mean gait cycle",
    x: { name: "gait cycle", unit: "%" },
    y: { name: "force, of its peak", unit: "%" },
    series: [
      curve("insole", insole, 0),
      { ...above, points: [...above.points, ...below.points] },
      ...(plate.length > 0 ? [curve("force plate", plate, 0)] : []),
    ],
  };
}
