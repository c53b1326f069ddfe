/** The gateway's end of a TinyOS link. It shares no code with the bench's decoder, so that each checks the other. */
import type { Device, Uart } from "../../../virtual/device.ts";

const [FLAG, ESCAPE] = [0x7e, 0x7d];
const [ACK, PACKET_WITH_ACK, PACKET] = [0x43, 0x44, 0x45];
const GREETING = Buffer.from("U ");

/** Packets start at their dispatch byte. */
export interface HostLink {
  readonly device: Device & { readonly transport?: "tcp" };
  send(packet: Buffer): void;
}

/** The byte-wise CRC of the MSP430 port. Its polynomial is 0x1021. */
function crcOf(bytes: Iterable<number>): number {
  let crc = 0;
  for (const byte of bytes) {
    crc = (((crc >> 8) | (crc << 8)) & 0xffff) ^ byte;
    crc ^= (crc & 0xff) >> 4;
    crc ^= (crc << 12) & 0xffff;
    crc ^= (crc & 0xff) << 5;
  }
  return crc;
}

function framed(body: number[]): Buffer {
  const crc = crcOf(body);
  const line = [FLAG];
  for (const byte of [...body, crc & 0xff, crc >> 8]) {
    if (byte === FLAG || byte === ESCAPE) line.push(ESCAPE, byte ^ 0x20);
    else line.push(byte);
  }
  line.push(FLAG);
  return Buffer.from(line);
}

export function serialLink(uart: Uart, onPacket: (packet: Buffer) => void): HostLink {
  let body: number[] = [];
  let isEscaped = false;
  const endFrame = (): void => {
    const [low = 0, high = 0] = body.splice(-2);
    if (body[0] === PACKET_WITH_ACK && crcOf(body) === low + 256 * high) {
      uart.write(framed([ACK, body[1] ?? 0]));
      onPacket(Buffer.from(body.slice(2)));
    }
    body = [];
  };
  uart.onBytes = (bytes) => {
    for (const byte of bytes) {
      if (byte === FLAG) endFrame();
      else if (byte !== ESCAPE) body.push(isEscaped ? byte ^ 0x20 : byte);
      isEscaped = byte === ESCAPE;
    }
  };
  return { device: uart.device, send: (packet) => uart.write(framed([PACKET, ...packet])) };
}

/** The serial forwarder passes nothing on until the client has returned its greeting. */
export function forwarderLink(uart: Uart, onPacket: (packet: Buffer) => void): HostLink {
  let pending = Buffer.alloc(0);
  let isGreeted = false;
  uart.onOpen = () => {
    [pending, isGreeted] = [Buffer.alloc(0), false];
    uart.write(GREETING);
  };
  uart.onBytes = (bytes) => {
    pending = Buffer.concat([pending, bytes]);
    if (!isGreeted && pending.subarray(0, 2).equals(GREETING)) [pending, isGreeted] = [pending.subarray(2), true];
    while (isGreeted && pending.length > (pending[0] ?? 0)) {
      const end = 1 + (pending[0] as number);
      onPacket(pending.subarray(1, end));
      pending = pending.subarray(end);
    }
  };
  return {
    device: Object.assign(uart.device, { transport: "tcp" } as const),
    send(packet) {
      if (isGreeted) uart.write(Buffer.from([packet.length, ...packet]));
    },
  };
}
