/** Our capture reader and writer against Wireshark's own programs. */

import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { execa } from "execa";
import { afterAll, expect, test } from "vitest";
import { sharedPath } from "../../bench/testing/shared.ts";
import { FCS16, FCS32, macHeader, macPayload } from "../../bench/wire/air/mac.ts";
import { captureDecoder } from "../../bench/wire/capture/decoder.ts";
import type { FcsForm } from "../../bench/wire/capture/links.ts";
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

function read(path: string, fcs?: FcsForm) {
  let decoder: ReturnType<typeof captureDecoder>;
  const { records } = decode(
    { decoder: (sink) => (decoder = captureDecoder(path, { fcs }, sink)) },
    readFileSync(path),
  );
  return { records, counts: decoder.counts };
}

const nodeOf = (short: string, extended: string): string | undefined =>
  short ? String(Number(short)) : extended || undefined;

async function expectSameAsTshark(path: string, options: string[] = [], fcs?: FcsForm): Promise<void> {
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
  expect(read(path, fcs)).toEqual({ counts, records: packets });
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
    name.includes("with_FCS") ? ["-o", "wpan.fcs_format:TI CC24xx metadata"] : [],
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

const MAC_FRAMES = [1, 2, 4, 5, 6].map((seq) => hex(`4188 0${seq} 2200 ffff 0${1 + (seq % 2)}00 3f066869`));
/** The third frame is damaged after its FCS was computed. */
const sealed = (seal) =>
  MAC_FRAMES.map((frame, i) => (i === 2 ? seal.append(frame).fill(0, 9, 10) : seal.append(frame)));
const withMetadata = (rssi) => MAC_FRAMES.map((frame, i) => Buffer.of(...frame, rssi & 0xff, i === 2 ? 0x20 : 0xa0));
const u16 = (value) => value.toString(16).padStart(4, "0");
const behind = (header) => (body) => Buffer.concat([hex(header(body.length)), body]);

const zep2 = (mode) => behind((size) => `4558 02 01 1a 0001 ${mode} ff ${"00".repeat(22)} ${u16(size).slice(2)}`);
const zep1 = behind((size) => `4558 01 1a 0001 01 ff ${"00".repeat(7)} ${u16(size).slice(2)}`);
const udp = behind((size) => `455a 455a ${u16(8 + size)} 0000`);
const ipv4 = behind((size) => `4500 ${u16(20 + size)} 0000 4000 4011 0000 c0000201 c0000202`);
const ipv6 = behind((size) => `60000000 ${u16(size)} 1140 ${`20010db8${"00".repeat(11)}01`.repeat(2)}`);
const ethernet = (type) => behind(() => `020000000001 020000000002 ${type}`);
const cooked = (hardware, type) => behind(() => `0000 ${hardware} 0000 0000000000000000 ${type}`);
const cooked2 = (hardware, type) => behind(() => `${type} 0000 00000001 ${hardware} 00 00 0000000000000000`);
const preamble = behind((size) => `00000000 a7 ${u16(size).slice(2)}`);

test.each([
  ["ZEP 2 on Ethernet", 1, sealed(FCS16), [zep2("01"), udp, ipv4, ethernet("0800")]],
  ["ZEP 2 with TI metadata", 1, withMetadata(-61), [zep2("00"), udp, ipv4, ethernet("0800")]],
  ["ZEP 1 on IPv6 in a VLAN", 1, sealed(FCS16), [zep1, udp, ipv6, ethernet("8100 0005 86dd")]],
  ["ZEP on raw IP", 101, sealed(FCS16), [zep2("01"), udp, ipv4]],
  ["ZEP on a loopback", 0, sealed(FCS16), [zep2("01"), udp, ipv4, behind(() => "02000000")]],
  ["ZEP, Linux cooked", 113, sealed(FCS16), [zep2("01"), udp, ipv4, cooked("0001", "0800")]],
  ["a monitor interface, Linux cooked", 113, sealed(FCS16), [cooked("0325", "00f6")]],
  ["a monitor interface, Linux cooked 2", 276, sealed(FCS16), [cooked2("0325", "00f6")]],
  ["link type 215", 215, sealed(FCS16), [preamble]],
])("%s: every frame as tshark reads it", (name, linkType, frames, layers) => {
  const packets = frames.map((frame) => layers.reduce((inner, wrap) => wrap(inner), frame));
  return expectSameAsTshark(saved(name, pcapOf(linkType, packets)));
});

test.each([
  ["crc32", sealed(FCS32), "ITU-T CRC-32"],
  ["cc24xx", withMetadata(-5), "TI CC24xx metadata"],
])("--fcs %s, against tshark's own setting", (fcs, frames, format) =>
  expectSameAsTshark(saved(fcs, pcapOf(195, frames)), ["-o", `wpan.fcs_format:${format}`], fcs),
);

test("--fcs none, against tshark on the same frames under the right link type", async () => {
  const right = saved("bare", pcapOf(230, MAC_FRAMES));
  await expectSameAsTshark(right);
  expect(read(saved("mislabelled", pcapOf(195, MAC_FRAMES)), "none")).toEqual(read(right));
});
