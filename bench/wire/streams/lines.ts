/** Takes a stream of text through a profile's rules, a cleaned line at a time. */
import type { AnyRecord, Layout } from "../../core/records.ts";
import type { Decoder, RecordSink } from "../decoder.ts";
import { lineFramer } from "../framing/lines.ts";
import type { Outcome } from "../rules/rule.ts";
import { droppedBy, droppedReason, Fragments } from "../text/damage.ts";
import { afterPieces, isGarbled, type Line, LineCleaner, possiblePrefixes, shapeOfPrefix } from "../text/line.ts";
import { type ClockReader, clockReader } from "../text/time.ts";

/** Where a rule puts what it makes of a line. */
export interface LineSink {
  record(record: AnyRecord): void;
  misfit(reason: string): void;
}

export interface LineRule {
  readonly layout: Layout;
  /** The rule reads a line from its first character, so that a prefix would hide the line from it. */
  readonly isAnchored: boolean;
  /** Makes the reader of one stream. */
  reader(clock: ClockReader): (line: Line, sink: LineSink) => Outcome;
}

const MAX_SHAPES_WAITING = 16;
const NOWHERE: LineSink = { record() {}, misfit() {} };

/**
 * Learns prefixes of any shape. A shape is a prefix once it has stood before two lines that a rule could read without
 * it. A stream that has shown such a line with nothing before it has no prefix to learn.
 */
function prefixLearner(rules: readonly LineRule[], cleaner: LineCleaner): (line: Line) => string | undefined {
  const waiting = new Map<string, string>();
  const fits = (body: string): boolean => {
    const line = { raw: body, text: body, cuts: [], body, stampS: undefined };
    return rules.some((rule) => rule.reader(clockReader())(line, NOWHERE) === "read");
  };
  // Gives the earlier of the two lines, which has still to be read.
  return (line) => {
    const prefix = possiblePrefixes(line).find((start) => fits(afterPieces(line.body.slice(start.length))));
    if (prefix === undefined) return undefined;
    const shape = shapeOfPrefix(prefix);
    const earlier = waiting.get(shape);
    if (waiting.delete(shape)) cleaner.learn(shape);
    else if (waiting.size < MAX_SHAPES_WAITING) waiting.set(shape, line.raw);
    return earlier;
  };
}

/** `notices` are the profile's patterns for a logger that says that it has dropped lines. */
export function lineDecoder(rules: readonly LineRule[], notices: readonly RegExp[], sink: RecordSink): Decoder {
  const cleaner = new LineCleaner();
  const fragments = new Fragments();
  const clock = clockReader();
  const readers = rules.map((rule) => rule.reader(clock));
  const anchored = rules.filter((rule) => rule.isAnchored);
  const learn = prefixLearner(anchored, cleaner);
  let mayLearn = anchored.length > 0;
  let hasLearned = false;
  let problem: string | undefined;
  const out: LineSink = {
    record: (record) => sink.record(record),
    misfit(reason) {
      problem ??= reason;
    },
  };

  const offer = (line: Line): boolean => {
    let isRead = false;
    problem = undefined;
    sink.line?.(line);
    for (let i = 0; i < readers.length; i++) {
      const outcome = (readers[i] as (typeof readers)[number])(line, out);
      if (outcome === "other" || outcome === "misfit") continue;
      if (outcome === "broken") sink.corrupt("a record of several lines was left unfinished");
      isRead = true;
      fragments.whole(i, line.body);
      if (mayLearn && !hasLearned && rules[i]?.isAnchored) mayLearn = false;
    }
    return isRead;
  };

  return lineFramer({
    corrupt: () => sink.corrupt("the line is too long"),
    frame(bytes) {
      const line = cleaner.next(bytes.toString());
      if (line.text === "" || offer(line)) return;
      const dropped = droppedBy(line.text, notices) || droppedBy(line.body, notices);
      for (let i = 0; i < dropped; i++) sink.corrupt(droppedReason(dropped));
      if (dropped > 0) return;
      const earlier = mayLearn ? learn(line) : undefined;
      if (earlier !== undefined) {
        hasLearned = true;
        offer(cleaner.next(earlier));
        if (offer(cleaner.next(line.raw))) return;
      }
      if (isGarbled(line.text)) problem ??= "it holds bytes that are not text";
      if (fragments.isLoss(line.body, problem !== undefined)) sink.corrupt(problem ?? "it is only a part of a record");
      else sink.unmatched(bytes);
    },
  });
}
