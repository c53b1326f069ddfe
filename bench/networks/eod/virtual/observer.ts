/** The observer's receiver: a radio for each suit, and one serial port in the layout of the `eod` profile. */
import { every } from "../../../core/clock.ts";
import { type Device, Uart } from "../../../virtual/device.ts";
import type { World } from "../../../virtual/world.ts";
import { AIRTIME_S, type Command, type Frame, packed } from "./protocol.ts";

const SYNC = Buffer.of(0xeb, 0x90);
const HEARTBEAT = 0x01;
const PENDING_COMMANDS = 16;

/** CRC-16/CCITT-FALSE, a byte at a time with no table. */
function crcOf(bytes: Uint8Array): number {
  let crc = 0xffff;
  for (let at = 0; at < bytes.length; at++) {
    let x = (crc >> 8) ^ (bytes[at] as number);
    x ^= x >> 4;
    crc = ((crc << 8) ^ (x << 12) ^ (x << 5) ^ x) & 0xffff;
  }
  return crc;
}

function framed(head: Uint8Array, payload: Uint8Array = new Uint8Array(0)): Buffer {
  const size = head.length + payload.length;
  const frame = Buffer.allocUnsafe(size + 5);
  frame.set(SYNC);
  frame[2] = size;
  frame.set(head, 3);
  frame.set(payload, 3 + head.length);
  frame.writeUInt16LE(crcOf(frame.subarray(2, -2)), size + 3);
  return frame;
}

/** Returns what takes the host's bytes, and passes on the body of each sound frame. */
function deframer(onBody: (body: Buffer) => void): (bytes: Buffer) => void {
  let rest = Buffer.alloc(0);
  return (bytes) => {
    rest = Buffer.concat([rest, bytes]);
    for (let start = rest.indexOf(SYNC); start >= 0; start = rest.indexOf(SYNC)) {
      const end = start + 3 + (rest[start + 2] ?? 0);
      if (rest.length < end + 2) return;
      const isSound = rest.readUInt16LE(end) === crcOf(rest.subarray(start + 2, end));
      if (isSound) onBody(rest.subarray(start + 3, end));
      rest = rest.subarray(isSound ? end + 2 : start + 1);
    }
    rest = rest.subarray(-1);
  };
}

export function observer({ air, boards, clock, master, random }: World): Device {
  const uart = new Uart(clock, random.fork("uart"));
  let commandCount = 0;
  const links = boards.map(({ id: node }, channel) => {
    const radio = air.radio<Frame>();
    // Each command rides on every confirmation until the suit says that it has it.
    let commands: Command[] = [];
    radio.channel = channel;
    radio.onFrame = (frame, { rssiDbm }) => {
      if (frame.to !== "observer") return;
      const { type, seq, madeMs, payload } = frame.unit;
      commands = commands.filter(({ id }) => id > frame.obeyed);
      radio.transmit({ to: "suit", confirms: seq, commands }, AIRTIME_S);
      const head = packed([type, node, Math.round(rssiDbm)], [frame.count, seq, seq >>> 16, madeMs, madeMs >>> 16]);
      uart.write(framed(head, payload));
    };
    const order = (code: number, argument: number): void => {
      commands = [...commands, { id: commandCount++, code, argument }].slice(-PENDING_COMMANDS);
      radio.transmit({ to: "suit", confirms: undefined, commands }, AIRTIME_S);
    };
    return { node, order };
  });
  uart.onBytes = deframer(([code = 0, to, argument = 0]) =>
    links.find(({ node }) => node === to)?.order(code, argument),
  );
  every(master, 0.5, () => uart.write(framed(Buffer.of(HEARTBEAT))));
  return uart.device;
}
