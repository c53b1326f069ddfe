import { expect, test } from "vitest";
import { builtIn } from "../../../app/built-in.ts";
import { bsnbench } from "../../../testing/cli.ts";
import { scratch } from "../../../testing/virtual.ts";
import { parseProfile } from "../../../wire/profile.ts";
import { decodedView, plainView, type Row, shown, type View } from "./view.ts";

function rowsOf(make: (row: Row) => View, stream: string): string[][] {
  const [whole, split] = [stream.length, 3].map((size) => {
    const rows: string[][] = [];
    const view = make((...cells) => rows.push(cells));
    for (let at = 0; at < stream.length; at += size) view.push(Buffer.from(stream.slice(at, at + size), "latin1"));
    view.flush();
    return rows;
  });
  expect(split).toEqual(whole);
  return whole ?? [];
}

const through = (text: string) => (row: Row) => decodedView(parseProfile({ path: "p", text }), {}, builtIn.kinds, row);

test("each line stands beside what was made of it", () => {
  const profile = String.raw`{ framing: lines, records: [{ kind: packet, match: '^RX (?<seq>\d+) (?<rssi>\S+)$' }] }`;
  expect(rowsOf(through(profile), "\x1b[2Jboot\r\nRX 12 -50\r\nRX 1")).toEqual([
    ["\\x1b[2Jboot", "(no record matched)"],
    ["RX 12 -50", "packet  seq=12  rssi=-50 dBm"],
    ["RX 1", "(no whole frame yet)"],
  ]);
});

test("a saved log is shown line by line, with the reason for each line that gave no record", async () => {
  const cwd = scratch({
    "p.yaml": String.raw`{ framing: lines, records: [{ kind: packet, match: '^RX (?<seq>\w+) dBm=(?<rssi>\S+)$' }] }`,
    "rx.log": Buffer.from(
      "\ufeffRX 1 dBm=-50\r\n\r\nRX 2 rssi=-50\r\nRX 3f dBm=-50\r\n--- 4 messages dropped ---\r\n",
      "utf16le",
    ),
  });
  const { stdout, stderr, exitCode } = await bsnbench(["monitor", "rx.log", "--profile", "./p.yaml"], { cwd });
  expect(stdout.split("\n").map((row) => row.trim().replace(/ +/g, " "))).toEqual([
    "1 RX 1 dBm=-50 | packet seq=1 rssi=-50 dBm",
    expect.stringMatching(/^3 .*after "RX 2" the packet pattern wants "dBm=.*the line has "rssi=-50"/),
    expect.stringMatching(/^4 .*seq "3f" is not a number.*type: hex/),
    expect.stringMatching(/^5 .*dropped 4 lines/),
  ]);
  expect([stderr, exitCode]).toEqual(["5 lines, 1 records, 1 unmatched, 5 damaged", 0]);
});

test("a binary frame is shown in hexadecimal", () => {
  const profile = "{ framing: slip, order: big, records: [{ kind: packet, fields: { seq: { at: 0, type: u16 } } }] }";
  expect(rowsOf(through(profile), "\x01\x02\xc0\x01\xdb\xdc\xc0")).toEqual([
    ["01 02 c0", "packet  seq=258"],
    ["01 db dc c0", "packet  seq=448"],
  ]);
});

test("with no profile, text keeps its line ends and the rest is dumped", () => {
  expect(rowsOf(plainView, "one\r\ntwo\r\x00A\xff")).toEqual([
    ["one\\r\\n", ""],
    ["two\\r", ""],
    ["00 41 ff", ".A."],
  ]);
});

test("no byte reaches the terminal as a control character", () => {
  const everyByte = Uint8Array.from({ length: 256 }, (_, byte) => byte);
  expect(shown(everyByte, false)).toMatch(/^[ -~]+$/);
  expect(rowsOf(plainView, Buffer.from(everyByte).toString("latin1")).join()).toMatch(/^[ -~]+$/);
});
