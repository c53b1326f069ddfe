/** What a barcode scanner types, and the serial number in it. */
import type { Tags } from "../config/tags.ts";
import { InputError, messageOf } from "../core/errors.ts";

const MAX_SERIAL_LENGTH = 128;
/** The AIM identifier that a scanner may put first to name the kind of code, such as ]C1 for GS1-128. */
const SYMBOLOGY = /^\][A-Za-z][\dA-Za-z]/;
/** The start of an ISO/IEC 15434 label. Its fields start with a data identifier, and S is the serial number's. */
const MANY_FIELDS = "[)>";
const CONTROL = /\p{Cc}/u;
const NOT_MID_WORD = String.raw`(?!(?<=[A-Za-z\d])[A-Za-z\d])`;
const TAG_GROUP = "tag_";

export interface SerialPattern {
  readonly written: string;
  readonly whole: RegExp;
  /** For a pattern with a `serial` group: finds it among the rest of a scan, but never in the middle of a word. */
  readonly within: RegExp | undefined;
}

export interface Label {
  readonly serial: string;
  /** From the pattern's groups named `tag_NAME`. */
  readonly tags: Tags;
}

export function serialPattern(written: string): SerialPattern {
  try {
    const { source } = new RegExp(written);
    const hasGroup = "serial" in (new RegExp(`${source}|`).exec("")?.groups ?? {});
    const within = hasGroup ? new RegExp(`${NOT_MID_WORD}(?:${source})${NOT_MID_WORD}`, "g") : undefined;
    return { written, whole: new RegExp(`^(?:${source})$`), within };
  } catch (error) {
    throw new InputError(messageOf(error));
  }
}

/** Whether the text has marks that no person types. */
export function hasScannerMarks(text: string): boolean {
  return CONTROL.test(text) || SYMBOLOGY.test(text) || text.startsWith(MANY_FIELDS);
}

const unframed = (text: string): string => text.replace(/^[\s\p{Cc}]+|[\s\p{Cc}]+$/gu, "");

/** A scan less its framing and its symbology prefix, and the serial number's own field if it has one. */
function partsOf(scan: string): { bare: string; field: string | undefined } {
  const bare = unframed(unframed(scan).replace(SYMBOLOGY, ""));
  const fields = bare.startsWith(MANY_FIELDS) ? bare.split(CONTROL).filter((field) => field.startsWith("S")) : [];
  return { bare, field: fields.length === 1 ? fields[0]?.slice(1).trim() : undefined };
}

function labelIn({ 0: all, groups = {} }: RegExpExecArray): Label {
  const tags = Object.entries(groups).flatMap(([name, value]) =>
    name.startsWith(TAG_GROUP) && value?.trim() ? [[name.slice(TAG_GROUP.length), value.trim()]] : [],
  );
  return { serial: unframed("serial" in groups ? (groups.serial ?? "") : all), tags: Object.fromEntries(tags) };
}

/** The labels that a pattern finds in a scan. More than one means that the pattern is too loose for that scan. */
export function labelsIn(scan: string, { whole, within }: SerialPattern): Label[] {
  const { bare, field } = partsOf(scan);
  const matching = (text: string | undefined): RegExpExecArray[] => {
    const match = text === undefined ? null : whole.exec(text);
    return match ? [match] : [];
  };
  // The pattern was written for what the scanner types, so the scan as it came is tried first.
  const readings = [matching(scan.trim()), matching(bare), within ? [...bare.matchAll(within)] : [], matching(field)]
    .map((matches) => [...new Map(matches.map(labelIn).map((label) => [label.serial, label])).values()])
    .filter(({ length }) => length > 0);
  return readings.find(([label, other]) => label && !other && !hasScannerMarks(label.serial)) ?? readings[0] ?? [];
}

function byPattern(scan: string, pattern: SerialPattern): Label {
  const [label, other] = labelsIn(scan, pattern);
  if (label && other)
    throw new InputError(`The pattern finds both "${label.serial}" and "${other.serial}" in this scan.`);
  if (label) return label;
  const flipped = scan.replace(/[a-z]/gi, (letter) => (letter < "a" ? letter.toLowerCase() : letter.toUpperCase()));
  const advice = labelsIn(flipped, pattern).length > 0 ? "Is Caps Lock on?" : "Scan it again.";
  throw new InputError(`"${scan.trim()}" does not match the pattern ${pattern.written}. ${advice}`);
}

/** Throws an InputError for a scan that holds no serial number. */
export function readLabel(scan: string, pattern: SerialPattern | undefined): Label {
  const { bare, field } = partsOf(scan);
  const label = pattern ? byPattern(scan, pattern) : { serial: field ?? bare, tags: {} };
  const { serial } = label;
  if (serial === "") throw new InputError("The serial number is empty.");
  if (hasScannerMarks(serial)) {
    throw new InputError(
      `"${serial}" holds more than a serial number. Pick that out with a group named serial in --serial-pattern.`,
    );
  }
  if (serial.length > MAX_SERIAL_LENGTH)
    throw new InputError(`A serial number has at most ${MAX_SERIAL_LENGTH} characters.`);
  return label;
}
