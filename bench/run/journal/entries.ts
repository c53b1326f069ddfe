import type { BoardInfo, ClockError } from "../../checks/check.ts";
import type { Tagging } from "../../config/tags.ts";
import type { Source } from "../../core/document.ts";
import type { BenchEvent } from "../../core/events.ts";

/** Raise this, and keep reading the old one, when a change would mislead an earlier reader. */
export const JOURNAL_FORMAT = 1;

export interface Shard {
  readonly index: number;
  readonly count: number;
}

/** All that is needed to judge a run again, with none of its files at hand. */
export interface Header extends Tagging {
  readonly type: "run";
  readonly format: number;
  readonly version: string;
  readonly id: string;
  readonly startedAt: string;
  readonly host: string;
  readonly operator?: string | undefined;
  readonly lot?: string | undefined;
  /** The rig's boards whose sockets were left empty. They are not in `boards`. */
  readonly empty?: readonly string[] | undefined;
  readonly virtual: boolean;
  readonly seed?: number | undefined;
  readonly faults?: readonly string[] | undefined;
  readonly suite: Source;
  readonly parameters: Readonly<Record<string, string>>;
  readonly files: Readonly<Record<string, string>>;
  /** The names of the tests chosen by `--only` and `--shard`. Absent for a whole suite. */
  readonly selected?: readonly string[] | undefined;
  readonly only?: readonly string[] | undefined;
  readonly shard?: Shard | undefined;
  /** The requirements that the rig waives, each with its reason. */
  readonly waive?: Readonly<Record<string, string>> | undefined;
  readonly rig: { readonly name: string; readonly path: string; readonly hash: string };
  readonly boards: readonly (BoardInfo & { readonly serial?: string | undefined })[];
  readonly instruments: readonly { name: string; driver: string; calibratedUntil?: string | undefined }[];
  readonly receivers: readonly {
    name: string;
    profile: Source;
    boards: readonly string[];
    latencyS: number;
    clock?: ClockError | undefined;
    settings: Readonly<Record<string, unknown>>;
  }[];
}

/** How a run ended. `unsafe` says which instruments could not be put in their safe state afterwards. */
export type Outcome =
  | { outcome: "done" }
  | { outcome: "error"; message: string; unsafe?: string }
  | { outcome: "aborted"; signal: string; by?: string | undefined; unsafe?: string };

/** Opens one round of a test. */
export interface Opening {
  readonly name: string;
  readonly boards: readonly string[];
  /** The boards that it was to judge as well, and leaves out because a `critical` test dropped boards. */
  readonly leftOut?: readonly string[] | undefined;
  /** Marks a retry: 2 for the first. */
  readonly attempt?: number | undefined;
  /** Marks a retest, with these boards switched off. */
  readonly without?: readonly string[] | undefined;
}

export type RunEvent = { t: number } & (
  | Header
  /** Opens a further file of the journal. Only the first `keeps` entries of the file before it count. */
  | { type: "resume"; format: number; keeps: number; startedAt: string }
  | { type: "instrument"; name: string; identity?: string | undefined }
  | { type: "rx" | "tx"; port: string; bytes: Buffer }
  /** A receiver's port was opened anew, after its board was switched on. A frame that was half received is forgotten. */
  | { type: "reopen"; port: string }
  /** While a port is drained, what it sends is stale, unless it is from a board of the rig that has power. */
  | { type: "drain"; port: string; on: boolean }
  | ({ type: "test" } & Opening)
  | { type: "test-end" }
  | { type: "point-end" }
  | { type: "skip"; name: string; reason: string }
  /** The recording's time is up and a receiver is silent. What comes next may be its bytes, late. */
  | { type: "hold" }
  /** The entry tells of something done to `board`, or else to all the boards under test. */
  | { type: "note"; text: string; board?: string }
  /** A step asked something of these boards, and they did it or did not. */
  | { type: "asked"; step: string; boards: readonly string[]; met: boolean; what: string }
  | { type: "image"; board: string; file: string; sha256: string }
  | ({ type: "end" } & Outcome)
);

export type Entry = BenchEvent | RunEvent;

type Untimed<T> = T extends unknown ? Omit<T, "t"> : never;

/** Writes an entry, stamped with the run's time. */
export interface Log {
  (entry: Untimed<Entry>): void;
  /** Seconds into the run, as they are stamped. */
  now(): number;
}
