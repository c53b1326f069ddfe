import type { Plot } from "../../core/plot.ts";
import { type ClassAt, classStrip, pointsOf } from "../kit/index.ts";
import { CLASSES, classify, LYING_ABOVE_G, momentsOf } from "./rule.ts";
import type { Trace } from "./trace.ts";

/** The classes against time, under the acceleration that they come from. Recordings are drawn end to end. */
export function classPlot(traces: readonly Trace[]): Plot[] {
  const rateHz = traces[0]?.rateHz();
  const z = traces.flatMap((trace) => trace.z);
  if (z.length < 2) return [];
  const over = (of: (trace: Trace) => readonly (string | undefined)[]): ClassAt[] =>
    traces.flatMap(of).map((name, index) => [index / (rateHz ?? 1), name]);
  const byRule = (trace: Trace): (string | undefined)[] => {
    const names = new Array<string | undefined>(trace.z.length).fill(undefined);
    for (const [from, to] of trace.seconds()) names.fill(classify(momentsOf(trace.z, from, to)), from, to);
    return names;
  };
  const sources = {
    label: over(({ labels }) => labels),
    board: over(({ classes }) => classes),
    "reference rule": over(byRule),
  };
  const acceleration = {
    y: { name: "z", unit: "g" },
    series: [{ name: "z", style: "line", points: pointsOf(z, (g, index) => [index / (rateHz ?? 1), g]) }],
    levels: [{ name: "lying above", y: LYING_ABOVE_G }],
  } as const;
  const x = rateHz ? { name: "recorded time", unit: "s" } : { name: "sample" };
  return [
    {
      type: "strips",
      title: "Class against time",
      x,
      strips: [acceleration, classStrip(Object.entries(sources), CLASSES)],
    },
  ];
}
