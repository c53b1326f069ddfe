/** Tells the lines that were lost between the radio and the host, so that the radio is not blamed for them. */

/** Zephyr's "--- 8 messages dropped ---", and the same in other words. Lost "packets" may be the radio's, so are not here. */
const USUAL_NOTICES = [
  /\b(\d+) (?:log )?(?:messages?|lines?) (?:were |was )?(?:dropped|discarded|suppressed)\b/i,
  /\b(?:dropped|discarded|suppressed) (\d+) (?:log )?(?:messages?|lines?)\b/i,
  /\b(?:logs?|messages?|lines?) (?:dropped|discarded|suppressed)(?::? \(?|=)(\d+)\b/i,
];
/** Zephyr's own notice stops at 9,999. */
const MAX_DROPPED = 10_000;

/** How many lines a logger says that it dropped, or 0 if this is no such notice. `own` are a profile's patterns. */
export function droppedBy(text: string, own: readonly RegExp[] = []): number {
  for (const pattern of own) {
    const found = pattern.exec(text);
    if (found) return Math.min(Math.max(1, Math.floor(Number(found.groups?.count ?? 1)) || 1), MAX_DROPPED);
  }
  const count = USUAL_NOTICES.map((pattern) => pattern.exec(text)?.[1]).find(Boolean);
  return Math.min(Number(count ?? 0), MAX_DROPPED);
}

export const droppedReason = (count: number): string =>
  `the logger says that it dropped ${count} ${count === 1 ? "line" : "lines"}`;

export const NUMBERS = /[+-]?\d[\d.]*/g;

/** A line's words and signs, which are the same from one record to the next. */
export const shapeOf = (line: string): string => line.replace(NUMBERS, "0");

/** How many lines of another thread may stand between the two parts of a split line. */
const MAX_LINES_BETWEEN = 4;
/** A shorter start of a record could be anything. */
const MIN_HEAD = 4;

function sharedHead(a: string, b: string): number {
  let length = 0;
  while (length < a.length && a[length] === b[length]) length++;
  return length;
}

function sharedTail(a: string, b: string): number {
  let length = 0;
  while (length < a.length && a.at(-1 - length) === b.at(-1 - length)) length++;
  return length;
}

/** Whether `shape` is a record's with a part cut out, or with foreign text run into it. */
function isMangled(shape: string, whole: string): boolean {
  const [head, tail] = [sharedHead(shape, whole), sharedTail(shape, whole)];
  // Lines of bare numbers look alike whatever they mean.
  if (shape === whole || !/\p{L}/u.test(whole) || head + tail < Math.min(shape.length, whole.length)) return false;
  if (shape.length < whole.length) return head === shape.length ? head >= MIN_HEAD : 2 * shape.length > whole.length;
  // Words that are set off by a space, as in "... (DUP!)" or "... crc=bad ...", make a line of another kind.
  if (tail === whole.length) return shape.at(-1 - tail) !== " ";
  return shape[head] !== " " && shape[head - 1] !== " ";
}

/** Knows the pieces of a record by the last whole line of each rule. */
export class Fragments {
  readonly #wholes: string[] = [];
  /** The shapes of the lines since the last record, any of which may hold the start of a split one. */
  #recent: { shape: string; isCounted: boolean }[] = [];

  /** Rule number `rule` has read this line. */
  whole(rule: number, body: string): void {
    this.#wholes[rule] = body;
    if (this.#recent.length > 0) this.#recent = [];
  }

  /** Whether a line that no rule read shows the loss of a record. The two parts of a split line count once. */
  isLoss(body: string, isKnownDamage: boolean): boolean {
    const shape = shapeOf(body.replace(/[+-]$/, ""));
    const wholes = this.#wholes.map(shapeOf);
    const start = this.#recent.find((earlier) =>
      wholes.some((whole) => {
        const isTail = shape !== whole && whole.endsWith(shape);
        return isTail && sharedHead(earlier.shape, whole) + shape.length >= whole.length;
      }),
    );
    if (start) {
      this.#recent = [];
      return !start.isCounted;
    }
    const isCounted = isKnownDamage || wholes.some((whole) => isMangled(shape, whole));
    this.#recent = [...this.#recent.slice(-MAX_LINES_BETWEEN), { shape, isCounted }];
    return isCounted;
  }
}
