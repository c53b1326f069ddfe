/** The master's side of its USB framing: A5 5A, a length, the body, and a CRC of the length and the body. */

const SYNC = Buffer.of(0xa5, 0x5a);
/** Where a frame's body starts, with its type. */
const BODY = 3;

const CRC_TABLE = Uint16Array.from({ length: 256 }, (_, byte) => {
  let crc = byte << 8;
  for (let bit = 0; bit < 8; bit++) crc = crc & 0x8000 ? (crc << 1) ^ 0x1021 : crc << 1;
  return crc;
});

function crcOf(frame: Buffer, end: number): number {
  let crc = 0xffff;
  for (let at = SYNC.length; at < end; at++) {
    crc = ((crc << 8) & 0xffff) ^ (CRC_TABLE[(crc >> 8) ^ (frame[at] as number)] as number);
  }
  return crc;
}

/** A frame of `size` bytes before its CRC. `fill` writes from byte 4 on, at the offsets that the profile reads. */
export function usbFrame(type: number, size: number, fill?: (frame: Buffer) => void): Buffer {
  const frame = Buffer.allocUnsafe(size + 2).fill(0);
  frame.set(SYNC);
  frame[2] = size - BODY;
  frame[BODY] = type;
  fill?.(frame);
  frame.writeUInt16LE(crcOf(frame, size), size);
  return frame;
}

/** Turns the host's bytes into commands. One with a bad CRC is dropped. */
export function commandReader(obey: (type: number, args: Buffer) => void): (bytes: Buffer) => void {
  let rest = Buffer.alloc(0);
  return (bytes) => {
    rest = Buffer.concat([rest, bytes]);
    for (let start = rest.indexOf(SYNC); start >= 0; start = rest.indexOf(SYNC)) {
      rest = rest.subarray(start);
      const end = BODY + (rest[2] ?? 0);
      if (rest.length < end + 2) return;
      const isWhole = end > BODY && rest.readUInt16LE(end) === crcOf(rest, end);
      if (isWhole) obey(rest[BODY] as number, rest.subarray(BODY + 1, end));
      rest = rest.subarray(isWhole ? end + 2 : 1);
    }
    rest = rest.subarray(-1);
  };
}
