import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { InputError } from "../../core/errors.ts";
import { FCS16 } from "../air/mac.ts";
import { cut, decode, hex, pcapngOf, pcapOf, profileOf } from "../testing.ts";
import { type CaptureOptions, captureDecoder, isCapture } from "./decoder.ts";
import { pcapHeader, pcapRecord } from "./tap.ts";

function read(chunks: Buffer | Buffer[], options: CaptureOptions = {}) {
  let decoder: ReturnType<typeof captureDecoder>;
  const seen = decode({ decoder: (sink) => (decoder = captureDecoder("f.pcap", options, sink)) }, ...[chunks].flat());
  return { ...seen, counts: decoder.counts, notes: decoder.notes().join(" ") };
}

const data = (seq: number): Buffer => Buffer.of(0x41, 0x88, seq, ...hex("2200 ffff 0100 3f066869"));
const withFcs = (count: number): Buffer[] => Array.from({ length: count }, (_, seq) => FCS16.append(data(seq)));

// tshark reads this as -61 dBm, channel 26, LQI 200, source 0x0001, sequence number 1, with a good FCS.
const TAP = hex(`00 00 24 00  00 00 01 00 01 00 00 00  01 00 04 00 00 00 74 C2  03 00 03 00 1A 00 00 00
  0A 00 01 00 C8 00 00 00  41 88 01 22 00 FF FF 01 00 3F 06 68 69 9D 66`);

test("reads and writes the TAP record that tshark confirmed", () => {
  const frame = { bytes: data(1), rssiDbm: -61, channel: 26, lqi: 200 };
  expect(read(pcapOf(283, [TAP]))).toMatchObject({
    records: [{ node: "1", seq: 1, rssi: -61, time: 0 }],
    air: [frame],
  });
  expect(Buffer.concat([pcapHeader(), pcapRecord(frame, 1_700_000_000)])).toEqual(pcapOf(283, [TAP]));
});

describe.each([
  ["pcap", pcapOf],
  ["pcapng", pcapngOf],
])("%s", (_, fileOf) => {
  test.each([{}, { isBig: true }, { isNano: true }, { isBig: true, isNano: true }])("%j", (form) => {
    const file = fileOf(195, withFcs(3), form);
    expect(isCapture(file)).toBe(true);
    expect(read(file).records).toEqual([0, 1, 2].map((seq) => ({ kind: "packet", node: "1", seq, time: seq * 0.75 })));
  });

  test("another link type is refused by its number", () => {
    expect(() => read(fileOf(147, withFcs(1)))).toThrow("f.pcap: link type 147 cannot be read");
  });

  test("a file that is cut short gives what it holds, and says so", () => {
    const seen = read(fileOf(195, withFcs(3)).subarray(0, -1));
    expect(seen).toMatchObject({ records: [{ seq: 0 }, { seq: 1 }], corrupt: 1 });
    expect(seen.notes).toContain(`ends inside the record at byte ${fileOf(195, withFcs(2)).length}`);
  });

  const file = fileOf(195, withFcs(6));
  const seeded = { seed: 195, numRuns: 300 };

  test("any split gives the same", () => {
    const whole = read(file);
    fc.assert(
      fc.property(
        fc.array(fc.nat(), { size: "max", maxLength: 40 }),
        (places) => void expect(read(cut(file, places))).toEqual(whole),
      ),
      { ...seeded, numRuns: 50 },
    );
  });

  test("damage anywhere gives an input error or packets that were sent, and nothing else", () => {
    const property = fc.property(
      fc.array(fc.tuple(fc.nat(file.length - 1), fc.nat(255)), { maxLength: 3 }),
      fc.nat(20),
      (changes, lost) => {
        const damaged = Buffer.from(file);
        for (const [at, byte] of changes) damaged[at] = byte;
        try {
          for (const record of read(damaged.subarray(0, file.length - lost)).records) {
            expect(record).toMatchObject({ node: "1", seq: expect.toBeOneOf([0, 1, 2, 3, 4, 5]), rssi: undefined });
          }
        } catch (error) {
          if (!(error instanceof InputError)) throw error;
        }
      },
    );
    fc.assert(property, seeded);
  });
});

