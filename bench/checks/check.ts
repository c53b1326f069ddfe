import type * as z from "zod";
import type { BenchEvent } from "../core/events.ts";
import type { Plot } from "../core/plot.ts";
import type { AnyRecord, Layout } from "../core/records.ts";
import type { Interval, Rule } from "../stats/interval.ts";
import type { BenchState } from "./bench-state.ts";

/** So many boards that go wrong together point at the bench. */
export const MANY_BOARDS = 3;

/** A measurement, declared before any run so that a limit on it can be checked and its absence noticed. */
export interface MeasurementSpec {
  /** "" for a count or a plain ratio. */
  readonly unit: string;
  /** The unit is that of the meter or field, which each estimate gives. The value may also be text. */
  readonly isOfSource?: boolean;
  /** The definition, for an engineer. */
  readonly meaning: string;
  /** What a technician calls it, in a few words that start with a capital: "Oscillator error". */
  readonly title?: string;
  /** What to suspect when a board fails it, likeliest first. Each is a short phrase: "wrong load capacitors". */
  readonly causes?: readonly string[];
  /** The record kind and fields that it is made from, as in `["sync", "adjusted"]`. A rig without them is refused. */
  readonly needs?: readonly [kind: string, ...fields: string[]] | undefined;
  /** Other kinds of record that will do in place of the one that it needs. */
  readonly or?: readonly string[];
  /** The meter that the test must read. */
  readonly meter?: string;
  /** A board that fails this may transmit over its neighbours. */
  readonly disturbs?: boolean;
  /** A neighbour that transmits over this board can spoil this. */
  readonly vulnerable?: boolean;
  /**
   * The judge keeps a board that was silent or restarted from passing. A measurement that is about those says how:
   * - `counted`: it counts lost records against the board itself, so a gap that the board came back from is no doubt.
   * - `awaited`: it times or tests the board's answer to the bench, so that answer may be silence, or come late.
   * - `provoked`: its test sets out to silence the board.
   * - `wanted`: it counts the records, so a limit with a `max` asks for silence. Otherwise as `counted`.
   * - `restarts`: it counts the restarts.
   */
  readonly silence?: "counted" | "awaited" | "provoked" | "wanted" | "restarts";
  /** The value is a share of lost packets, so a limit's `burst` applies to it. */
  readonly loss?: boolean;
  /** The part of the bench that it is measured against, which the judge checks in turn. */
  readonly against?: "master" | "attenuator" | undefined;
  /** The value is the least or the greatest so far, so a longer recording may move it outwards whatever its interval. */
  readonly extreme?: "min" | "max";
  /** The best that `count` records could show, so that a recording too short ever to pass is noticed beforehand. */
  best?(count: number, rateHz: number, rule: Rule): Interval;
  /** What `count` records of a good board usually show, to say beforehand how long a run will take. By default, `best`. */
  readonly usual?: ((count: number, rateHz: number, rule: Rule) => Interval) | undefined;
}

export interface Estimate {
  readonly name: string;
  /** Null when there is none. That never passes. */
  readonly value: number | null;
  readonly n?: number | undefined;
  /** Absent for an exact value, such as a count. */
  readonly interval?: ((rule: Rule) => Interval) | undefined;
  /** The value is uncertain by this much either way, because the data is too coarse to show less. */
  readonly resolution?: number | undefined;
  /** The error of the reference, which is added to each end of the interval and which no more data can narrow. */
  readonly accuracy?: number | undefined;
  /** The clock that the value is relative to, when the error of that clock is not declared. */
  readonly relativeTo?: string | undefined;
  /** For a measurement whose unit is that of its source. Its limit is turned into this unit. */
  readonly unit?: string | undefined;
  /** For a measurement that is text: each different text that came. */
  readonly texts?: readonly string[] | undefined;
  /** How often the `n` trials came, for a limit whose `burst` is a time. By default, `n` over the time recorded. */
  readonly rateHz?: number | undefined;
  /** If the interval ignores its rule's `times`, it narrows as n to this power: 0.5 unless given. 0 if it never narrows. */
  readonly convergence?: number | undefined;
  /** Tell apart several values of one name: who heard the link, the stretch between resets, or an axis or a class. */
  readonly receiver?: string | undefined;
  readonly segment?: number | undefined;
  readonly part?: string | undefined;
  readonly note?: string | undefined;
  /** What a reader must know about the value, whatever its verdict. */
  readonly caveat?: string | undefined;
  /** Why the value cannot be trusted to pass. It turns a pass into inconclusive. */
  readonly doubt?: string | undefined;
  /** The value accounts for every packet of a finite burst, so the silence after that burst is no lapse. */
  readonly isFinite?: boolean | undefined;
  /** With no value: the board is to blame for that, so it fails. Otherwise it is inconclusive. */
  readonly faulty?: boolean | undefined;
}

