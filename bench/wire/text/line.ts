/** The one stage that cleans a line of text: for tables and profiles, live and from a file. */
import { stripVTControlCharacters } from "node:util";
import { stampReader } from "./time.ts";

export interface Line {
  readonly raw: string;
  /** The line without colours and filler bytes. */
  readonly text: string;
  /** Where each piece of its prefix ends in `text`. */
  readonly cuts: readonly number[];
  /** What follows the whole prefix. */
  readonly body: string;
  /** The time in the prefix. */
  readonly stampS: number | undefined;
}

// biome-ignore-start lint/suspicious/noControlCharactersInRegex: these are the bytes to be removed
const HAS_CONTROLS = /[\0\x07\x08\x11\x13\x1b]/;
/** These may stand anywhere, even inside a colour code. */
const XON_XOFF = /[\x11\x13]/g;
/** So may the bell. A NUL inside a line is damage, and at its ends it is padding. */
const FILLER = /\x07|^[\0\x08]+(?=[^\0\x08])|(?<=[^\0])\0+$|^\0$/g;
/** Text with control characters other than tabs and colour codes, or with broken UTF-8, was damaged on its way. */
export const isGarbled = (line: string): boolean => /[^\t\x1b\x20-\x7e\u00a0-\ufffc]/.test(line);
// biome-ignore-end lint/suspicious/noControlCharactersInRegex: as above

const DATE = String.raw`(?:\d{1,4}[-/.]\d\d?[-/.]\d{1,4}[T_,]? ?|\d\d-\d\d |(?:[A-Z][a-z]{2} ){1,2}[ \d]?\d )?`;
const CLOCK = String.raw`\d{1,4}:\d\d(?::\d\d(?:\.\d+(?:,\d{3})?|,\d+|:\d{3})?|\.\d+)(?: ?[AP]M)?(?:Z| UTC|[+-]\d\d:?\d\d)?`;

/** What is a prefix wherever it stands first: a time stamp, a logger's level and tag, or a prompt. */
const OPENERS = [
  String.raw`\[[^\]]{0,28}\d:\d\d[:.]\d[^\]]{0,24}\]:?\s*`,
  String.raw`\[ *\d+\.\d+\]:?\s*`,
  String.raw`${DATE}${CLOCK}:?\s+(?![AP]M\b|UTC|[+-]\d\d:?\d\d\b)`,
  String.raw`1\d{9}\.\d+:?\s+`,
  String.raw`(?:[EWIDV] \([\d:.]+\)|<(?:err|wrn|inf|dbg)>) (?:[\w.-]+: )?`,
  String.raw`\[(?:INFO|WARN|ERR|DBG|DEBUG)[^\]]{0,28}\]:?\s*`,
  String.raw`[\w@:~/.-]{0,24}(?:\$|>{1,3}) `,
];
/** What is a prefix only behind one of those: a tag in brackets, Cooja's mote, Android's thread and tag, or a parting sign. */
const FOLLOWERS = [
  String.raw`\[[A-Za-z][^\]]{0,32}\]:?\s*`,
  String.raw`ID:\d+\s+`,
  String.raw`\d+ +\d+ [VDIWEF] [^:]{1,32}: `,
  "[#|-] ",
];
const OPENER = new RegExp(OPENERS.join("|"), "y");
const PIECE = new RegExp([...OPENERS, ...FOLLOWERS].join("|"), "y");
const MAX_PIECES = 8;
const PIECES = new RegExp(`^(?:\\0|${PIECE.source}){1,${MAX_PIECES}}`);

const MAX_SHAPES = 8;
const MAX_PREFIX = 100;
const NO_CUTS: readonly number[] = [];

function plain(raw: string): string {
  return HAS_CONTROLS.test(raw) ? stripVTControlCharacters(raw.replace(XON_XOFF, "")).replace(FILLER, "") : raw;
}

/** A pattern for prefixes like this one. Numbers, padding, names of days and months, and words in brackets may vary. */
export function shapeOfPrefix(prefix: string): string {
  return prefix.replace(/\[[^\]]*\]|\s*\d+|\b[A-Z](?:[a-z]{2})?\b|\s+|[^\p{L}]/gu, (part) => {
    if (part.length > 1 && part.startsWith("[")) return String.raw`\[[^\]]*\]`;
    if (/\d/.test(part)) return String.raw`\s*\d+`;
    if (/^[A-Z]/.test(part)) return `[A-Za-z]{${part.length}}`;
    return /\s/.test(part) ? String.raw`\s+` : `\\${part}`;
  });
}

