/** A scanner types as a person does, at any moment. These rules keep its text from being taken for what it is not. */
import { InputError } from "../core/errors.ts";
import { hasScannerMarks, labelsIn, type SerialPattern } from "./scanner.ts";
import { EMPTY, REST_EMPTY } from "./tray.ts";

/** A scanner that is held on a label reads it again within this time. Nobody has changed a board by then. */
const DOUBLE_READ_MS = 2000;
/** Put before an answer that would otherwise be taken for a scan. */
const AS_TYPED = "=";
const PLAIN_ANSWER = /^(?:|y|yes|n|no)$/i;
/** One word with a digit in it, as most labels are. */
const LABEL_LIKE = /^\S*\d\S*$/;
/** The words with which the manual driver asks for a number. */
const ASKS_READING = "type the reading of";

/** Notices a label that is read twice, even if the first read started a run that is already over. */
export class DoubleReads {
  #last: { text: string; atMs: number } | undefined;
  readonly #nowMs: () => number;

  constructor(nowMs = (): number => performance.now()) {
    this.#nowMs = nowMs;
  }

  /** Call this with each scan that is taken, and with nothing when one is taken back. */
  taken(text?: string): void {
    const isLabel = text !== undefined && ![EMPTY, REST_EMPTY].includes(text.trim());
    this.#last = isLabel ? { text, atMs: this.#nowMs() } : undefined;
  }

  /** What to tell the operator, if this text is the last scan once more. */
  notice(text: string): string | undefined {
    if (this.#last?.text !== text || this.#nowMs() - this.#last.atMs > DOUBLE_READ_MS) return undefined;
    this.taken(text);
    return `"${text.trim()}" was read twice, and counts once.`;
  }
}

export interface Asking {
  readonly message: string;
  /** The serial numbers of the boards under test. */
  readonly serials: readonly string[];
  readonly pattern: SerialPattern | undefined;
  /** The lines come from a script, in which a word with a digit is no accident. */
  readonly isScripted?: boolean | undefined;
}

const shapeOf = (text: string): string => text.replace(/\p{L}/gu, "A").replace(/\d/g, "9");

function looksScanned(text: string, { message, serials, pattern, isScripted }: Asking): boolean {
  if (PLAIN_ANSWER.test(text)) return false;
  if (hasScannerMarks(text) || serials.some((serial) => shapeOf(serial) === shapeOf(text))) return true;
  if (pattern && labelsIn(text, pattern).length > 0) return true;
  return !isScripted && !message.includes(ASKS_READING) && LABEL_LIKE.test(text);
}

/** The answer in what was typed at a prompt. Throws an InputError if that looks like a scan. */
export function answerIn(typed: string, asking: Asking): string {
  const text = typed.trim();
  if (text.startsWith(AS_TYPED)) return text.slice(AS_TYPED.length);
  if (!looksScanned(text, asking)) return typed;
  throw new InputError(
    `"${text}" looks like a scan, and does not answer the prompt. If it is your answer, type ${AS_TYPED} before it.`,
  );
}
