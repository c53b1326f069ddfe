/** The kit stores what a check is given, and the check states its measurement. */
import type * as z from "zod";
import type { BenchEvent } from "../../core/events.ts";
import type { XY } from "../../core/plot.ts";
import { type AnyRecord, isKind, type RecordKind, type RecordOf } from "../../core/records.ts";
import type { Check, CheckContext, CheckFamily } from "../check.ts";
import { Lists, PerNode } from "./nodes.ts";
import { type Recording, Timeline } from "./timeline.ts";

type Picker<Kind extends RecordKind, Item> = (record: RecordOf<Kind> & { node: string }, t: number) => Item | undefined;

/** What the kit holds for one check. The kit takes in each record and event before the check's own handlers do. */
export interface Stored {
  readonly timeline: Timeline;
  /** How many frames or rows were damaged on their way to the host. */
  damaged(): number;
  /** A meter's readings of one node, as time and value. */
  readings(meter: string, node: string): readonly XY[];
  /** Keeps what `pick` makes of each record of a kind, by node, unless that is undefined. */
  keep<Kind extends RecordKind, Item>(kind: Kind, pick: Picker<Kind, Item>): Lists<Item>;
  /** Gives each record of a kind to its node's own collector, for a check that need not keep them all. */
  collect<Kind extends RecordKind, Collector extends { add(record: RecordOf<Kind>, t: number): void }>(
    kind: Kind,
    make: () => Collector,
  ): PerNode<Collector>;
  /** The recordings so far, each with storage of its own. */
  perRecording<Own extends object>(make: () => Own): readonly (Own & Recording)[];
}

interface StoredFamily<Shape extends z.ZodRawShape> extends Omit<CheckFamily<Shape>, "start"> {
  /** `keep`, `collect` and `perRecording` are for use here, before the first record. */
  start(context: CheckContext<z.infer<z.ZodObject<Shape>>> & Stored): Partial<Check> & Pick<Check, "measure">;
}

/** As `defineCheck`, with `Stored` in the context and no handler required. */
export function defineStoredCheck<Shape extends z.ZodRawShape>(family: StoredFamily<Shape>): CheckFamily<Shape> {
  return {
    ...family,
    start(context) {
      const timeline = new Timeline(context.bench);
      const meters = new Lists<XY>();
      const onRecord: Check["record"][] = [];
      const onEvent: ((event: BenchEvent) => void)[] = [];
      let damaged = 0;
      const on = <Kind extends RecordKind>(
        kind: Kind,
        take: (record: RecordOf<Kind> & AnyRecord & { node: string }, t: number) => void,
      ): void => void onRecord.push((record, t) => isKind(record, kind) && take(record, t));

      const check = family.start({
        ...context,
        timeline,
        damaged: () => damaged,
        readings: (meter, node) => meters.of(`${meter} ${node}`),
        keep<Kind extends RecordKind, Item>(kind: Kind, pick: Picker<Kind, Item>) {
          const lists = new Lists<Item>();
          on(kind, (record, t) => {
            const item = pick(record, t);
            if (item !== undefined) lists.add(record.node, item);
          });
          return lists;
        },
        collect(kind, make) {
          const collectors = new PerNode(make);
          on(kind, (record, t) => collectors.of(record.node).add(record, t));
          return collectors;
        },
        perRecording(make) {
          const recordings: (ReturnType<typeof make> & Recording)[] = [];
          onEvent.push(({ type }) => {
            if (type === "start") recordings.push({ ...make(), ...(timeline.recordings.at(-1) as Recording) });
            if (type === "stop") Object.assign(recordings.at(-1) ?? {}, timeline.recordings.at(-1));
          });
          return recordings;
        },
      });
      return {
        ...check,
        record(record, t) {
          for (const take of onRecord) take(record, t);
          check.record?.(record, t);
        },
        event(event) {
          timeline.event(event);
          for (const take of onEvent) take(event);
          if (event.type === "reading") meters.add(`${event.meter} ${event.node}`, [event.t, event.value]);
          check.event?.(event);
        },
        corrupt() {
          damaged++;
          check.corrupt?.();
        },
      };
    },
  };
}
