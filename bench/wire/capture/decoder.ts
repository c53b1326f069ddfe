/** Reads an IEEE 802.15.4 capture as records. */
import { sum } from "../../core/collections.ts";
import { InputError } from "../../core/errors.ts";
import { FCS16, type MacHeader } from "../air/mac.ts";
import { hear, macPackets } from "../air/records.ts";
import type { Decoder, Profile, RecordSink } from "../decoder.ts";
import { containerReader, type Packet } from "./container.ts";
import { type Carried, type Ending, FCS_FORMS, type FcsForm, LINKS } from "./links.ts";

export { isCapture } from "./container.ts";

/** How many frames are looked at to tell an FCS from TI's metadata. */
const SAMPLE_FRAMES = 32;
const CRC_OK = 0x80;
const BROADCAST_PAN = 0xffff;
/** With more bad frames than this share, the bytes at their ends are probably not what they were taken for. */
const MOSTLY_BAD = 0.9;
const FCS_HINT =
  "Nearly every FCS is bad. If the frames have none, add --fcs none. If they end in a TI radio's metadata, add " +
  "--fcs cc2420, --fcs cc2530, or --fcs cc24xx for a level that is already in dBm. For 32 bits, add --fcs crc32.";

export interface CaptureOptions {
  /** Decodes the payloads. Without one, each frame is a packet. */
  readonly profile?: Pick<Profile, "source" | "air"> | undefined;
  readonly rateHz?: number | undefined;
  /** What ends each frame, whatever the file says. */
  readonly fcs?: FcsForm | undefined;
}

/** Each frame is in one of the counts. */
export type FrameCounts = Record<MacHeader["type"] | "badFcs" | "malformed", number>;

export interface CaptureDecoder extends Decoder {
  end(): void;
  readonly counts: Readonly<FrameCounts>;
  /** What the reader should be told about the file, once it has ended. */
  notes(): string[];
}

function refusal(name: string, linkTypes: Iterable<number>): InputError {
  const listed = [...linkTypes].join(", ");
  return new InputError(
    `${name}: link type ${listed} cannot be read, or holds no radio frames. IEEE 802.15.4 captures have 195, 215, 230 or 283, or are Linux cooked, or hold ZEP over UDP.`,
  );
}

/**
 * TI's CC24xx and CC25xx radios put the signal strength and a "CRC good" bit where the FCS was, and files do not say
 * so. About one damaged FCS in five looks like that by chance, so it takes several frames, nearly all of which do.
 */
function isTiMetadata(sample: readonly Packet[]): boolean {
  const whole = sample.filter(({ bytes, missing }) => missing === 0 && bytes.length > FCS16.size);
  const alike = whole.filter(({ bytes }) => {
    const rssiDbm = bytes.readInt8(bytes.length - 2);
    return (bytes.at(-1) as number) & CRC_OK && rssiDbm >= -110 && rssiDbm <= -2;
  });
  return alike.length >= Math.max(4, 0.75 * whole.length);
}

function describe(counts: FrameCounts): string {
  const names: Record<string, string> = { badFcs: "with a bad FCS" };
  const present = Object.entries(counts).filter(([, count]) => count > 0);
  const total = sum(Object.values(counts));
  const parts = present.map(([key, count]) => `${count} ${names[key] ?? key}`);
  return total === 0 ? "The capture holds no frames." : `Frames in the capture: ${total} (${parts.join(", ")}).`;
}

