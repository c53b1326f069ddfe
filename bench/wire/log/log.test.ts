import { gzipSync } from "node:zlib";
import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { readBack } from "../../testing/saved.ts";
import { parseProfile } from "../profile.ts";
import { readLog } from "./log.ts";

const profile = parseProfile({
  path: "rx.profile.yaml",
  text: String.raw`
framing: lines
records:
  - { kind: packet, match: '^RX (?<node>\d+) #(?<seq>\d+) (?<rssi>-\d+)$', rate: 50 Hz, fields: { seq: { bits: 16 } } }
  - { kind: join, match: '^JOIN (?<node>\d+)$' }
`,
});

const LOG = "boot, 21 °C\n\nRX 3 #1 -70\nRX 3 #2 -71\n";
const PACKETS = [
  { kind: "packet", node: "3", seq: 1, rssi: -70 },
  { kind: "packet", node: "3", seq: 2, rssi: -71 },
];

test.each<[string, string | Buffer]>([
  ["UTF-16 and CRLF", iconv.encode(LOG.replaceAll("\n", "\r\n"), "utf-16")],
  ["Windows-1252", iconv.encode(LOG, "windows-1252")],
  ["gzip", gzipSync(LOG)],
  ["no last line end", LOG.trimEnd()],
  ["a prompt at the end", `${LOG}> `],
])("a line log is read through %s", async (_, content) => {
  expect(await readBack(content, { profile })).toMatchObject({ rows: PACKETS, unreadable: 0 });
});

test.each(["RX 3 #3 -7", "RX 3 #3 -", "RX 3", "RX 3 #\xfe3 -70\n", "RX 3 \0\0\n"])("%j is unreadable", async (last) => {
  const read = await readBack(Buffer.from(LOG + last, "latin1"), { profile });
  expect(read).toMatchObject({ rows: PACKETS, unmatched: 1, unreadable: 1, corruptCalls: 1, firstUnreadableLine: 5 });
});

test("the options override a profile's rate and counter", async () => {
  const read = await readBack(`${LOG}JOIN 3\nRX 3 #256 -70\n`, { profile, rateHz: 25, seqBits: 8 });
  expect(read.layouts).toMatchObject([{ rateHz: 25, wrap: { seq: 256 } }, { rateHz: undefined }]);
  expect(read).toMatchObject({ firstUnreadableLine: 6, firstUnreadableReason: "seq 256 does not fit in 8 bits" });
});

test("a file that gives nothing is refused", async () => {
  const sink = { record() {}, corrupt() {} };
  await expect(readBack("hello\n", { profile })).rejects.toThrow("Does the profile rx.profile.yaml fit it?");
  await expect(readBack("", { profile })).rejects.toThrow("the file is empty");
  await expect(readLog("absent.csv", {}, sink)).rejects.toThrow("absent.csv: no such file");
  await expect(readLog(".", {}, sink)).rejects.toThrow("this is a folder");
});

test("a binary log is not taken for text, though it starts like UTF-16 and holds line ends", async () => {
  const text = "framing: slip\nrecords: [{ kind: packet, fields: { seq: { at: 0, type: u8 } } }]\n";
  const bytes = Buffer.from([0xff, 0xfe, 0xc0, 0x0d, 0x0a, 0xc0, 0x0a, 0xc0]);
  const read = await readBack(bytes, { profile: parseProfile({ path: "slip.profile.yaml", text }) });
  expect(read.rows.map((row) => row.seq).slice(-2)).toEqual([0x0d, 0x0a]);
});

test("a capture is known by its first bytes, even gzipped", async () => {
  // A pcap header of link type 230, then one data frame: sequence number 13, from short address 7.
  const header = "d4c3b2a1 0200 0400 00000000 00000000 ffff0000 e6000000";
  const frame = "01000000 00000000 09000000 09000000 4188 0d cdab ffff 0700";
  const read = await readBack(gzipSync(Buffer.from(`${header}${frame}`.replaceAll(" ", ""), "hex")));
  expect(read.rows).toMatchObject([{ kind: "packet", node: "7", seq: 13 }]);
  expect(read.notes[0]).toContain("Frames in the capture: 1");
});
