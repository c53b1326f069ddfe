/** A step back of more than this is not jitter. */
const BACK_S = 1;
/** A tool may take this long after its last packet to time out and print a summary. */
const SIGN_OFF_S = 3;

/** A file that is grouped by node may still come back to one this often. */
const FEW_TURNS = 10;
/** The end of a file is this many rows for each node. */
const LAST_TURNS = 5;
/** Two nodes' own clocks may differ by this share. */
const CLOCKS_DIFFER = 500e-6;
/** A node has dropped out once it is absent from this share of the rows, and from this many of its usual turns. */
const DROPPED_OUT = { share: 0.05, turns: 20 };

/** A late record is stamped anywhere in the span so far. A clock that was reset lands in the first of this many parts. */
const SPAN_PARTS = 10;
export const looksReset = (t: number, fromS: number, toS: number): boolean => t - fromS < (toS - fromS) / SPAN_PARTS;

interface Span {
  from: number;
  to: number;
  /** The node's clock was reset or wrapped, so its first and last times say nothing. */
  isBroken: boolean;
  /** How many times the file came back to it from another node. */
  turns: number;
  lastRow: number;
}

/** When a node owed packets. `isUnsure` if the file may only have been listening to others for part of that. */
export interface Due {
  readonly fromS: number;
  readonly toS: number;
  readonly isUnsure: boolean;
}

/** A log does not say when it was started or stopped. This works that out from the times of all its nodes. */
export class LogSpans {
  /** How long the log's stamped lines went on after the last of these records. */
  tailS = 0;
  readonly #spans = new Map<string, Span>();
  #lastS = Number.NaN;
  #stepsBack = 0;
  #rows = 0;
  #isWholeSeconds = true;

  add(node: string, t: number): void {
    let span = this.#spans.get(node);
    if (!span) {
      span = { from: Number.NaN, to: Number.NaN, isBroken: false, turns: 0, lastRow: -1 };
      this.#spans.set(node, span);
    }
    if (span.lastRow < this.#rows) span.turns++;
    span.lastRow = ++this.#rows;
    if (Number.isNaN(t)) return;
    if (t < this.#lastS - BACK_S) this.#stepsBack++;
    if (t < span.to - BACK_S && looksReset(t, span.from, span.to)) span.isBroken = true;
    this.#isWholeSeconds &&= Number.isInteger(t);
    this.#lastS = t;
    if (!(t >= span.from)) span.from = t;
    if (!(t <= span.to)) span.to = t;
  }

  /** Whether a node's rows are mixed in with those of others, as when one receiver heard them side by side. */
  #tookTurns(node: string): boolean {
    return (this.#spans.get(node)?.turns ?? 0) > FEW_TURNS;
  }

  /** For a file with no usable times: whether a node took turns with the others, and then left a good part to them. */
  dropsOut(node: string): boolean {
    const { turns = 0, lastRow = 0 } = this.#spans.get(node) ?? {};
    return (
      this.#tookTurns(node) &&
      this.#rows - lastRow > Math.max(DROPPED_OUT.share * this.#rows, (DROPPED_OUT.turns * lastRow) / turns)
    );
  }

  /** How long a node owed records after `due` ends. Of nodes that were logged one after another, only the last did. */
  overtimeS(node: string): number {
    const isOwed = !this.due(node).isUnsure || this.#spans.get(node)?.lastRow === this.#rows;
    return isOwed && this.tailS > SIGN_OFF_S ? this.tailS : 0;
  }

  due(node: string): Due {
    const own = this.#spans.get(node);
    if (!own || own.isBroken || Number.isNaN(own.to)) return { fromS: Number.NaN, toS: Number.NaN, isUnsure: false };
    const all = [...this.#spans.values()].filter((span) => !span.isBroken && span.from <= span.to);
    const roundingS = this.#isWholeSeconds ? 1 : 0;
    // A node that has rows to the very end of the file has not stopped, though its own clock may have run a little slow.
    const isThereAtEnd = this.#tookTurns(node) && this.#rows - own.lastRow <= LAST_TURNS * this.#spans.size;
    const slackS = roundingS + (isThereAtEnd ? CLOCKS_DIFFER * (own.to - own.from) : 0);
    // A file that is grouped by node steps back once a node. One that keeps doing so has a clock for each node.
    if (this.#stepsBack >= this.#spans.size) {
      const longestS = Math.max(...all.map(({ from, to }) => to - from));
      return { fromS: Number.NaN, toS: own.from + longestS - slackS, isUnsure: false };
    }
    return {
      fromS: Math.min(...all.map(({ from }) => from)) + roundingS,
      toS: Math.max(...all.map(({ to }) => to)) - slackS,
      isUnsure:
        this.#spans.size > 1 && !all.some((other) => other !== own && other.from < own.to && own.from < other.to),
    };
  }
}
