/** A sweep has no figures of its own. These are made from its measurements. */
import { AXIS_UNITS } from "../../config/sweep.ts";
import { groupBy, unique } from "../../core/collections.ts";
import { splitQuantity } from "../../core/units.ts";
import type { Measurement } from "../../run/result.ts";
import { plainName, pointText } from "../words.ts";
import type { Drawing, Mark, SweepPlot } from "./drawing.ts";
import { isShortfall } from "./measurements.ts";

const MAX_CURVES = 6;
const MAX_MARKS = 360;
/** What is worth a plot in a sweep even when it has no limit. */
const ALWAYS = ["link.rssi", "link.per"];

/** Words such as "walking" become ticks. Quantities such as "120 bpm" become numbers, if they share a unit. */
function scaleOf(name: string, settings: (number | string)[]): { axis: SweepPlot["x"]; places: Map<unknown, number> } {
  const units = unique(settings.map((one) => (typeof one === "number" ? AXIS_UNITS[name] : splitQuantity(one)?.unit)));
  const [unit] = units;
  if (units.length === 1 && unit !== undefined) {
    return {
      axis: { name, unit },
      places: new Map(settings.map((one) => [one, splitQuantity(String(one))?.value ?? 0])),
    };
  }
  return { axis: { name, ticks: settings.map(String) }, places: new Map(settings.map((one, index) => [one, index])) };
}

/** The lowest and highest of each stretch and its first shortfall, so that no null or failure is thinned away. */
function thinned(marks: Mark[]): Mark[] {
  if (marks.length <= MAX_MARKS) return marks;
  const stretch = Math.ceil((3 * marks.length) / MAX_MARKS);
  const stretches = groupBy(marks.entries(), ([index]) => Math.floor(index / stretch));
  return [...stretches.values()].flatMap((entries) => {
    const own = entries.map(([, mark]) => mark);
    const byValue = own.toSorted((a, b) => a.y - b.y);
    const kept = [byValue[0], byValue.at(-1), own.find((mark) => mark.isShortfall)];
    return own.filter((mark) => kept.includes(mark));
  });
}

/** Curves at even steps from the first to the last, and the one with the most shortfalls. */
function spread(curves: [string, Measurement[]][]): [string, Measurement[]][] {
  if (curves.length <= MAX_CURVES) return curves;
  const shortfalls = curves.map(([, own]) => own.filter(isShortfall).length);
  const worst = shortfalls.indexOf(shortfalls.reduce((most, count) => Math.max(most, count)));
  const step = (curves.length - 1) / (MAX_CURVES - 2);
  const even = Array.from({ length: MAX_CURVES - 1 }, (_, index) => Math.round(index * step));
  return curves.filter((_, index) => index === worst || even.includes(index));
}

/** One measurement of one board, against the angle or else the axis with the most settings. */
function drawingOf(group: Measurement[]): Drawing[] {
  const first = group[0] as Measurement;
  const axes = Object.keys(first.point ?? {})
    .map((name) => ({ name, settings: unique(group.map(({ point }) => point?.[name] ?? "")) }))
    .filter(({ settings }) => settings.length > 1)
    .sort((a, b) => b.settings.length - a.settings.length);
  const along = axes.find(({ name, settings }) => name === "angle" && settings.length > 2) ?? axes[0];
  if (!along) return [];
  const { axis, places } = scaleOf(along.name, along.settings);
  const others = ({ point = {} }: Measurement): string =>
    pointText(Object.fromEntries(Object.entries(point).filter(([name]) => name !== along.name)));
  const all = [...groupBy(group, others)];
  const curves = spread(all).map(([name, own]) => {
    const marks = own.map((one) => ({
      x: places.get(one.point?.[along.name]) ?? 0,
      y: one.value as number,
      interval: one.interval,
      isShortfall: isShortfall(one),
    }));
    return { name, marks: thinned(marks.sort((a, b) => a.x - b.x)) };
  });
  const { test, board, name, unit, limit } = first;
  const title = `${plainName({ ...first, point: undefined })} against ${along.name}`;
  const remark = all.length > MAX_CURVES ? `${curves.length} of ${all.length} curves` : undefined;
  return [{ test, board, remark, plot: { type: "sweep", title, x: axis, y: { name, unit }, limit, curves } }];
}

export function sweepDrawings(measurements: readonly Measurement[]): Drawing[] {
  const swept = measurements.filter(({ point, value }) => point && value !== null);
  const judgedTests = new Set(measurements.filter(({ limit }) => limit).map(({ test }) => test));
  const wanted = swept.filter(
    ({ test, name, limit, unit }) => limit || ALWAYS.includes(name) || (!judgedTests.has(test) && unit !== ""),
  );
  const groups = groupBy(wanted, ({ test, board, name, receiver, part, segment }) =>
    JSON.stringify([test, board, name, receiver, part, segment]),
  );
  return [...groups.values()].flatMap(drawingOf);
}
