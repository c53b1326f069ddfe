/** TinyOS packets, from their dispatch byte on: on a mote's serial line, and from the serial forwarder. */
import { InputError } from "../../core/errors.ts";
import { CHECKSUMS, sealOf } from "../checksums.ts";
import { escaped } from "./delimited.ts";
import { type Framing, scanning } from "./framer.ts";

const [ACK, PACKET_WITH_ACK, PACKET] = [0x43, 0x44, 0x45];
/** A mote only echoes this number in its acknowledgement, so it need not count. */
const SEQUENCE = 0x26;

const line = escaped(
  0x7e,
  0x7d,
  new Map<number, number>().set(0x7e, 0x5e).set(0x7d, 0x5d),
  sealOf(CHECKSUMS["crc16-xmodem"], "little"),
);

export const tinyosSerial: Framing = {
  framer: (sink) =>
    line.framer({
      corrupt: () => sink.corrupt(),
      frame(bytes) {
        if (bytes[0] === PACKET && bytes.length > 1) sink.frame(bytes.subarray(1));
        else if (bytes[0] === PACKET_WITH_ACK && bytes.length > 2) sink.frame(bytes.subarray(2));
        else if (bytes[0] !== ACK) sink.corrupt();
      },
    }),
  wrap: (body) => line.wrap(Buffer.from([PACKET_WITH_ACK, SEQUENCE, ...body])),
};

/** Each end of a forwarder connection opens with these bytes. No packet starts so: 0x20 is not a dispatch value. */
export const FORWARDER_GREETING: Buffer = Buffer.from("U ");

export const tinyosForwarder: Framing = {
  framer: (sink) =>
    scanning((bytes, isLast) => {
      let at = 0;
      while (at < bytes.length) {
        const isGreeting = bytes[at] === FORWARDER_GREETING[0] && bytes[at + 1] === FORWARDER_GREETING[1];
        const end = isGreeting ? at + 2 : at + 1 + (bytes[at] as number);
        if (end > bytes.length) break;
        if (end === at + 1) sink.corrupt();
        else if (!isGreeting) sink.frame(bytes.subarray(at + 1, end));
        at = end;
      }
      if (isLast && at < bytes.length) sink.corrupt();
      return at;
    }),
  wrap(body) {
    if (body.length > 255) throw new InputError(`a TinyOS packet holds 255 bytes, and this has ${body.length}`);
    return Buffer.from([body.length, ...body]);
  },
};