/** What follows a prefix of an unknown shape, less the known pieces that stand behind that. */
export const afterPieces = (rest: string): string => rest.replace(PIECES, "");

/**
 * The starts of a line's body that could be a prefix of an unknown shape, the shortest first. Bare words are a
 * sentence, and never are. None runs on into a known piece, because that may come and go, as a prompt does.
 */
export function possiblePrefixes({ body }: Line): string[] {
  const ends = [...body.slice(0, MAX_PREFIX).matchAll(/[\]>|;:,)]\s*|\s+/g)].map((end) => end.index + end[0].length);
  const starts = ends.map((end) => body.slice(0, end)).filter((start) => start !== body && /[^\p{L}\s]/u.test(start));
  const last = starts.findIndex((start) => PIECES.test(body.slice(start.length)));
  return last < 0 ? starts : starts.slice(0, last + 1);
}

/** Whether a node's name is a prefix, or has one clinging to it. Taken as a name, it would make a board of its own. */
export function holdsPrefix(name: string): boolean {
  OPENER.lastIndex = 0;
  return OPENER.test(name) || /^\D*\d[^\]>|)]*[\]>|)]\D*\d|^\[?\d+:\d\d:\d\d[.,]\d/.test(name.slice(0, MAX_PREFIX));
}

const NOT_A_NAME = new RegExp(
  String.raw`${DATE}${CLOCK}(?: \d{4})?|\d+\.\d+|\b[EWIDV] \(\d*\)?|<\w+>|\b(?:INFO|WARN|ERR|DBG|DEBUG)\w*|\S*\$ `,
  "g",
);

/** What a line's prefix says besides the time and the level, such as the mote or the port that printed it. */
export function labelOf({ text, cuts }: Line): string {
  const words = text
    .slice(0, cuts.at(-1) ?? 0)
    .replace(NOT_A_NAME, " ")
    .match(/[\p{L}\d](?:[\p{L}\d_:./-]*[\p{L}\d])?/gu);
  return words?.join(" ") ?? "";
}

/** The JSON object that ends a line, whatever stands before it. Null if it is a broken one. */
export function objectIn(text: string): object | undefined | null {
  const start = text.indexOf("{");
  if (start < 0) return undefined;
  try {
    return JSON.parse(text.slice(start));
  } catch {
    return text.includes('":') ? null : undefined;
  }
}

/** Cleans the lines of one stream, in order. */
export class LineCleaner {
  readonly #shapes: RegExp[] = [];
  readonly #readStamp = stampReader();

  /** From now on, this shape is a prefix too. Whoever reads the lines has seen it recur. */
  learn(shape: string): void {
    if (this.#shapes.length < MAX_SHAPES) this.#shapes.push(new RegExp(shape, "y"));
  }

  /** Cleans a line out of its turn, and so leaves its stamp unread. */
  peek(raw: string): Line {
    let text = plain(raw);
    let end = this.#pieceEnd(text, 0);
    if (end === 0) return { raw, text, cuts: NO_CUTS, body: text, stampS: undefined };
    const cuts: number[] = [];
    for (; end > 0 && cuts.length < MAX_PIECES; end = this.#pieceEnd(text, end)) {
      cuts.push(end);
      // A terminal stamps a line before it sees the padding that starts it.
      if (text[end] === "\0") text = text.slice(0, end) + text.slice(end).replace(/^\0+(?=[^\0])/, "");
    }
    return { raw, text, cuts, body: text.slice(cuts.at(-1)), stampS: undefined };
  }

  next(raw: string): Line {
    const line = this.peek(raw);
    return line.cuts.length === 0 ? line : { ...line, stampS: this.#readStamp(line.text.slice(0, line.cuts.at(-1))) };
  }

  /** Where the piece of a prefix that starts at `at` ends, or 0 if none starts there. */
  #pieceEnd(text: string, at: number): number {
    const usual = at === 0 ? OPENER : PIECE;
    usual.lastIndex = at;
    if (usual.test(text)) return usual.lastIndex;
    for (const shape of this.#shapes) {
      shape.lastIndex = at;
      if (shape.test(text)) return shape.lastIndex;
    }
    return 0;
  }
}
