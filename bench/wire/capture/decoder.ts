/** Reads an IEEE 802.15.4 capture as records. */
import { InputError } from "../../core/errors.ts";
import { FCS16, type MacHeader } from "../air/mac.ts";
import { hear, macPackets } from "../air/records.ts";
import { NO_SEAL, type Seal } from "../checksums.ts";
import type { Decoder, Profile, RecordSink } from "../decoder.ts";
import { containerReader, type Packet } from "./container.ts";
import { LINK_TAP, readTap, type Tap } from "./tap.ts";

export { isCapture } from "./container.ts";

const LINK_WITH_FCS = 195;
const LINK_WITHOUT_FCS = 230;
const LINK_TYPES = [LINK_WITH_FCS, LINK_WITHOUT_FCS, LINK_TAP];

/** How many frames are looked at to tell an FCS from TI's metadata. */
const SAMPLE_FRAMES = 32;
const CRC_OK = 0x80;
const BROADCAST_PAN = 0xffff;

export interface CaptureOptions {
  /** Decodes the payloads. Without one, each frame is a packet. */
  readonly profile?: Pick<Profile, "source" | "air"> | undefined;
  readonly rateHz?: number | undefined;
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
  return new InputError(`${name}: link type ${listed} cannot be read. IEEE 802.15.4 captures have 195, 230 or 283.`);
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
  const total = present.reduce((sum, [, count]) => sum + count, 0);
  const parts = present.map(([key, count]) => `${count} ${names[key] ?? key}`);
  return total === 0 ? "The capture holds no frames." : `Frames in the capture: ${total} (${parts.join(", ")}).`;
}

/** `name` starts each message. Frames with a bad FCS were lost on the air, so they are unmatched and not corrupt. */
export function captureDecoder(name: string, { profile, rateHz }: CaptureOptions, sink: RecordSink): CaptureDecoder {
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
  // The first frames of link type 195 wait here until it is known what their last two bytes are.
  let sample: Packet[] | undefined = [];
  let hasTiMetadata = false;

  const refuse = (count: "badFcs" | "malformed", bytes: Buffer): keyof FrameCounts => {
    sink.unmatched(bytes);
    return count;
  };
  const readFrame = ({ bytes, missing, timeS }: Packet, fcs: Seal, tap?: Tap): keyof FrameCounts => {
    const start = tap?.size ?? 0;
    const end = Math.min(bytes.length, bytes.length + missing - fcs.size);
    if (end <= start) return refuse("malformed", bytes);
    let rssiDbm = tap?.rssiDbm;
    if (missing === 0 && hasTiMetadata && !tap && fcs === FCS16) {
      if (!((bytes[end + 1] as number) & CRC_OK)) return refuse("badFcs", bytes);
      rssiDbm = bytes.readInt8(end);
    } else if (missing === 0 && !fcs.holds(bytes, start, bytes.length)) return refuse("badFcs", bytes);
    const isCut = missing > fcs.size;
    const frame = { bytes: bytes.subarray(start, end), timeS, rssiDbm, channel: tap?.channel, lqi: tap?.lqi, isCut };
    const header = hear(rules, frame, sink);
    if (header?.type === "data" && header.pan !== undefined && header.pan !== BROADCAST_PAN) pans.add(header.pan);
    return header?.type ?? "malformed";
  };
  const endSample = (isTi: boolean): void => {
    const waiting = sample ?? [];
    sample = undefined;
    hasTiMetadata = isTi;
    if (isTi)
      notes.push("The frames end in TI CC24xx metadata in place of an FCS. It gives their RSSI and CRC result.");
    for (const packet of waiting) counts[readFrame(packet, FCS16)]++;
  };
  const readPacket = (packet: Packet): void => {
    const { linkType, bytes } = packet;
    if (linkType === LINK_WITHOUT_FCS) counts[readFrame(packet, NO_SEAL)]++;
    else if (linkType === LINK_WITH_FCS && !sample) counts[readFrame(packet, FCS16)]++;
    else if (linkType === LINK_TAP) {
      const tap = readTap(bytes);
      counts[tap ? readFrame(packet, tap.fcs, tap) : refuse("malformed", bytes)]++;
    } else if (linkType === LINK_WITH_FCS && sample) {
      sample.push({ ...packet, bytes: Buffer.from(bytes) });
      if (FCS16.holds(bytes, 0, bytes.length)) endSample(false);
      else if (sample.length === SAMPLE_FRAMES) endSample(isTiMetadata(sample));
    }
  };

  const reader = containerReader(name, {
    link(linkType, isOnly) {
      if (isOnly && !LINK_TYPES.includes(linkType)) throw refusal(name, [linkType]);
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
      if (sample) endSample(isTiMetadata(sample));
      if (pans.size > 1 && !profile) {
        notes.push(`The frames belong to ${pans.size} PANs. Nodes that share a short address are counted as one.`);
      }
      const foreign = [...linkTypes].filter((linkType) => !LINK_TYPES.includes(linkType));
      if (foreign.length === 0) return;
      if (foreign.length === linkTypes.size) throw refusal(name, foreign);
      notes.push(`Packets of link type ${foreign.join(", ")} were left out.`);
    },
    notes: () => [describe(counts), ...notes],
  };
}