test("whatever a frame holds, it is counted once and nothing is thrown", () => {
  const profile = profileOf("framing: pcap\nrecords: [{ kind: packet, fields: { seq: { at: -2, type: u16 } } }]");
  const frame = fc.tuple(
    fc.constantFrom("", "00000400", "0000 0c00", "09aa", "49ee"),
    fc.uint8Array({ maxLength: 40, size: "max" }),
  );
  const property = fc.property(fc.constantFrom(195, 230, 283), fc.array(frame), (linkType, frames) => {
    const seen = read(
      pcapOf(
        linkType,
        frames.map(([start, rest]) => Buffer.of(...hex(start), ...rest)),
      ),
      { profile },
    );
    expect(Object.values(seen.counts).reduce((sum, count) => sum + count)).toBe(frames.length);
    expect(seen.records.length + seen.unmatched).toBe(frames.length);
  });
  fc.assert(property, { seed: 283, numRuns: 300 });
});

test("beacons, acknowledgements and frames with a bad FCS are not packets, and not corrupt", () => {
  const [beacon, ack, command] = ["0080 63 2200 0100 ffcf0000", "0200 05", "6388 06 2200 0000 0100 04"].map(hex);
  const bad = FCS16.append(data(7)).fill(8, 2, 3);
  const seen = read(pcapOf(195, [bad, ...[data(5), beacon, ack, command].map(FCS16.append)]));
  expect(seen).toMatchObject({ records: [{ seq: 5 }, { seq: 6 }], unmatched: 3, corrupt: 0 });
  expect(seen.notes).toBe("Frames in the capture: 5 (1 data, 1 command, 1 beacon, 1 ack, 1 with a bad FCS).");
});

test("TI metadata is recognised in a file without one good FCS, and never in a file with one", () => {
  const frames = ["bcea", "b1ea", "bc6a", "b0ea", "bcea"].map((tail, seq) => Buffer.concat([data(seq), hex(tail)]));
  const seen = read(pcapOf(195, frames));
  expect(seen.records.map(({ seq, rssi }) => [seq, rssi])).toEqual([
    [0, -68],
    [1, -79],
    [3, -80],
    [4, -68],
  ]);
  expect(seen.notes).toContain("TI CC24xx metadata");
  expect(read(pcapOf(195, [...frames, ...withFcs(1), ...frames])).counts).toMatchObject({ data: 1, badFcs: 10 });
  expect(read(pcapOf(195, frames.slice(0, 2))).records).toEqual([]);
});

test("a section of another link type is left out, with a note", () => {
  const seen = read([pcapngOf(105, withFcs(2)), pcapngOf(230, [data(9)], { isBig: true })]);
  expect(seen.records).toMatchObject([{ seq: 9 }]);
  expect(seen.notes).toContain("link type 105 were left out");
});

test("two networks in one capture are pointed out, and a profile can pick one", () => {
  const file = pcapOf(230, [data(1), data(90).fill(0x23, 3, 4), data(2)]);
  expect(read(file).notes).toContain("2 PANs");
  const profile = profileOf(
    "framing: pcap\nrecords: [{ kind: packet, when: { from: pan, equals: 0x22 }, fields: { seq: sequence } }]",
  );
  expect(read(file, { profile }).records).toMatchObject([{ seq: 1 }, { seq: 2 }]);
});

test("a profile decodes payloads, but not encrypted ones", () => {
  const profile = profileOf(
    "framing: pcap\nrecords: [{ kind: packet, fields: { node: source, seq: { at: 2, type: u16, order: big } } }]",
  );
  const secured = (level: string): Buffer => hex(`4998 01 2200 ffff 0200 ${level} 01000000 3f060007 aabbccdd`);
  expect(read(pcapOf(230, [data(1), secured("01"), secured("05")]), { profile }).records).toMatchObject([
    { node: "1", seq: 0x6869 },
    { node: "2", seq: 7 },
  ]);
  expect(() => read(pcapOf(230, []), { profile: profileOf("framing: slip\nrecords: [{ kind: heartbeat }]") })).toThrow(
    '"framing: pcap"',
  );
});

test("text is not taken for a capture", () => {
  expect(["", "\n\r\r\nnode,seq\n1,2\n", "node,seq\n1,2\n"].map((text) => isCapture(Buffer.from(text)))).toEqual([
    false,
    false,
    false,
  ]);
});
