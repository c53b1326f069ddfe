/** Cuts a stream into rows: the bytes of a frame on the left, and what a profile made of them on the right. */
import type { AnyRecord, Kinds } from "../../../core/records.ts";
import { tidy } from "../../../core/units.ts";
import { printable } from "../../../reports/words.ts";
import type { Profile } from "../../../wire/profile.ts";

const [TAB, LF, CR] = [0x09, 0x0a, 0x0d];
const ESCAPES: Readonly<Record<string, string>> = { "\t": "\\t", "\n": "\\n", "\r": "\\r", "\\": "\\\\" };
const DUMP_BYTES = 16;
/** Bytes that make no frame are shown once this many have gathered. */
const MOST_HELD = 512;

export function isTextByte(byte: number): boolean {
  return (byte >= 0x20 && byte < 0x7f) || byte === TAB || byte === LF || byte === CR;
}

/** Only printable ASCII comes out, so a device cannot steer the terminal. */
export function shown(bytes: Uint8Array, asHex: boolean): string {
  const buffer = Buffer.from(bytes);
  if (asHex) return buffer.toString("hex").replace(/..(?!$)/g, "$& ");
  return buffer
    .toString("latin1")
    .replace(/[^ -~]|\\/g, (one) => ESCAPES[one] ?? `\\x${one.charCodeAt(0).toString(16).padStart(2, "0")}`);
}

export type Row = (raw: string, decoded: string) => void;

export interface View {
  push(bytes: Buffer): void;
  /** Shows the bytes that are still waiting for the end of their frame. */
  flush(): void;
}

/** With no profile, text goes by the line, and anything else is dumped in hexadecimal beside its characters. */
export function plainView(row: Row): View {
  let held: number[] = [];
  let isText = true;
  const flush = (): void => {
    const bytes = Buffer.from(held);
    if (held.length > 0) row(shown(bytes, !isText), isText ? "" : bytes.toString("latin1").replace(/[^ -~]/g, "."));
    [held, isText] = [[], true];
  };
  return {
    flush,
    push(bytes) {
      for (const byte of bytes) {
        if (isText && held.at(-1) === CR && byte !== LF) flush();
        held.push(byte);
        isText &&= isTextByte(byte);
        if (isText ? byte === LF || held.length >= MOST_HELD : held.length >= DUMP_BYTES) flush();
      }
    },
  };
}

function recordText({ layout, ...fields }: AnyRecord, kinds: Kinds): string {
  const pairs = Object.entries(fields).flatMap(([name, value]) => {
    const spec = kinds[layout.kind]?.fields[name];
    const unit = spec?.type === "number" ? spec.unit : (layout.units?.[name] ?? "");
    if (typeof value === "number") return `${name}=${tidy(value)} ${unit}`.trim();
    return typeof value === "string" ? `${name}=${shown(Buffer.from(value), false)}` : [];
  });
  return [layout.kind, ...pairs].join("  ");
}

/** The decoder is fed a byte at a time, so whatever it reports belongs to the bytes since its last report. */
export function decodedView(profile: Profile, settings: Readonly<Record<string, unknown>>, kinds: Kinds, row: Row) {
  const counts = { records: 0, unmatched: 0, damaged: 0 };
  let held: number[] = [];
  let lastReason: string | undefined;
  const show = (decoded: string): void => {
    const raw = shown(Uint8Array.from(held), profile.binary);
    held = [];
    row(raw, decoded);
  };
  const report = (what: keyof typeof counts, decoded: string): void => {
    counts[what]++;
    show(decoded);
  };
  const decoder = profile.decoder(
    {
      record: (record) => report("records", recordText(record, kinds)),
      unmatched(frame) {
        const why = profile.nearMiss?.(frame.toString())?.message;
        report("unmatched", `(no record matched${why ? `: ${printable(why)}` : ""})`);
      },
      corrupt(reason = "a wrong checksum or length") {
        // A logger's notice stands for several frames, and is shown once.
        if (held.length === 0 && reason === lastReason) counts.damaged++;
        else report("damaged", `(damaged: ${printable(reason)})`);
        lastReason = reason;
      },
    },
    settings,
  );
  const flush = (): void => (held.length > 0 ? show("(no whole frame yet)") : undefined);
  const push = (bytes: Buffer): void => {
    for (const [index, byte] of bytes.entries()) {
      if (profile.binary || (byte !== LF && byte !== CR)) held.push(byte);
      decoder.push(bytes.subarray(index, index + 1));
      if (held.length >= MOST_HELD) flush();
    }
  };
  return { push, flush, counts, end: () => decoder.end?.(), turn: () => decoder.turn?.() };
}

/** `place` is a time, or a place in a file. The left column wraps, so that the right one stays in line. */
export function sideBySide(place: string, raw: string, decoded: string): string {
  const width = (process.stdout.columns || 100) >= 160 ? 72 : 48;
  const [first = "", ...rest] = raw.match(new RegExp(`.{1,${width}}`, "g")) ?? [];
  const lines = [`${place.padStart(8)}  ${first.padEnd(width)} | ${decoded}`.trimEnd()];
  return [...lines, ...rest.map((part) => `${" ".repeat(10)}${part.padEnd(width)} |`)].join("\n");
}
