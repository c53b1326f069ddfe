import { join } from "node:path";
import { expect, test } from "vitest";
import { scratch } from "../../testing/virtual.ts";
import { readImage } from "./image.ts";

const read = (name, content) => readImage(join(scratch({ [name]: content }), name), { needsData: true });

const [DATA, BASE, END] = [":020000000C945E", ":020000040800F2", ":00000001FF"];
const [S_HEAD, S_DATA, S_END] = ["S0030000FC", "S10500000C945A", "S9030000FC"];

/** A 32-bit ELF with one loadable segment of `size` bytes, cut to `length`. */
function elf(size, length = 84 + size) {
  const bytes = Buffer.alloc(84 + size);
  bytes.write("\x7fELF\x01\x01", "latin1");
  for (const [at, value] of Object.entries({ 28: 52, 42: 32, 44: 1, 52: 1, 56: 84, 68: size })) bytes[at] = value;
  return bytes.subarray(0, length);
}

test.each([
  ["a.hex", `${BASE}\n${DATA}\n${END}\n`],
  ["a.hex", `\ufeff${DATA.toLowerCase()}\r\n${END}\r\n\r\n`],
  ["a.hex", `; build 12\n${DATA}\n${END}`],
  ["a.srec", `${S_HEAD}\n${S_DATA}\n${S_END}\n`],
  ["a.elf", elf(16)],
  ["a.bin", ":00"],
])("%s is whole (%#)", (name, content) => {
  expect(read(name, content).hasData).toBe(true);
});

test.each([
  ["a.hex", `${BASE}\n${END}\n`, "holds no data"],
  ["a.hex", "\n\n", "holds no data"],
  ["a.hex", `${DATA}\n${DATA}\n`, "no end record"],
  ["a.hex", `${DATA}\n${DATA.slice(0, 9)}`, "line 2 of the image is damaged"],
  ["a.hex", `${DATA.replace("94", "95")}\n${END}`, "line 1 of the image is damaged"],
  ["a.hex", `${DATA}\n${END}\n${DATA}\n${END}`, "after its end record"],
  ["a.srec", `${S_HEAD}\n${S_END}\n`, "holds no data"],
  ["a.srec", `${S_HEAD}\n${S_DATA}\n`, "no end record"],
  ["a.elf", elf(0), "holds no data"],
  ["a.elf", elf(16, 90), "cut short"],
])("%s is refused (%#)", (name, content, problem) => {
  expect(() => read(name, content)).toThrow(problem);
});
