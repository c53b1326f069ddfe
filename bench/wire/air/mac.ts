/** The MAC header of IEEE 802.15.4, in its 2003, 2006 and 2015 forms. */
import { CHECKSUMS, type Seal, sealOf } from "../checksums.ts";

export const FCS16: Seal = sealOf(CHECKSUMS["crc16-kermit"], "little");
export const FCS32: Seal = sealOf(CHECKSUMS.crc32, "little");

const TYPES = ["beacon", "data", "ack", "command"] as const;

export interface MacHeader {
  readonly type: (typeof TYPES)[number] | "other";
  readonly sequence: number | undefined;
  readonly pan: number | undefined;
  /** A short address in decimal, like any numeric node; an extended one as 00:12:4b:00:06:0d:97:f5. */
  readonly source: string | undefined;
  readonly destination: string | undefined;
  /** Where the addresses end. */
  readonly size: number;
}

const SECURED = 0x0008;
const PAN_COMPRESSED = 0x0040;
const NO_SEQUENCE = 0x0100;
const HAS_ELEMENTS = 0x0200;
const VERSION_2015 = 2;
const EXTENDED = 8;
const ADDRESS_SIZES = [0, undefined, 2, EXTENDED];
const NOTHING = Buffer.alloc(0);

const OTHER: MacHeader = {
  type: "other",
  sequence: undefined,
  pan: undefined,
  source: undefined,
  destination: undefined,
  size: 0,
};

const word = (bytes: Buffer, at: number): number => (bytes[at] as number) | ((bytes[at + 1] as number) << 8);
const versionOf = (control: number): number => (control >> 12) & 3;

/** A network has few addresses and many frames, so each is spelled once. The key is the lower half. */
const spelled = new Map<number, { upper: number; text: string }>();
const MAX_SPELLED = 4096;

function address(bytes: Buffer, at: number, size: number): string | undefined {
  if (size !== EXTENDED) return size === 0 ? undefined : String(word(bytes, at));
  const lower = bytes.readInt32LE(at);
  const upper = bytes.readInt32LE(at + 4);
  const known = spelled.get(lower);
  if (known?.upper === upper) return known.text;
  const text = Array.from(bytes.subarray(at, at + size), (byte) => byte.toString(16).padStart(2, "0"))
    .reverse()
    .join(":");
  if (spelled.size === MAX_SPELLED) spelled.clear();
  spelled.set(lower, { upper, text });
  return text;
}

/** Reads the header of a frame that has no FCS. Undefined if it is not a valid one. */
export function macHeader(bytes: Buffer): MacHeader | undefined {
  if (bytes.length < 2) return undefined;
  const control = word(bytes, 0);
  const type = TYPES[control & 7];
  if (type === undefined) return OTHER;
  const destinationSize = ADDRESS_SIZES[(control >> 10) & 3];
  const sourceSize = ADDRESS_SIZES[control >> 14];
  if (destinationSize === undefined || sourceSize === undefined || versionOf(control) > VERSION_2015) return undefined;
  const isNew = versionOf(control) === VERSION_2015;
  const isCompressed = (control & PAN_COMPRESSED) !== 0;
  const hasBoth = destinationSize > 0 && sourceSize > 0;
  let hasDestinationPan = destinationSize > 0;
  let hasSourcePan = sourceSize > 0 && !isCompressed;
  if (!isNew && isCompressed && !hasBoth) return undefined;
  // The 2015 standard gave the compression bit a meaning for each pair of address modes.
  if (isNew && (!hasBoth || (destinationSize === EXTENDED && sourceSize === EXTENDED))) {
    hasDestinationPan = destinationSize > 0 ? !isCompressed : sourceSize === 0 && isCompressed;
    hasSourcePan &&= destinationSize === 0;
  }
  const hasSequence = !(isNew && control & NO_SEQUENCE);
  const panAt = hasSequence ? 3 : 2;
  const destinationAt = panAt + (hasDestinationPan ? 2 : 0);
  const sourceAt = destinationAt + destinationSize + (hasSourcePan ? 2 : 0);
  const size = sourceAt + sourceSize;
  if (size > bytes.length) return undefined;
  return {
    type,
    sequence: hasSequence ? bytes[2] : undefined,
    pan: hasDestinationPan || hasSourcePan ? word(bytes, panAt) : undefined,
    source: address(bytes, sourceAt, sourceSize),
    destination: address(bytes, destinationAt, destinationSize),
    size,
  };
}

/** Where the information elements that start at `start` end. */
function afterElements(bytes: Buffer, start: number, end: number): number {
  const [PAYLOAD_ELEMENTS_FOLLOW, PAYLOAD_FOLLOWS, LAST_GROUP] = [0x7e, 0x7f, 0xf];
  let isInHeader = true;
  for (let at = start; at + 2 <= end; ) {
    const descriptor = word(bytes, at);
    const id: number = isInHeader ? (descriptor >> 7) & 0xff : (descriptor >> 11) & 0xf;
    at += 2 + (descriptor & (isInHeader ? 0x7f : 0x7ff));
    if (id === (isInHeader ? PAYLOAD_FOLLOWS : LAST_GROUP)) return at;
    isInHeader &&= id !== PAYLOAD_ELEMENTS_FOLLOW;
  }
  return end;
}

/** What a data frame carries. It is empty for other frames, and where it is encrypted. */
export function macPayload(bytes: Buffer, { type, size }: MacHeader): Buffer {
  if (type !== "data") return NOTHING;
  const control = word(bytes, 0);
  const isNew = versionOf(control) === VERSION_2015;
  let start = size;
  let end = bytes.length;
  if (control & SECURED) {
    const security = bytes[start];
    if (security === undefined || versionOf(control) === 0 || security & 0x04) return NOTHING;
    const counterSize = isNew && security & 0x20 ? 0 : 4;
    start += 1 + counterSize + ([0, 1, 5, 9][(security >> 3) & 3] as number);
    end -= [0, 4, 8, 16][security & 3] as number;
  }
  if (isNew && control & HAS_ELEMENTS) start = afterElements(bytes, start, end);
  return start < end ? bytes.subarray(start, end) : NOTHING;
}
