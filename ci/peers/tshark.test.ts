/** Our capture reader and writer against Wireshark's own programs. */

import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { execa } from "execa";
import { afterAll, expect, test } from "vitest";
import { sharedPath } from "../../bench/testing/shared.ts";
import { macHeader, macPayload } from "../../bench/wire/air/mac.ts";
import { captureDecoder } from "../../bench/wire/capture/decoder.ts";
import { pcapHeader, pcapRecord } from "../../bench/wire/capture/tap.ts";
import { decode, hex, pcapngOf, pcapOf } from "../../bench/wire/testing.ts";

const DATA = "data/pcap_802154";
const scratch = mkdtempSync(join(tmpdir(), "bsnbench-tshark-"));
afterAll(() => rmSync(scratch, { recursive: true }));

function saved(name: string, bytes: Buffer): string {
  writeFileSync(join(scratch, name), bytes);
  return join(scratch, name);
}

async function tshark(path: string, fields: string[], ...options: string[]): Promise<string[][]> {
  const { stdout } = await execa("tshark", [
    "-n",
    "-r",
    path,
    ...options,
    "-T",
    "fields",
    ...fields.flatMap((field) => ["-e", field]),
  ]);
  return stdout.split("\n").map((line) => line.split("\t"));
}

function read(path: string) {
  let decoder: ReturnType<typeof captureDecoder>;
  const { records } = decode({ decoder: (sink) => (decoder = captureDecoder(path, {}, sink)) }, readFileSync(path));
  return { records, counts: decoder.counts };
}

const nodeOf = (short: string, extended: string): string | undefined =>
  short ? String(Number(short)) : extended || undefined;

async function expectSameAsTshark(path: string, ...options: string[]): Promise<void> {
  const fields = [
    "wpan.frame_type",
    "wpan.fcs_ok",
    "wpan.src16",
    "wpan.src64",
    "wpan.seq_no",
    "frame.time_relative",
    "wpan.rssi",
  ];
  const rows = await tshark(path, fields, ...options);
  const counts = { beacon: 0, data: 0, ack: 0, command: 0, other: 0, badFcs: 0, malformed: 0 };
  const packets = [];
  for (const [code, isGood, short, extended, seq, time, rssi] of rows) {
    const type = isGood === "0" ? "badFcs" : Object.keys(counts)[Number(code)];
    counts[type]++;
    const node = nodeOf(short, extended);
    if (!node || (type !== "data" && type !== "command")) continue;
    packets.push({
      kind: "packet",
      node,
      seq: Number(seq),
      time: expect.closeTo(Number(time), 8),
      rssi: rssi ? Number(rssi) : undefined,
    });
  }
  expect(packets.length).toBeGreaterThan(0);
  expect(read(path)).toEqual({ counts, records: packets });
}

test.each([
  "802154_no_FCS_6lowpan_ICMPv6.pcap",
  "802154_with_FCS_6lowpan_ICMPv6.pcap",
  "wpan_802_15_4_LLT_195_6lowpan.pcap",
  "wpan_802_15_4_LLT_195_6lowpan.pcapng",
  "zigbee-join-authenticate.pcap",
])("%s: every frame as tshark reads it", (name) =>
  expectSameAsTshark(
    sharedPath(DATA, name),
    ...(name.includes("with_FCS") ? ["-o", "wpan.fcs_format:TI CC24xx metadata"] : []),
  ),
);

test("a capture that editcap has damaged, cut to a snap length, or stamped in nanoseconds", async () => {
  const source = sharedPath(DATA, "wpan_802_15_4_LLT_195_6lowpan.pcap");
  const [damaged, snapped, nano, nanoNg] = ["damaged", "snapped", "nano", "nano-ng"].map((name) => join(scratch, name));
  await execa("editcap", ["-E", "0.01", "-o", "21", "--seed", "1", source, damaged]);
  await execa("editcap", ["-s", "30", source, snapped]);
  await execa("editcap", ["-F", "nsecpcap", source, nano]);
  await execa("editcap", ["-F", "pcapng", nano, nanoNg]);
  expect(read(damaged).counts.badFcs).toBeGreaterThan(10);
  for (const path of [damaged, snapped, nano, nanoNg]) await expectSameAsTshark(path);
});

test.each([pcapOf, pcapngOf])("a big-endian file from %o", (fileOf) => {
  const frames = [1, 2, 3].map((seq) => hex(`4188 0${seq} 2200 ffff 0100 3f`));
  return expectSameAsTshark(saved("big", fileOf(230, frames, { isBig: true, isNano: true })));
});

test("addresses and payloads, for every form of the header", async () => {
  const body = Buffer.from(Array.from({ length: 40 }, (_, i) => 0x10 + i));
  const plain = [0, 1, 2].flatMap((version) =>
    [0, 2, 3].flatMap((to) =>
      [0, 2, 3].flatMap((from) =>
        (version === 2 ? [0, 0x40, 0x100, 0x140] : to && from ? [0, 0x40] : [0]).map((flags) =>
          Buffer.of(1 | (flags & 0xff), (flags >> 8) | (to << 2) | (version << 4) | (from << 6), ...body),
        ),
      ),
    ),
  );
  // A time-correction element and the header's end mark; then the same with a vendor's payload element and its end mark.
  const withElements = ["020f 0000 803f", "020f 0000 003f 0390 aabbcc 00f8"].map((elements) =>
    hex(`41aa 01 2200 ffff 0100 ${elements} 3f066869`),
  );
  const frames = [...plain, ...withElements];
  const above = ["6lowpan", "zbee_nwk", "zbee_nwk_gp", "lwm"].flatMap((name) => ["--disable-protocol", name]);
  const fields = ["wpan.src16", "wpan.src64", "wpan.dst16", "wpan.dst64", "wpan.seq_no", "data.data"];
  const rows = await tshark(saved("forms", pcapOf(230, frames)), fields, ...above);
  const ours = frames.map((frame) => {
    const header = macHeader(frame);
    return [
      header.source,
      header.destination,
      String(header.sequence ?? ""),
      macPayload(frame, header).toString("hex"),
    ];
  });
  expect(ours).toEqual(rows.map((row) => [nodeOf(row[0], row[1]), nodeOf(row[2], row[3]), row[4], row[5]]));
});

test("tshark reads the files that we write", async () => {
  const bytes = hex("4188 01 2200 ffff 0100 3f066869");
  const records = [
    pcapRecord({ bytes, rssiDbm: -61, channel: 26, lqi: 200 }, 1_700_000_000.25),
    pcapRecord({ bytes }, 1_700_000_000.9999998),
  ];
  const fields = [
    "frame.time_epoch",
    "wpan-tap.ch_num",
    "wpan-tap.rss",
    "wpan-tap.lqi",
    "wpan.src16",
    "wpan.fcs",
    "wpan.fcs_ok",
  ];
  expect(await tshark(saved("ours", Buffer.concat([pcapHeader(), ...records])), fields)).toEqual([
    ["1700000000.250000000", "26", "-61", "200", "0x0001", "0x669d", "1"],
    ["1700000001.000000000", "", "", "", "0x0001", "0x669d", "1"],
  ]);
});
