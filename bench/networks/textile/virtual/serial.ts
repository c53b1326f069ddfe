/** The base station's serial protocol, as docs/networks/textile.md lays it out. */
import { type Block, type LogPage, type NodeFrame, type Order, SAMPLE_BYTES, type Sample } from "./protocol.ts";

const SYNC = Buffer.of(0xaa, 0x55);
const FIRMWARE = [1, 0, 0];

const CRC_TABLE = Uint16Array.from({ length: 256 }, (_, byte) => {
  let crc = byte << 8;
  for (let bit = 0; bit < 8; bit++) crc = crc & 0x8000 ? (crc << 1) ^ 0x1021 : crc << 1;
  return crc;
});

function crcOf(bytes: ArrayLike<number>, end: number): number {
  let crc = 0xffff;
  for (let i = SYNC.length; i < end; i++)
    crc = ((crc << 8) & 0xffff) ^ (CRC_TABLE[(crc >> 8) ^ ((bytes[i] as number) & 0xff)] as number);
  return crc;
}

/** Each number of the body gives its lowest byte. */
function framed(body: readonly number[]): Buffer {
  const end = 3 + body.length;
  const bytes = Buffer.allocUnsafe(end + 2);
  bytes.set(SYNC);
  bytes[2] = body.length;
  bytes.set(body, 3);
  bytes.writeUInt16LE(crcOf(bytes, end), end);
  return bytes;
}

const u32 = (value: number): number[] => [value, value >> 8, value >> 16, value >> 24];

function withSamples(body: number[], samples: readonly Sample[]): Buffer {
  for (const [x, y, z] of samples) body.push(x, x >> 8, y, y >> 8, z, z >> 8);
  return framed(body);
}

export function packetFrame(frame: NodeFrame, heard: { atS: number; rssiDbm: number; channel: number }): Buffer {
  const { own, softId, highest, alert, isGroupLying, polarisation } = frame;
  const body = [0x01, own.hardId, softId, highest, alert, own.seq, own.seq >> 8, ...u32(Math.floor(heard.atS * 1e4))];
  body.push(Math.round(heard.rssiDbm), heard.channel, own.activity | (Number(isGroupLying) << 2) | (polarisation << 3));
  for (const { block, rssiDbm, isCarried } of frame.entries) {
    const ageMs = Math.max(0, Math.min(0xffff, Math.round(1000 * (own.sentS - block.sentS))));
    const flags = isCarried ? 4 | block.activity : 0;
    body.push(block.hardId, block.seq, block.seq >> 8, Math.round(rssiDbm ?? 127), flags, ageMs, ageMs >> 8);
  }
  return framed(body);
}

export function samplesFrame({ hardId, activity, lastSampleMs, samples }: Block): Buffer {
  return withSamples([0x02, hardId, activity, ...u32(Math.round(lastSampleMs))], samples);
}

export function joinFrame(hardId: number, softId: number): Buffer {
  return framed([0x03, hardId, softId]);
}

export function identityFrame(hardId: number, serial: string): Buffer {
  return framed([0x04, hardId, ...FIRMWARE, ...Buffer.from(serial).subarray(0, 250)]);
}

export function pageFrame(hardId: number, { capacityBytes, count, first, firstMs, samples }: LogPage): Buffer {
  const sizes = [capacityBytes, count * SAMPLE_BYTES, count, first, Math.round(firstMs)];
  return withSamples([0x05, hardId, ...sizes.flatMap(u32)], samples);
}

export const HEARTBEAT: Buffer = framed([0x00]);

export type Command = Order | { readonly type: "identify" };

function commandOf([type, first = 0, second = 0]: Buffer): Command | undefined {
  const commands: Record<number, Command> = {
    128: { type: "identify" },
    129: { type: "alert", level: first },
    130: { type: "sleep", forS: (first + 256 * second) / 10 },
    131: { type: "diversity", isOn: first === 1 },
    132: { type: "channel", hardId: first, channel: second },
    133: { type: "log" },
    134: { type: "read-log" },
    135: { type: "spread", strideBytes: (first + 256 * second) * 1024 },
  };
  return commands[type ?? 0];
}

/** Returns what takes the host's bytes. A damaged or unknown command is ignored. */
export function commandReader(obey: (command: Command) => void): (bytes: Buffer) => void {
  let rest = Buffer.alloc(0);
  return (bytes) => {
    rest = Buffer.concat([rest, bytes]);
    while (rest.length > SYNC.length) {
      const isFrame = rest[0] === SYNC[0] && rest[1] === SYNC[1];
      const end = 3 + (rest[2] as number);
      if (isFrame && rest.length < end + 2) return;
      const isWhole = isFrame && rest.readUInt16LE(end) === crcOf(rest, end);
      const command = isWhole ? commandOf(rest.subarray(3, end)) : undefined;
      rest = rest.subarray(isWhole ? end + 2 : 1);
      if (command) obey(command);
    }
  };
}
