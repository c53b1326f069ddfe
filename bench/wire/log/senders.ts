/** Watches records that name no node for signs of several senders. Merged, a good board would hide a bad one's loss. */
import { entry } from "../../core/collections.ts";
import { InputError } from "../../core/errors.ts";
import { type AnyRecord, wrapped } from "../../core/records.ts";
import { excerpt } from "../../core/text.ts";
import { type Line, labelOf } from "../text/line.ts";

/** A name in the prefix counts once it has stood before this many records. */
const MIN_RECORDS = 3;
/** Prefixes with more different names than this hold a line number or the like. */
const MAX_LABELS = 256;
/** The fewest turns of the counter that are more than chance. */
const MIN_TURNS = 8;
/** Senders that count in step repeat each number. A link's retries and late packets touch fewer than this share. */
const MAX_REPEATED = 0.5;
/** Senders that count apart make the counter fall, by more than a late packet does and more often than restarts do. */
const [FAR_FALL, MAX_FALLS] = [16, 0.02];

export function severalSenders(sign: string, mend: string): string {
  return `this seems to hold several senders, and names none: ${sign}. ${mend} If it is one sender, name it with --node.`;
}

export class Senders {
  /** By kind of record, how many records each name in a prefix has had. */
  readonly #labels = new Map<string, Map<string, number>>();
  #lastSeq = Number.NaN;
  #wasRising = false;
  #rises = 0;
  #turns = 0;
  #falls = 0;

  add(record: AnyRecord, line: Line | undefined): void {
    const { layout, seq } = record;
    if (line?.cuts.length && layout.kind !== "heartbeat") {
      const counts = entry(this.#labels, layout.kind, () => new Map<string, number>());
      const label = counts.size > MAX_LABELS ? "" : labelOf(line);
      if (label !== "") counts.set(label, (counts.get(label) ?? 0) + 1);
    }
    if (layout.kind !== "packet" || typeof seq !== "number" || record.receiver !== undefined) return;
    const step = wrapped(seq - this.#lastSeq, layout.wrap.seq);
    if (step > 0) this.#rises++;
    else if (this.#wasRising) {
      this.#turns++;
      if (step < -FAR_FALL) this.#falls++;
    }
    this.#wasRising = step > 0;
    this.#lastSeq = seq;
  }

  check(path: string, hasProfile: boolean): void {
    const refuse = (sign: string, mend: string): never => {
      throw new InputError(`${path}: ${severalSenders(sign, mend)}`);
    };
    for (const counts of this.#labels.values()) {
      const [first, second] = [...counts].flatMap(([label, count]) => (count < MIN_RECORDS ? [] : excerpt(label)));
      if (second === undefined || counts.size > MAX_LABELS) continue;
      const how = hasProfile ? 'the field "node: prefix.name"' : "--column node=prefix.name";
      refuse(
        `some lines start with "${first}", and others with "${second}"`,
        `To tell them apart by that, add ${how}.`,
      );
    }
    const isMixed =
      (this.#turns >= MIN_TURNS && this.#turns > MAX_REPEATED * this.#rises) ||
      (this.#falls >= MIN_TURNS && this.#falls > MAX_FALLS * this.#rises);
    if (!isMixed) return;
    const mend = hasProfile ? 'Give the rule a "node".' : "Name the sender's column with --column node=HEADING.";
    refuse(`the counter repeats or falls back ${this.#turns} times`, mend);
  }
}
