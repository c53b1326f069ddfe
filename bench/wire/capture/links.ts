/** Finds the IEEE 802.15.4 frame in a captured packet of each link type. */
import { FCS16, FCS32 } from "../air/mac.ts";
import { NO_SEAL, type Seal } from "../checksums.ts";
import { LINK_TAP, readTap } from "./tap.ts";

/** The last bytes of a frame: a checksum, or what a TI radio puts there, whose level is `offsetDb` from dBm. */
export interface Ending {
  readonly seal: Seal;
  readonly offsetDb?: number;
}

/** The two offsets are from the radios' data sheets. */
export const FCS_FORMS = {
  crc16: { seal: FCS16 },
  crc32: { seal: FCS32 },
  none: { seal: NO_SEAL },
  cc24xx: { seal: FCS16, offsetDb: 0 },
  cc2420: { seal: FCS16, offsetDb: -45 },
  cc2530: { seal: FCS16, offsetDb: -73 },
} satisfies Record<string, Ending>;

export type FcsForm = keyof typeof FCS_FORMS;

export interface Carried {
  /** Where the frame starts, and where it ends if that is not the end of the packet. */
  readonly start: number;
  readonly end?: number;
  /** Undefined where the link type has been used for several forms. */
  readonly ending: Ending | undefined;
  readonly rssiDbm?: number | undefined;
  readonly channel?: number | undefined;
  readonly lqi?: number | undefined;
}

/** "foreign" is other traffic on the same wire. */
type Unwrap = (bytes: Buffer) => Carried | "foreign" | "malformed";

const [IPV4, IPV6, VLAN, LINUX_802154, UDP] = [0x0800, 0x86dd, 0x8100, 0x00f6, 17];
const [UDP_BYTES, ZEP_MARK, ZEP_DATA] = [8, 0x4558, 1];
/** Four bytes of preamble, the start-of-frame delimiter, and the length. */
const PHY_BYTES = 6;

const u16 = (bytes: Buffer, at: number): number => (at + 2 <= bytes.length ? bytes.readUInt16BE(at) : Number.NaN);

/** The ZigBee Encapsulation Protocol, versions 1 and 2. It is known by its mark, since any port may carry it. */
function zep(bytes: Buffer, at: number): ReturnType<Unwrap> {
  const version = bytes[at + 2];
  if (u16(bytes, at) !== ZEP_MARK || !(version === 1 || (version === 2 && bytes[at + 3] === ZEP_DATA)))
    return "foreign";
  const [channelAt, start] = version === 1 ? [at + 3, at + 16] : [at + 4, at + 32];
  if (start > bytes.length) return "malformed";
  const hasCrc = bytes[channelAt + 3] !== 0;
  return {
    start,
    end: start + ((bytes[start - 1] as number) & 0x7f),
    ending: hasCrc ? FCS_FORMS.crc16 : FCS_FORMS.cc24xx,
    channel: bytes[channelAt],
    lqi: bytes[channelAt + 4],
  };
}

function ip(bytes: Buffer, at: number): ReturnType<Unwrap> {
  const first = bytes[at] ?? 0;
  if (first >> 4 === 6) return bytes[at + 6] === UDP ? zep(bytes, at + 40 + UDP_BYTES) : "foreign";
  const isWholeUdp = first >> 4 === 4 && bytes[at + 9] === UDP && (u16(bytes, at + 6) & 0x3fff) === 0;
  return isWholeUdp ? zep(bytes, at + 4 * (first & 15) + UDP_BYTES) : "foreign";
}

/** A link whose header has an EtherType at `typeAt`. */
function typed(typeAt: number, start: number): Unwrap {
  return (bytes) => {
    const type = u16(bytes, typeAt);
    if (type === VLAN && [IPV4, IPV6].includes(u16(bytes, start + 2))) return ip(bytes, start + 4);
    if (type === LINUX_802154) return { start, ending: undefined };
    return type === IPV4 || type === IPV6 ? ip(bytes, start) : "foreign";
  };
}

const [UNSURE, BARE]: Carried[] = [
  { start: 0, ending: undefined },
  { start: 0, ending: FCS_FORMS.none },
];

export const LINKS: Readonly<Record<number, Unwrap>> = {
  0: (bytes) => ip(bytes, 4),
  1: typed(12, 14),
  101: (bytes) => ip(bytes, 0),
  113: typed(14, 16),
  195: () => UNSURE as Carried,
  215: () => ({ start: PHY_BYTES, ending: undefined }),
  230: () => BARE as Carried,
  276: typed(0, 20),
  [LINK_TAP](bytes) {
    const tap = readTap(bytes);
    if (!tap) return "malformed";
    return { start: tap.size, ending: { seal: tap.fcs }, rssiDbm: tap.rssiDbm, channel: tap.channel, lqi: tap.lqi };
  },
};