/** `name` starts each message. Frames with a bad FCS were lost on the air, so they are unmatched and not corrupt. */
export function captureDecoder(
  name: string,
  { profile, rateHz, fcs }: CaptureOptions,
  sink: RecordSink,
): CaptureDecoder {
  if (profile && !profile.air) {
    throw new InputError(
      `${name} is a capture, and ${profile.source.path} is not a profile for one: it needs "framing: pcap"`,
    );
  }
  const rules = profile?.air ?? macPackets(rateHz);
  const counts: FrameCounts = { data: 0, command: 0, beacon: 0, ack: 0, other: 0, badFcs: 0, malformed: 0 };
  const linkTypes = new Set<number>();
  const pans = new Set<number>();
  const notes: string[] = [];
  let foreignPackets = 0;
  // Where a link type leaves the frames' ending in doubt, the first frames wait here until it is known.
  let sample: Packet[] = [];
  let guess: Ending | undefined;

  const refuse = (count: "badFcs" | "malformed", bytes: Buffer): keyof FrameCounts => {
    sink.unmatched(bytes);
    return count;
  };
  /** `packet` holds the frame alone. */
  const readFrame = (
    { bytes, missing, timeS }: Packet,
    { seal, offsetDb }: Ending,
    radio?: Carried,
  ): keyof FrameCounts => {
    const end = Math.min(bytes.length, bytes.length + missing - seal.size);
    if (end <= 0) return refuse("malformed", bytes);
    let rssiDbm = radio?.rssiDbm;
    if (missing === 0 && offsetDb !== undefined) {
      if (!((bytes[end + 1] as number) & CRC_OK)) return refuse("badFcs", bytes);
      rssiDbm = bytes.readInt8(end) + offsetDb;
    } else if (missing === 0 && !seal.holds(bytes, 0, bytes.length)) return refuse("badFcs", bytes);
    const isCut = missing > seal.size;
    const frame = { bytes: bytes.subarray(0, end), timeS, rssiDbm, channel: radio?.channel, lqi: radio?.lqi, isCut };
    const header = hear(rules, frame, sink);
    if (header?.type === "data" && header.pan !== undefined && header.pan !== BROADCAST_PAN) pans.add(header.pan);
    return header?.type ?? "malformed";
  };
  const endSample = (isTi: boolean): void => {
    guess = isTi ? FCS_FORMS.cc24xx : FCS_FORMS.crc16;
    if (isTi)
      notes.push("The frames end in TI CC24xx metadata in place of an FCS. It gives their RSSI and CRC result.");
    for (const packet of sample) counts[readFrame(packet, guess)]++;
    sample = [];
  };
  const readPacket = (whole: Packet): void => {
    const carried = LINKS[whole.linkType]?.(whole.bytes);
    if (carried === "foreign") foreignPackets++;
    if (carried === "malformed") counts[refuse("malformed", whole.bytes)]++;
    if (typeof carried !== "object") return;
    const { linkType, timeS } = whole;
    const { start, end = whole.bytes.length + whole.missing } = carried;
    const bytes = whole.bytes.subarray(start, end);
    const packet = { linkType, timeS, bytes, missing: Math.max(0, end - start - bytes.length) };
    const ending = fcs ? FCS_FORMS[fcs] : (carried.ending ?? guess);
    if (ending) counts[readFrame(packet, ending, carried)]++;
    else {
      sample.push({ ...packet, bytes: Buffer.from(bytes) });
      if (FCS16.holds(bytes, 0, bytes.length)) endSample(false);
      else if (sample.length === SAMPLE_FRAMES) endSample(isTiMetadata(sample));
    }
  };

  const reader = containerReader(name, {
    link(linkType, isOnly) {
      if (isOnly && !LINKS[linkType]) throw refusal(name, [linkType]);
      linkTypes.add(linkType);
    },
    packet: readPacket,
    cutShort(offset) {
      notes.push(`The file is cut short: it ends inside the record at byte ${offset}. What came before was read.`);
      sink.corrupt();
    },
  });
  return {
    counts,
    push: reader.push,
    end() {
      reader.end();
      if (sample.length > 0) endSample(isTiMetadata(sample));
      const frames = sum(Object.values(counts));
      if (frames === 0 && foreignPackets > 0) throw refusal(name, linkTypes);
      if (foreignPackets > 0) notes.push(`${foreignPackets} packets held no radio frame, and were left out.`);
      if (counts.badFcs > MOSTLY_BAD * frames) notes.push(FCS_HINT);
      if (pans.size > 1 && !profile) {
        notes.push(`The frames belong to ${pans.size} PANs. Nodes that share a short address are counted as one.`);
      }
      const foreign = [...linkTypes].filter((linkType) => !LINKS[linkType]);
      if (foreign.length === 0) return;
      if (foreign.length === linkTypes.size) throw refusal(name, foreign);
      notes.push(`Packets of link type ${foreign.join(", ")} were left out.`);
    },
    notes: () => [describe(counts), ...notes],
  };
}
