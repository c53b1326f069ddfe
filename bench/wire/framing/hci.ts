/** Bluetooth's Host Controller Interface on a serial port (H4). The host sends commands, and the controller events. */
import { InputError } from "../../core/errors.ts";
import { hexOf } from "../binary.ts";
import { type Framing, scanning } from "./framer.ts";

const COMMAND = 0x01;
const EVENT = 0x04;
const EVENT_HEADER = 3;
const OPCODE_BYTES = 2;

/** The two events that answer a command: Command Complete, and Command Status. Their fields differ in order. */
const ANSWERS: Readonly<Record<number, { opcodeAt: number; statusAt: number }>> = {
  14: { opcodeAt: 4, statusAt: 6 },
  15: { opcodeAt: 5, statusAt: 3 },
};

const STATUSES: Readonly<Record<number, string>> = {
  1: "unknown command",
  3: "hardware failure",
  12: "command disallowed",
  17: "unsupported feature or value",
  18: "invalid parameters",
};

/** A frame is a whole event, from its leading 04. `wrap` takes the opcode and the parameters. */
export const hci: Framing = {
  isByTurns: true,
  framer(sink) {
    let isStray = false;
    return scanning((bytes, isLast) => {
      let at = 0;
      while (at < bytes.length) {
        const isEvent = bytes[at] === EVENT;
        const end = at + EVENT_HEADER + (bytes[at + 2] ?? 0);
        if (isEvent && end > bytes.length && !isLast) break;
        const isWhole = isEvent && end <= bytes.length;
        if (isWhole) sink.frame(bytes.subarray(at, end));
        else if (!isStray) sink.corrupt();
        isStray = !isWhole;
        at = isWhole ? end : at + 1;
      }
      return at;
    });
  },
  wrap(body) {
    const length = body.length - OPCODE_BYTES;
    if (length < 0 || length > 255) throw new InputError("a command is a 16-bit opcode, and up to 255 bytes more");
    return Buffer.from([COMMAND, ...body.subarray(0, OPCODE_BYTES), length, ...body.subarray(OPCODE_BYTES)]);
  },
  answer(command, event) {
    const { opcodeAt = 0, statusAt = event.length } = ANSWERS[event[1] as number] ?? {};
    const status = event[statusAt];
    const opcode = event.subarray(opcodeAt, opcodeAt + OPCODE_BYTES);
    if (status === undefined || !opcode.equals(command.subarray(1, 1 + OPCODE_BYTES))) return undefined;
    if (status === 0) return {};
    return { refusal: `status 0x${hexOf(Buffer.of(status))}${STATUSES[status] ? `, ${STATUSES[status]}` : ""}` };
  },
};
