/** The shape of `result.json`. Outside scripts are written against it: add keys, and never change one. */

import { constants } from "node:os";
import type { Range } from "../config/limits.ts";
import type { Tags } from "../config/tags.ts";
import type { Point } from "../core/events.ts";
import type { Plot } from "../core/plot.ts";
import type { Shard } from "./journal/entries.ts";

export const RESULT_FORMAT = 1;

/** A note holds these words for a silent board. Reports know such a board by them, in stored results too. */
export const NEVER_HEARD_NOTE = "was never heard since it was switched on";

export type Judgement = "pass" | "fail" | "inconclusive";
export type Verdict = Judgement | "error" | "aborted" | "info";

export interface Measurement {
  test: string;
  board: string;
  point?: Point | undefined;
  name: string;
  /** The measurement's plain name, where its check gives one. */
  title?: string | undefined;
  receiver?: string | undefined;
  /** The name of the board that `receiver` is the node of. */
  heard_by?: string | undefined;
  segment?: number | undefined;
  part?: string | undefined;
  value: number | null;
  unit: string;
  /** Null stands for no bound on that side. */
  interval?: readonly [number | null, number | null] | undefined;
  /** How much of each half of the interval is the reference's own error, which more data cannot narrow. */
  accuracy?: number | undefined;
  /** The clock that a drift is relative to, when the error of that clock was not declared. */
  relative_to?: string | undefined;
  /** A reading that is text. `value` is then 1 if it is as its limit says, and otherwise 0. */
  text?: string | undefined;
  n?: number | undefined;
  /** `error` when it failed while the rig was in doubt. */
  verdict: Judgement | "info" | "error";
  limit?: (Range & { warn?: Range | undefined; text?: string | undefined }) | undefined;
  /** In percent. "none" when the value alone was judged. */
  confidence?: number | "none" | undefined;
  /** The mean length of loss bursts, in packets, that the interval allows for. */
  burst?: number | undefined;
  /** The interval holds however often it was looked at. */
  sequential?: true | undefined;
  marginal?: true | undefined;
  /** In a test with `retries`: chance may be why it did not pass, so it may be measured again. */
  retryable?: true | undefined;
  /** 2 for a first retry, and so on. */
  attempt?: number | undefined;
  /** About how large `n` would have to be to settle an inconclusive verdict. */
  n_needed?: number | undefined;
  requirement?: string | undefined;
  /** Seconds of recording behind it. */
  after_s?: number | undefined;
  note?: string | undefined;
  /** On a failure: what to suspect, likeliest first. */
  causes?: readonly string[] | undefined;
  /** Shown whatever the verdict, such as that a reference model was trained on virtual data. */
  readonly caveat?: string | undefined;
}

export interface TestResult {
  name: string;
  id?: string | undefined;
  line?: number | undefined;
  verdict: Verdict | "skipped" | "not run";
  reason?: string | undefined;
  duration_s: number;
  /** The boards that it judged, and those that were switched on meanwhile. */
  boards: string[];
  powered: string[];
  /** The boards that were tested again, and the failed ones that were switched off for that. */
  retested?: { boards: string[]; without: string[] } | undefined;
  /** The boards that it left out, after a `critical` test had dropped them or too many of their neighbours. */
  not_run?: string[] | undefined;
  notes: string[];
}

export interface RequirementResult {
  id: string;
  /** The worst over the boards. `waived` is `not tested`, with the lab's consent. */
  verdict: Judgement | "error" | "not tested" | "waived";
  /** Why it was not tested, or the lab's reason for waiving it. */
  reason?: string | undefined;
  /** Where `verdict` is that of a board that fell short: the rest of the requirement was left out, for `reason`. */
  rest?: "not tested" | "waived" | undefined;
  /** The names of its tests that were skipped. */
  skipped?: string[] | undefined;
}

export interface BoardResult {
  name: string;
  id: string;
  serial?: string | undefined;
  firmware?: string | undefined;
  image?: { file: string; sha256: string } | undefined;
  reference?: boolean | undefined;
  /** The board's own tags, beside those of the run. */
  tags?: Tags | undefined;
  verdict: Verdict;
  marginal?: true | undefined;
}

export interface ReceiverResult {
  name: string;
  records: number;
  unmatched: number;
  corrupt: number;
  /** The first few frames that matched nothing. */
  samples: string[];
}

export interface Result {
  format: number;
  verdict: Verdict;
  virtual: boolean;
  /** Why the verdict is `error`, `aborted`, or inconclusive with nothing judged. */
  reason?: string | undefined;
  signal?: string | undefined;
  /** Which instruments could not be put in their safe state. */
  unsafe?: string | undefined;
  boards: BoardResult[];
  /** Each `id` in the suite. Absent under `analyze`, and from results of release 0.1.0. */
  requirements?: RequirementResult[] | undefined;
  tests: TestResult[];
  measurements: Measurement[];
  /** Earlier attempts that a retry or a retest replaced. */
  superseded?: Measurement[] | undefined;
  /** Under `analyze`: the file, and what was made of it. */
  log?: {
    path: string;
    records: number;
    unmatched: number;
    unreadable: number;
    first_unreadable_line?: number | undefined;
    notes: string[];
  };
  run?: RunInfo;
}

export interface RunInfo {
  id: string;
  version: string;
  started_at: string;
  duration_s: number;
  host: string;
  operator?: string | undefined;
  lot?: string | undefined;
  tags?: Tags | undefined;
  /** The rig's boards whose sockets were left empty. */
  empty?: readonly string[] | undefined;
  seed?: number | undefined;
  faults?: readonly string[] | undefined;
  /** Set when only some of the suite's tests were chosen, so a pass does not qualify a board. */
  partial?: true | undefined;
  only?: readonly string[] | undefined;
  shard?: Shard | undefined;
  suite: { name: string; path: string; hash: string; parameters: Readonly<Record<string, string>> };
  rig: { name: string; path: string; hash: string };
  instruments: {
    name: string;
    driver: string;
    identity?: string | undefined;
    calibrated_until?: string | undefined;
    overdue?: true | undefined;
  }[];
  receivers: ReceiverResult[];
}

/** A plot and what it is of. With no board, it shows them all. */
export interface Figure {
  readonly test: string;
  readonly board?: string | undefined;
  readonly plot: Plot;
}

/** What reports are made from. */
export interface Findings {
  readonly result: Result;
  readonly figures: readonly Figure[];
}

export function exitCodeOf({ verdict, signal }: Pick<Result, "verdict" | "signal">): number {
  if (verdict === "aborted") return 128 + (constants.signals[signal as NodeJS.Signals] ?? constants.signals.SIGKILL);
  return { pass: 0, info: 0, fail: 1, error: 3, inconclusive: 4 }[verdict];
}
