/** One board's readings of one quantity, with all that limits what they can show. */
import type { BenchEvent } from "../../core/events.ts";
import type { Plot, PlotLimit, XY } from "../../core/plot.ts";
import { factor } from "../../core/units.ts";
import { fitMean } from "../../stats/fit.ts";
import { type Estimate, missing } from "../check.ts";
import { PerNode, pointsOf } from "../kit/index.ts";

/** A mean can do without this share of its readings, if no two are lost in a row. */
const LOST_SHARE = 0.1;
/** Fewer readings cannot show their own noise. */
const FEWEST = 6;

export class Series {
  readonly times: number[] = [];
  readonly values: number[] = [];
  /** "" for a plain number. */
  unit = "";
  min = Number.POSITIVE_INFINITY;
  max = Number.NEGATIVE_INFINITY;
  /** The finest, because a reading may end in zeros by chance. */
  #step = Number.POSITIVE_INFINITY;
  /** The worst that the rig declares for any of them. */
  #accuracy: number | undefined;
  readonly #lost = { count: 0, inRow: 0, isRun: false, overloads: 0, why: undefined as string | undefined };

  add(t: number, value: number, step = 0, accuracy?: number): void {
    this.times.push(t);
    this.values.push(value);
    [this.min, this.max] = [Math.min(this.min, value), Math.max(this.max, value)];
    this.#step = Math.min(this.#step, step);
    if (accuracy !== undefined) this.#accuracy = Math.max(this.#accuracy ?? 0, accuracy);
    this.#lost.inRow = 0;
  }

  lose(isOverload: boolean, why?: string): void {
    const lost = this.#lost;
    lost.count++;
    if (++lost.inRow > 1) lost.isRun = true;
    lost.overloads += Number(isOverload);
    lost.why ??= why;
  }

  get hasAccuracy(): boolean {
    return this.#accuracy !== undefined;
  }

  /** Without a value if there was no reading. The meter cannot tell a dead board from a loose probe. */
  mean(name: string): Estimate {
    const { count, isRun, overloads } = this.#lost;
    const { n, mean, interval } = fitMean(this.values);
    const isSpoilt = isRun || overloads > 0 || count > LOST_SHARE * (n + count);
    const estimate = this.#estimate(name, mean, isSpoilt);
    const few = n > 0 && n < FEWEST ? `a mean needs ${FEWEST} readings, and ${n} came` : undefined;
    return n === 0 ? estimate : { ...estimate, interval, note: few ?? estimate.note };
  }

  /** The reading that was lost may have been the extreme one. */
  extreme(name: string, end: "min" | "max"): Estimate {
    const value = this[end];
    const estimate = this.#estimate(name, value, this.#lost.count > 0);
    return estimate.accuracy ? { ...estimate, convergence: 0, interval: () => [value, value] } : estimate;
  }

  /** `shown` turns a reading into the plot's unit. */
  plots(
    title: string,
    y: { name: string; unit: string; limits: PlotLimit[] },
    shown = (value: number) => value,
  ): Plot[] {
    const [fromS = Number.NaN] = this.times;
    if (this.values.length < 2 || Number.isNaN(fromS)) return [];
    const points = pointsOf(this.values, (value, index): XY => [(this.times[index] as number) - fromS, shown(value)]);
    return [
      { type: "xy", title, x: { name: "time", unit: "s" }, y, series: [{ name: y.name, style: "line", points }] },
    ];
  }

  #estimate(name: string, value: number, isSpoilt: boolean): Estimate {
    const n = this.values.length;
    const { count, overloads, why } = this.#lost;
    const kind = overloads > 0 ? "were out of range or missing" : "were missing";
    const lost = count > 0 ? `${count} of ${count + n} readings ${kind}${why ? ` (${why})` : ""}` : undefined;
    if (n === 0)
      return missing(name, "data", `${lost ?? "there was no reading"}. Check the probe, and that the board runs`);
    // A steady quantity gives the same rounded reading every time, so averaging does not remove that error.
    const [rounding, declared] = [this.#step / 2, this.#accuracy ?? 0];
    const isCoarse = rounding > declared && this.max - this.min < 10 * this.#step;
    return {
      name,
      value,
      n,
      accuracy: rounding + declared,
      note: isCoarse
        ? `the readings come in steps of ${Number(this.#step.toPrecision(3))} ${this.unit}`.trim()
        : undefined,
      ...(isSpoilt ? { doubt: lost } : { caveat: lost }),
    };
  }
}

/** One meter's series for each node, in the meter's own unit or else in `unit`. */
export class Metered extends PerNode<Series> {
  /** `usualUnit` is that of a reading whose meter declares none. */
  constructor(
    private readonly meter: string,
    private readonly units?: { unit: string; usualUnit: string },
  ) {
    super(() => new Series());
  }

  event(event: BenchEvent): void {
    if (!("meter" in event) || event.meter !== this.meter) return;
    const series = this.of(event.node);
    if (event.type === "no-reading") series.lose(event.isOverload, event.why);
    else {
      const { t, value, step = 0, accuracy, unit = this.units?.usualUnit ?? "" } = event;
      series.unit = this.units?.unit ?? unit;
      const by = factor(unit, series.unit);
      series.add(t, value * by, step * by, accuracy === undefined ? undefined : accuracy * by);
    }
  }
}
