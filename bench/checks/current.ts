import { entry } from "../core/collections.ts";
import { supply } from "../core/kinds.ts";
import type { XY } from "../core/plot.ts";
import { isKind } from "../core/records.ts";
import { fitMean } from "../stats/fit.ts";
import type { Interval } from "../stats/interval.ts";
import { defineStoredCheck, pointsOf } from "./kit/index.ts";
import { Metered } from "./reading/series.ts";

const MAX_BLOCKS = 2 ** 16;

/** A power profiler writes 100,000 readings a second, so a long log is kept as the means of equal blocks. */
class Trace {
  count = 0;
  sum = 0;
  peak = Number.NEGATIVE_INFINITY;
  /** When each whole block began, and its mean. */
  blocks: XY[] = [];
  #size = 1;
  #open = { fromS: 0, count: 0, sum: 0 };

  add(t: number, milliamps: number): void {
    const open = this.#open;
    if (open.count++ === 0) open.fromS = t;
    open.sum += milliamps;
    this.count++;
    this.sum += milliamps;
    this.peak = Math.max(this.peak, milliamps);
    if (open.count < this.#size) return;
    this.blocks.push([open.fromS, open.sum / open.count]);
    [open.count, open.sum] = [0, 0];
    if (this.blocks.length < MAX_BLOCKS) return;
    this.blocks = this.blocks.flatMap(([fromS, mean], i, all): XY[] =>
      i % 2 ? [] : [[fromS, (mean + (all[i + 1] as XY)[1]) / 2]],
    );
    this.#size *= 2;
  }
}

/** What a board draws: from a supply that can measure it, in `record: { read: current }`, or from a profiler's log. */
export const current = defineStoredCheck({
  name: "current",
  kinds: ["supply"],
  general: true,
  measurements: {
    "current.mean": {
      title: "Mean supply current",
      causes: [
        "a solder bridge or a leaking part",
        "firmware that does not sleep",
        "an open supply contact, if it is too low",
      ],
      unit: "mA",
      meaning: "mean supply current",
      meter: "current",
    },
    "current.peak": {
      title: "Peak supply current",
      causes: ["a short circuit that comes and goes", "too much transmit power", "a missing decoupling capacitor"],
      unit: "mA",
      meaning: "highest reading of the supply current",
      meter: "current",
      extreme: "max",
    },
  },
  start({ live }) {
    const traces = new Map<string, Trace>();
    const traceOf = (node: string): Trace => entry(traces, node, () => new Trace());
    const metered = new Metered("current", { unit: "mA", usualUnit: "A" });
    return {
      record(record, t) {
        if (!live && isKind(record, supply)) traceOf(record.node).add(t, record.current);
      },
      event: (event) => metered.event(event),
      measure(node) {
        const series = metered.get(node);
        if (series) return [series.mean("current.mean"), series.extreme("current.peak", "max")];
        const { count: n, sum, peak, blocks } = traceOf(node);
        if (n === 0) return [];
        const fit = fitMean(blocks.map(([, milliamps]) => milliamps));
        const mean = blocks.length === n ? fit.mean : sum / n;
        const holding = ([low, high]: Interval): Interval => [Math.min(low, mean), Math.max(high, mean)];
        return [
          { name: "current.mean", value: mean, n, interval: (rule) => holding(fit.interval(rule)) },
          { name: "current.peak", value: peak, n },
        ];
      },
      plots(node) {
        const y = { name: "current", unit: "mA", limits: [{ of: "current.mean" }, { of: "current.peak" }] };
        if (metered.has(node)) return metered.of(node).plots("Supply current", y);
        const own = traceOf(node).blocks.filter(([t]) => !Number.isNaN(t));
        const points = pointsOf(own, ([t, milliamps]) => [t - (own[0]?.[0] ?? 0), milliamps]);
        const axes = { x: { name: "time", unit: "s" }, y };
        const series = [{ name: "current", style: "line", points } as const];
        return own.length > 1 ? [{ type: "xy", title: "Supply current", ...axes, series }] : [];
      },
    };
  },
});
