/** Numbers the packets of a stream that has a time and a rate, and no counter. */
import { type AnyRecord, type Layout, wrapped } from "../core/records.ts";
import type { RecordSink } from "./decoder.ts";
import { MAX_NODES } from "./log/names.ts";

/** How far a step may lie from a whole number of periods. A long step also carries the error of the rate. */
const [MAX_JITTER, MAX_RATE_ERROR] = [0.25, 0.02];

const numbered = new WeakSet<Layout>();

export const isNumbered = (layout: Layout): boolean => numbered.has(layout);

export const isWholeStep = (periods: number): boolean =>
  Math.abs(periods - Math.round(periods)) <= MAX_JITTER + MAX_RATE_ERROR * Math.abs(periods);

/** Adds `seq` to the layout of packets that `numbering` can number. Any other layout stays as it is. */
export function withNumbers(layout: Layout): Layout {
  const { kind, fields, rateHz } = layout;
  if (kind !== "packet" || fields.includes("seq") || !fields.includes("time") || !rateHz) return layout;
  const full = { ...layout, fields: [...fields, "seq"] };
  numbered.add(full);
  return full;
}

/** Gives `seq` to the packets of those `layouts` that came from `withNumbers`, on their way to `sink`. */
export function numbering<Sink extends Pick<RecordSink, "record" | "corrupt">>(
  layouts: readonly Layout[],
  sink: Sink,
): Sink {
  if (!layouts.some((layout) => numbered.has(layout))) return sink;
  const lasts = new Map<string | undefined, { time: number; seq: number }>();
  const number = (packet: AnyRecord, time: number): number => {
    const { layout, node } = packet;
    const last = lasts.get(node);
    const periods = last ? wrapped(time - last.time, layout.wrap.time) * (layout.rateHz as number) : 0;
    // Times that are coarse or uneven leave gaps where nothing was lost, so each such step excuses one.
    if (last && (Math.round(periods) === 0 || !isWholeStep(periods))) {
      sink.corrupt(`the time moved by ${periods.toFixed(2)} periods of the rate, so it cannot number the packets`);
    }
    const seq = Math.max(0, (last?.seq ?? 0) + Math.round(periods));
    if (last || lasts.size < MAX_NODES) lasts.set(node, { time, seq });
    return seq;
  };
  const record = (made: AnyRecord): void => {
    if (!numbered.has(made.layout)) sink.record(made);
    else if (typeof made.time === "number") sink.record({ ...made, seq: number(made, made.time) });
    else sink.corrupt("time has no value");
  };
  return { ...sink, record };
}
