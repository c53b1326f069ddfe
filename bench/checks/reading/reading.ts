/** `reading.NAME`: any number that a meter or a board reports, and any text. Each name gets a check of its own. */
import { entry, unique } from "../../core/collections.ts";
import type { Plot } from "../../core/plot.ts";
import type { AnyRecord, Kinds } from "../../core/records.ts";
import { NO_READING, stepOf } from "../../core/samples.ts";
import { type CheckFamily, type Estimate, type MeasurementSpec, missing } from "../check.ts";
import { defineStoredCheck, PerNode } from "../kit/index.ts";
import { Metered, Series } from "./series.ts";

/** A number that came steadily has stopped, once it has been absent for this long and for this many of its periods. */
const STOPPED = { afterS: 3, periods: 8, count: 6 };
/** A text that keeps changing is remembered in this many forms. */
const MOST_TEXTS = 1000;

/** `rail` for `reading.rail` and for `reading.rail.min`. */
export function sourceName(measurement: string): string | undefined {
  return /^reading\.([^.]+)/.exec(measurement)?.[1];
}

function specsOf(source: string, more: Partial<MeasurementSpec>): Record<string, MeasurementSpec> {
  const spec = { unit: "", isOfSource: true, ...more };
  const name = `reading.${source}`;
  return {
    [name]: { ...spec, title: `Reading of ${source}`, meaning: `mean of the readings of ${source}, or its text` },
    [`${name}.min`]: { ...spec, title: `Lowest ${source}`, meaning: `lowest reading of ${source}`, extreme: "min" },
    [`${name}.max`]: { ...spec, title: `Highest ${source}`, meaning: `highest reading of ${source}`, extreme: "max" },
  };
}

function estimatesOf(name: string, series: Series): Estimate[] {
  const all = [series.mean(name), series.extreme(`${name}.min`, "min"), series.extreme(`${name}.max`, "max")];
  return all.map((estimate) => (estimate.value === null ? estimate : { ...estimate, unit: series.unit }));
}

function plotsOf(source: string, series: Series): Plot[] {
  return series.plots(`Reading of ${source}`, {
    name: source,
    unit: series.unit,
    limits: [{ of: `reading.${source}` }],
  });
}

function ofMeter(source: string): CheckFamily {
  const name = `reading.${source}`;
  return {
    name,
    kinds: [],
    measurements: specsOf(source, { meter: source }),
    start() {
      const metered = new Metered(source);
      return {
        record() {},
        event: (event) => metered.event(event),
        measure: (node) => estimatesOf(name, metered.of(node)),
        plots: (node) => plotsOf(source, metered.of(node)),
      };
    },
  };
}

/** A field's scale is its step, unless the board prints fractions of it. A whole number with no unit is exact. */
function stepIn({ layout }: AnyRecord, source: string, value: number): number {
  const scale = layout.step[source];
  const counts = value / (scale ?? 1);
  if (Math.abs(counts - Math.round(counts)) > 1e-6) return stepOf(value);
  return scale ?? (layout.units?.[source] ? stepOf(value) : 0);
}

function stoppedText({ times }: Series, source: string, untilS: number): string | undefined {
  const [firstS = Number.NaN, lastS = Number.NaN] = [times[0], times.at(-1)];
  const allowedS = Math.max(STOPPED.afterS, (STOPPED.periods * (lastS - firstS)) / (times.length - 1));
  const hasStopped = times.length >= STOPPED.count && untilS - lastS > allowedS;
  return hasStopped ? `the board gave no ${source} in the last ${(untilS - lastS).toFixed(1)} s` : undefined;
}

function ofRecords(source: string, kinds: Kinds): CheckFamily {
  const name = `reading.${source}`;
  const holders = Object.values(kinds).filter(({ fields, open }) => open || Object.hasOwn(fields, source));
  return defineStoredCheck({
    name,
    kinds: holders.map((kind) => kind.name),
    measurements: specsOf(source, { needs: ["reading", source] }),
    sourceOf(_name, _settings, layouts) {
      const holder = layouts.find(({ fields }) => fields.includes(source));
      return holder && { needs: [holder.kind, source] };
    },
    start({ bench, timeline, layouts, live }) {
      /** By node, then by the kind of record and its unit. */
      const numbers = new PerNode(() => new Map<string, Series>());
      const texts = new PerNode(() => new Set<string>());
      const isDue = layouts.some(
        ({ kind, fields, rateHz }) => fields.includes(source) && (rateHz || !kinds[kind]?.occasional),
      );
      return {
        record(record, t) {
          const { node, layout, receiver, [source]: value } = record;
          // A neighbour's report on a board is not that board's own word.
          if (receiver !== undefined && !kinds[layout.kind]?.open) return;
          if (typeof value === "string" && texts.of(node).size < MOST_TEXTS) texts.of(node).add(value);
          if (typeof value !== "number") return;
          const unit = layout.units?.[source] ?? "";
          const series = entry(numbers.of(node), `${layout.kind} ${unit}`.trim(), () => new Series());
          series.unit = unit;
          if (Math.abs(value) < NO_READING) series.add(t, value, stepIn(record, source, value));
          else series.lose(false);
        },
        measure(node) {
          const own = numbers.of(node);
          const estimates = [...own].flatMap(([part, series]) =>
            estimatesOf(name, series).map((estimate) => ({
              ...estimate,
              part: own.size > 1 ? part : undefined,
              doubt: estimate.doubt ?? stoppedText(series, source, timeline.toS),
            })),
          );
          if (estimates.length > 0) return estimates;
          // A board says what it is only once, perhaps in an earlier test.
          const earlier = bench.identities.get(node)?.[source];
          const said = texts.of(node).size === 0 && typeof earlier === "string" ? [earlier] : [...texts.of(node)];
          if (said.length > 0) return [{ name, value: 1, texts: said }];
          const why = `the board gave no ${source} during the recording`;
          return live && !isDue ? ["", ".min", ".max"].map((end) => missing(name + end, "data", why)) : [];
        },
        plots: (node) => [...numbers.of(node).values()].flatMap((series) => plotsOf(source, series)),
      };
    },
  });
}

/** A check for each reading among these names. It comes from the meter if that is among `meters`, and else from records. */
export function readingChecks(
  names: readonly string[],
  { checks, kinds }: { checks: readonly CheckFamily[]; kinds: Kinds },
  meters: readonly string[] = [],
): CheckFamily[] {
  const free = names.filter((name) => !checks.some(({ measurements }) => Object.hasOwn(measurements, name)));
  return unique(free.flatMap((name) => sourceName(name) ?? [])).map((source) =>
    meters.includes(source) ? ofMeter(source) : ofRecords(source, kinds),
  );
}

/** The readings as `list` shows them. */
export const READINGS: Readonly<Record<string, MeasurementSpec>> = specsOf("NAME", {});