/** The known error of the clock that boards are compared with, in ppm. */
export interface ClockError {
  /** How fast it runs. */
  readonly offset?: number | undefined;
  /** How far out it may still be. */
  readonly accuracy?: number | undefined;
}

export interface BoardInfo {
  readonly name: string;
  readonly node: string;
  readonly location?: string | undefined;
  /** A known-good board. */
  readonly reference?: boolean | undefined;
}

/** How one board fared at one level of a search. `holds` goes by the value, even when the outcome is open. */
export interface Probe {
  readonly type: "probe";
  readonly node: string;
  readonly outcome: "pass" | "fail" | "inconclusive";
  readonly holds: boolean;
  readonly values: Readonly<Record<string, number | null>>;
}

export interface CheckContext<Settings = Record<string, unknown>> {
  /** True in a run, where `t` is the host's time of arrival. In a log, `t` is the record's own `time`, or NaN. */
  readonly live: boolean;
  /** The longest that a record normally takes from the air to the host. */
  readonly latencyS: number;
  readonly layouts: readonly Layout[];
  /** A log has no layouts. These are the kinds of record that its profile can give. */
  readonly mayGive?: readonly string[] | undefined;
  /** Every board of the rig, tested or not. A log has none. */
  readonly boards: readonly BoardInfo[];
  /** The bench as it is now, including what earlier tests left. */
  readonly bench: BenchState;
  /** The checks that are given the same records may keep one copy of them here, under a key that they agree on. */
  readonly shared?: Map<unknown, unknown>;
  /** What is declared about the clock that a node is compared with. */
  clockError?(node: string): ClockError | undefined;
  readonly settings: Settings;
}

/** Turns records into estimates, for all nodes at once. Pure: it sees only what a real bench could. */
export interface Check {
  /** Every record has a `node` by now. Records are shared, and must not be changed. */
  record(record: AnyRecord & { node: string }, t: number): void;
  /** In a run, this is given each record of the family's kinds, whether or not a step is recording. */
  overhear?(record: AnyRecord & { node: string }, t: number): void;
  /** Called before `context.bench` takes the event in. Every recording, and every log, has a `start` and a `stop`. */
  event?(event: BenchEvent): void;
  probe?(probe: Probe): void;
  /** A frame or a row was damaged on its way to the host. */
  corrupt?(): void;
  /**
   * May be called at any time, and changes nothing. A measurement that is left out fails the board if the board sent
   * none of the records that it needs, and is otherwise inconclusive.
   */
  measure(node: string): Estimate[];
  plots?(node: string): Plot[];
  /** Pictures of all the nodes together. */
  overview?(): Plot[];
}

export interface CheckFamily<Shape extends z.ZodRawShape = z.ZodRawShape> {
  /** The check's key under a test's `with`, and usually the first half of its measurements' names. */
  readonly name: string;
  readonly measurements: Readonly<Record<string, MeasurementSpec>>;
  /** The kinds of record that it is given. */
  readonly kinds: readonly string[];
  /** The kinds that it is given in place of those, under some settings. */
  kindsOf?(settings: z.infer<z.ZodObject<Shape>>): readonly string[] | undefined;
  /** One check for each sweep point (the default), or one for the whole test. */
  readonly scope?: "point" | "test";
  /** The check is given records between `record` steps too. */
  readonly always?: boolean;
  /** The check runs on a log, and in a test with no limits, without being asked for. */
  readonly general?: boolean;
  /** Each must have a default or be optional. */
  readonly settings?: Shape;
  /** The settings that name a file. The check gets the file's text, and the journal keeps it. */
  readonly files?: readonly string[];
  /** For a measurement that can be made in several ways: what differs from its spec, given the records at hand. */
  sourceOf?(
    name: string,
    settings: z.infer<z.ZodObject<Shape>>,
    layouts: readonly Layout[],
  ): Partial<MeasurementSpec> | undefined;
  /** May throw an InputError about its settings; it is tried once before any hardware is touched. */
  start(context: CheckContext<z.infer<z.ZodObject<Shape>>>): Check;
}

export function defineCheck<Shape extends z.ZodRawShape>(family: CheckFamily<Shape>): CheckFamily<Shape> {
  return family;
}

/** An estimate with no value, and why. */
export function missing(name: string, blame: "board" | "data", note: string): Estimate {
  return { name, value: null, faulty: blame === "board", note };
}
