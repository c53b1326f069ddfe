import { expect, test } from "vitest";
import { answerIn } from "./accidents.ts";
import { readLabel, serialPattern } from "./scanner.ts";

const serialIn = (scan: string, pattern?: string): string =>
  readLabel(scan, pattern === undefined ? undefined : serialPattern(pattern)).serial;
const SCANS = ["SN042", " ]d2SN042\r", "\x02SN042\x03", "\x02]Q1SN042\x03", "[)>\x1e06\x1dPBOARD-1\x1dSSN042\x1e\x04"];

test.for([undefined, "SN\\d{3}", ".+", "(?<serial>SN\\d{3})", "(?<serial>\\w+)", ".*?(?<serial>SN\\d+).*"])(
  "one label is one board, however a scanner wraps it, with the pattern %s",
  (pattern) => expect(SCANS.map((scan) => serialIn(scan, pattern))).toEqual(SCANS.map(() => "SN042")),
);

test.for([
  ["PN:77;SN:00417;REV:B", "SN:(?<serial>\\d+)", "00417"],
  ["]C1AB417", ".{3}(?<serial>.+)", "AB417"],
  [SCANS[4], "\\x1dS(?<serial>[^\\x1d\\x1e]+)", "SN042"],
  [SCANS[4], "S(?<serial>\\w+)", "SN042"],
  ["]C10109506000134352215512\x1d10LOT1", "01\\d{14}21(?<serial>\\w+)", "5512"],
])("%j with the pattern %s is %s", ([scan, pattern, serial]) => expect(serialIn(scan, pattern)).toBe(serial));

test.for([
  ["004170", "(?<serial>\\d{5})", "does not match"],
  ["LOT 00417", "\\d{5}", "does not match"],
  ["00417 00418", "(?<serial>\\d{5})", 'both "00417" and "00418"'],
  ["ab417", "AB\\d+", "Caps Lock"],
  ["X", "X|(?<serial>\\d+)", "is empty"],
  ["AB\x1d417", undefined, "more than a serial number"],
  ["[)>06PBOARD-1SSN042", undefined, "more than a serial number"],
])("%j with the pattern %s is refused", ([scan, pattern, why]) => expect(() => serialIn(scan, pattern)).toThrow(why));

test("a prompt takes words and readings, and no label", () => {
  const at = (message: string, text: string) => () =>
    answerIn(text, { message, serials: ["00417"], pattern: undefined });
  const reading = "meter: type the reading of current for dut";
  for (const text of ["", "yes", "done, lid 2"]) expect(at("Close the lid", text)()).toBe(text);
  for (const text of ["20 mA", "20mA", "3.5"]) expect(at(reading, text)()).toBe(text);
  for (const text of ["00417", "00999", "]C100417"]) expect(at(reading, text)).toThrow("looks like a scan");
  expect(at(reading, "=12345")()).toBe("12345");
});
