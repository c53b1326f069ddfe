/** Bluetooth LE Direct Test Mode at 1M, on the two-wire UART and over HCI. */
import type { Firmware, Kit } from "./transceiver.ts";

const CHANNELS = 40;
const SLOT_US = 625;
/** The second byte of a two-wire command must follow the first within this long. */
const SECOND_BYTE_S = 0.005;

type Outcome = "done" | "busy" | "invalid";

/** What both transports drive. */
function tester({ board, radio }: Kit) {
  const isRunning = (): boolean => radio.isListening || radio.isSending;
  return {
    /** A test with a `length` transmits, and one without receives. */
    start(channel: number, length?: number): Outcome {
      if (isRunning()) return "busy";
      if (channel >= CHANNELS || board.has("refuses")) return "invalid";
      radio.channel = channel;
      radio.clear();
      radio.isListening = length === undefined;
      if (length === undefined) return "done";
      const airtimeUs = 80 + 8 * length;
      const periodUs = Math.ceil((airtimeUs + 249) / SLOT_US) * SLOT_US;
      radio.send({ packets: Number.POSITIVE_INFINITY, airtimeS: airtimeUs / 1e6, periodS: periodUs / 1e6 });
      return "done";
    },
    /** The packets received, or undefined if no test was running. */
    end(): number | undefined {
      const received = isRunning() ? radio.received : undefined;
      radio.idle();
      return received;
    },
  };
}

export const twoWire: Firmware = (kit) => {
  const { start, end } = tester(kit);
  let first: { byte: number; atS: number } | undefined;
  const answer = (high: number, low: number): number => {
    const [command, channel] = [high >> 6, high & 0x3f];
    if (command === 1 || command === 2) return Number(start(channel, command === 2 ? low >> 2 : undefined) !== "done");
    const received = end();
    if (command === 0) return 0;
    return received === undefined ? 1 : 0x8000 | (received & 0xffff);
  };
  return (bytes) => {
    for (const byte of bytes) {
      const atS = kit.board.localS();
      if (!first || atS - first.atS > SECOND_BYTE_S) {
        first = { byte, atS };
        continue;
      }
      const event = answer(first.byte, byte);
      first = undefined;
      kit.print(Uint8Array.of(event >> 8, event & 0xff));
    }
  };
};

const STATUS = { done: 0x00, busy: 0x0c, invalid: 0x12 } as const;

export const overHci: Firmware = (kit) => {
  const { start, end } = tester(kit);
  const commands: Record<string, (parameters: Buffer) => number[]> = {
    c03() {
      end();
      return [STATUS.done];
    },
    "201d": (parameters) => [STATUS[parameters.length === 1 ? start(parameters.readUInt8(0)) : "invalid"]],
    "201e": (parameters) => [
      STATUS[parameters.length === 3 ? start(parameters.readUInt8(0), parameters[1]) : "invalid"],
    ],
    "201f"() {
      const received = end();
      return received === undefined ? [STATUS.busy, 0, 0] : [STATUS.done, received & 0xff, (received >> 8) & 0xff];
    },
  };
  let held = Buffer.alloc(0);
  // A controller announces that it is ready with a Command Complete for no command.
  kit.print(Uint8Array.of(0x04, 0x0e, 3, 1, 0, 0));
  return (bytes) => {
    held = Buffer.concat([held, bytes]);
    while (held.length >= 4 && held.length >= 4 + held.readUInt8(3)) {
      const [size, opcode] = [4 + held.readUInt8(3), [...held.subarray(1, 3)]];
      const returned = commands[held.readUInt16LE(1).toString(16)]?.(held.subarray(4, size));
      held = held.subarray(size);
      // An unknown command gets Command Status, and any other Command Complete.
      const event = returned ? [0x0e, 3 + returned.length, 1, ...opcode, ...returned] : [0x0f, 4, 0x01, 1, ...opcode];
      kit.print(Uint8Array.of(0x04, ...event));
    }
  };
};
