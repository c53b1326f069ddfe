import { CHECKSUMS, sealOf } from "../../wire/checksums.ts";
import type { Twin } from "../world.ts";
import { outputsOf } from "./output.ts";

const SEAL = sealOf(CHECKSUMS["crc16-modbus"], "little");
const [READ_COILS, WRITE_COIL, WRITE_COILS] = [1, 5, 15];
const [BAD_FUNCTION, BAD_ADDRESS, BAD_VALUE] = [1, 2, 3];

/** The address of a common family of boards, some of which read only eight coils at a time. */
const BYTEWISE_ADDRESS = 255;

/** A relay board with a coil for each relay. A frame with a wrong CRC, or for another address, gets no reply. */
export const modbus: Twin = {
  transport: "serial",
  create(world, config) {
    const { address, first_coil } = config.settings as { address: number; first_coil: number };
    const relays = outputsOf(world, config, 8);
    const answer = (request: Buffer): number[] => {
      const [code, first, value] = [
        request.readUInt8(1),
        request.readUInt16BE(2) - first_coil,
        request.readUInt16BE(4),
      ];
      const refuse = (exception: number): number[] => [address, code | 0x80, exception];
      if (![READ_COILS, WRITE_COIL, WRITE_COILS].includes(code)) return refuse(BAD_FUNCTION);
      const count = code === WRITE_COIL ? 1 : value;
      if (code === WRITE_COIL ? value !== 0 && value !== 0xff00 : count === 0) return refuse(BAD_VALUE);
      if (code === READ_COILS && address === BYTEWISE_ADDRESS && (first % 8 !== 0 || count !== 8))
        return refuse(BAD_ADDRESS);
      if (first < 0 || first + count > 8 * Math.ceil(relays.length / 8)) return refuse(BAD_ADDRESS);
      const coils = relays.slice(first, first + count);
      if (code === READ_COILS) {
        const bits = Buffer.alloc(Math.ceil(count / 8));
        for (const [at, { on }] of coils.entries()) bits[at >> 3] = bits.readUInt8(at >> 3) | (Number(on) << (at % 8));
        return [address, code, bits.length, ...bits];
      }
      for (const [at, coil] of coils.entries())
        coil.switch(code === WRITE_COIL ? value !== 0 : (((request[7 + (at >> 3)] ?? 0) >> (at % 8)) & 1) === 1);
      return [...request.subarray(0, 6)];
    };
    return (send) => {
      let rest = Buffer.alloc(0);
      return (bytes) => {
        rest = Buffer.concat([rest, bytes]);
        for (;;) {
          const length = rest[1] === WRITE_COILS ? 9 + (rest[6] ?? 0) : 8;
          if (rest.length < length) return;
          const isWhole = SEAL.holds(rest, 0, length);
          if (isWhole && rest[0] === address) send(SEAL.append(Buffer.from(answer(rest))));
          rest = rest.subarray(isWhole ? length : 1);
        }
      };
    };
  },
};
