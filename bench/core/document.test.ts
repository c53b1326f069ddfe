import { gzipSync } from "node:zlib";
import iconv from "iconv-lite";
import { describe, expect, test } from "vitest";
import { saved } from "../testing/saved.ts";
import { YamlFile } from "./document.ts";
import { readSource } from "./text.ts";

const parse = (text: string): unknown => new YamlFile({ path: "a.yaml", text }).get();

describe("readSource", () => {
  const TEXT = "# “limits”\nwithin: ±1 µs/s\n";

  test.each<[string, string | Buffer]>([
    ["a byte-order mark and CRLF", `\ufeff${TEXT.replaceAll("\n", "\r\n")}`],
    ["CR", TEXT.replaceAll("\n", "\r")],
    ["UTF-16", iconv.encode(TEXT, "utf-16")],
    ["big-endian UTF-16 with no mark", iconv.encode(TEXT, "utf-16be")],
    ["UTF-32", iconv.encode(TEXT, "utf-32")],
    ["Windows-1250", iconv.encode(TEXT, "windows-1250")],
    ["Windows-1252", iconv.encode(TEXT, "windows-1252")],
    ["gzip", gzipSync(TEXT)],
  ])("reads %s", (_, content) => {
    const path = saved(content, "a.yaml");
    expect(readSource(path)).toEqual({ path, text: TEXT });
  });

  test("says when a code page was guessed, unless only a comment depends on it", () => {
    const source = readSource(saved(iconv.encode("a: 1\nname: Größe\n", "windows-1252")));
    expect(source.text).toContain("Größe");
    expect(source.note).toMatch(/:2 .*Windows-1252/);
    expect(readSource(saved(iconv.encode("a: 1 # Стенд\n", "windows-1251"))).note).toBeUndefined();
  });

  test.each<[string | Buffer, RegExp]>([
    [iconv.encode("a: 1\nname: Стенд\n", "windows-1251"), /:2 .*code page is unknown/],
    [iconv.encode("name: 試験台\n", "shift_jis"), /:1 .*code page is unknown/],
    ["#".repeat(2 ** 20 + 1), /larger than 1 MiB/],
    [gzipSync("#".repeat(2 ** 21)), /larger than 1 MiB/],
    ["\x7fELF\x02\x01\x01\0\0\0", /not a text file/],
    ["{\\rtf1\\ansi a: 1}", /rich text/],
  ])("refuses case %#", (content, message) => {
    expect(() => readSource(saved(content))).toThrow(message);
  });
});

describe("YamlFile", () => {
  test.each<[string, unknown]>([
    ["{ serial: 0012, firmware: 1.10, lot: 12E3, n: 12 }", { serial: "0012", firmware: "1.10", lot: "12E3", n: 12 }],
    ["serial: 12345678901234567890", { serial: "12345678901234567890" }],
    ["{ max: 2,2 %, min: −0,5 %, n: 1,k: 2 }", { max: "2,2 %", min: "−0,5 %", n: 1, k: 2 }],
    ["{ max: 1,000,000 ppm }", { max: "1,000,000 ppm" }],
    [
      "[[1,2,3], [1,2], [1 dB,2 dB]]",
      [
        [1, 2, 3],
        [1, 2],
        ["1 dB", "2 dB"],
      ],
    ],
    ["a:\n\u00a0\u00a0b:\u00a01\u00a0s", { a: { b: "1\u00a0s" } }],
    ["name: the “long” test", { name: "the “long” test" }],
    ["---\na: &x { b: 1 }\nc: { <<: *x, d: 2 }", { a: { b: 1 }, c: { b: 1, d: 2 } }],
  ])("reads %j", (text, expected) => {
    expect(parse(text)).toEqual(expected);
  });

  test("warns where a comment cuts a name short, and not of a true comment", () => {
    const text = "a: Socket #4 left\nb: Socket # the left one\nc: 'Socket #4'\nd: 12 #ms\n";
    expect(new YamlFile({ path: "a.yaml", text }).warnings()).toEqual([
      expect.stringMatching(/^a.yaml:1:4 .*only "Socket".*"Socket #4 left"/),
    ]);
  });

  const laughs = Array.from({ length: 9 }, (_, i) => `k${i + 1}: &a${i + 1} [${`*a${i}, `.repeat(9)}]`).join("\n");

  test.each<[string, string]>([
    ["a:\n\tb: 1", "a.yaml:2:1  a tab indents"],
    ["a:\n  b: 1\n\tc: 2", "a.yaml:3:1  a tab indents"],
    ["a: 1\nb: “COM3”", "a.yaml:2:4  YAML does not take curly quotes"],
    ["a: “x: y”", "a.yaml:1:4  YAML does not take curly quotes"],
    ["a: 1\nb: 2\na: 3", 'a.yaml:3:1  "a" is given twice. The first is on line 1.'],
    ["```yaml\na: 1\n```", "a.yaml:1:1  this line is Markdown"],
    ["", "a.yaml:1:1  the file is empty"],
    ["# nothing\n---\n", "the file is empty"],
    ["a: 1\n---\nb: 2", "a.yaml:2:1  a second document"],
    ['a: "C:\\Users"', "single quotes"],
    ["a: { port: ${PORT} }", "a.yaml:1:12  inside [ ] or { }"],
    ["a: !RESET", "needs quotes"],
    ["a: *IDN?", 'a.yaml:1:4  no anchor "&IDN?"'],
    ["a: [0,5, 1,5]", 'a.yaml:1:5  in a list, "0,5" is ambiguous'],
    ["a: &a [*a]", "inside its own anchor"],
    [`a: &a 1\nb: [${"*a, ".repeat(1001)}]`, "more than 1000 aliases"],
    [`k0: &a0 x\n${laughs}`, "more than 1000 copies"],
    [`${"[".repeat(70)}${"]".repeat(70)}`, "nested more than 64 deep"],
    [`# title\n${"[".repeat(20_000)}`, "a.yaml:2:65  nested more than 64 deep"],
  ])("refuses case %#", (text, message) => {
    expect(() => parse(text)).toThrow(message);
  });
});
