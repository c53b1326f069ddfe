import { expect, test } from "vitest";
import { CHECKSUMS } from "./checksums.ts";

// The CRCs' check values are those of the RevEng catalogue. The digits are 0x31 to 0x39, which gives the others.
const CHECK_VALUES: Record<keyof typeof CHECKSUMS, number> = {
  sum8: 0xdd,
  sum16: 0x1dd,
  xor8: 0x31,
  crc8: 0xf4,
  "crc8-maxim": 0xa1,
  "crc16-ccitt-false": 0x29b1,
  "crc16-xmodem": 0x31c3,
  "crc16-kermit": 0x2189,
  "crc16-x25": 0x906e,
  "crc16-mcrf4xx": 0x6f91,
  "crc16-modbus": 0x4b37,
  "crc16-arc": 0xbb3d,
  crc32: 0xcbf43926,
  crc32c: 0xe3069283,
};

test.each(Object.entries(CHECKSUMS))("%s has its published check value", (name, checksum) => {
  expect(checksum.of(Buffer.from("<123456789>"), 1, 10)).toBe(CHECK_VALUES[name]);
});
