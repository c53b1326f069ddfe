import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { CHECKSUMS, NO_SEAL, sealOf } from "../checksums.ts";
import { cut, hex } from "../testing.ts";
import { cobs, slip } from "./delimited.ts";
import { type Framing, MAX_FRAME_BYTES } from "./framer.ts";
import { lineFramer, MAX_LINE_BYTES } from "./lines.ts";
import { syncWord } from "./sync.ts";
import { tinyosForwarder, tinyosSerial } from "./tinyos.ts";

const CORRUPT = "corrupt";

function frames(framing: Framing, ...chunks: Buffer[]): string[] {
  const seen: string[] = [];
  const framer = framing.framer({
    frame: (bytes) => seen.push(bytes.toString("hex")),
    corrupt: () => seen.push(CORRUPT),
  });
  for (const chunk of chunks) {
    // A port may use its buffer again.
    const borrowed = Buffer.from(chunk);
    framer.push(borrowed);
    borrowed.fill(0x55);
  }
  framer.end();
  return seen;
}

setFlagsFromString("--expose-gc");
const collectGarbage = runInNewContext("gc");

function retainedBytes(): number {
  // Buffers are freed in the background after one collection. The next waits for that.
  collectGarbage();
  collectGarbage();
  const { arrayBuffers, heapUsed } = process.memoryUsage();
  return arrayBuffers + heapUsed;
}

const counting = (from: number, to: number): Buffer =>
  Buffer.from(Array.from({ length: to - from + 1 }, (_, i) => from + i));
const crc32 = sealOf(CHECKSUMS.crc32, "little");
const sync = { word: hex("aa55"), trailer: hex(""), maxBytes: 300 };
const byLength = syncWord({ ...sync, length: { at: 2, type: "u16", order: "big", add: 0 } }, crc32);
const lines: Framing = { framer: lineFramer, wrap: (body) => Buffer.from(`${body.toString("hex")}\r\n`) };

describe("known frames", () => {
  test.each([
    ["00", "01 01 00"],
    ["00 00", "01 01 01 00"],
    ["11 22 00 33", "03 11 22 02 33 00"],
    ["11 00 00 00", "02 11 01 01 01 00"],
    [counting(1, 254).toString("hex"), `ff ${counting(1, 254).toString("hex")} 00`],
    [counting(1, 255).toString("hex"), `ff ${counting(1, 254).toString("hex")} 02 ff 00`],
    [`${counting(2, 255).toString("hex")} 00`, `ff ${counting(2, 255).toString("hex")} 01 01 00`],
  ])("COBS example %#", (body, wire) => {
    expect(cobs(NO_SEAL).wrap(hex(body))).toEqual(hex(wire));
    expect(frames(cobs(NO_SEAL), hex(wire))).toEqual([hex(body).toString("hex")]);
  });

  test("SLIP escapes as RFC 1055 says, and refuses any other escape", () => {
    expect(slip(NO_SEAL).wrap(hex("01 c0 db dc"))).toEqual(hex("c0 01 db dc db dd dc c0"));
    expect(frames(slip(NO_SEAL), hex("01 db dc db dd dc c0  01 db 02 c0  01 db c0"))).toEqual([
      "01c0dbdc",
      CORRUPT,
      CORRUPT,
    ]);
  });

  test("TinyOS frames as its own C tools exchanged them", () => {
    const fromMote = hex("7E 45 00 FF FF 00 01 02 22 06 7D 5E 7D 5D 60 38 7E");
    const ack = hex("7E 43 26 3B 1C 7E");
    expect(frames(tinyosSerial, fromMote, ack)).toEqual(["00ffff00010222067e7d"]);
    expect(tinyosSerial.wrap(hex("00 FF FF 00 00 02 22 06 01 02"))).toEqual(
      hex("7E 44 26 00 FF FF 00 00 02 22 06 01 02 1E AC 7E"),
    );
    const forwarded = hex("0A 00 FF FF 00 01 02 22 06 7E 7D");
    expect(frames(tinyosForwarder, hex("55 20"), forwarded)).toEqual(["00ffff00010222067e7d"]);
    expect(tinyosForwarder.wrap(forwarded.subarray(1))).toEqual(forwarded);
  });

  test("a damaged length loses one frame, and is counted once", () => {
    const good = byLength.wrap(hex("0102"));
    const bad = Buffer.from(good).fill(0x20, 3, 4);
    expect(frames(byLength, good, bad, good, good, good, good)).toEqual([
      "aa5500020102",
      CORRUPT,
      ...Array(4).fill("aa5500020102"),
    ]);
  });

  test("each damaged frame counts once, even with a sync word inside it or with its own one broken", () => {
    const good = byLength.wrap(hex("0102"));
    const bad = byLength.wrap(hex("aa55")).fill(0, 7, 8);
    const seen = frames(byLength, bad, bad, good, good.subarray(1), good);
    expect(seen).toEqual([CORRUPT, CORRUPT, "aa5500020102", CORRUPT, "aa5500020102"]);
  });

  test("the longest line and frame pass, and one byte more does not", () => {
    const sizes = (framing: Framing, most: number, end: string): unknown[] =>
      frames(framing, Buffer.alloc(most, 65), hex(end), Buffer.alloc(most + 1, 65), hex(end)).map((seen) =>
        seen === CORRUPT ? seen : seen.length / 2,
      );
    expect(sizes(lines, MAX_LINE_BYTES, "0a")).toEqual([MAX_LINE_BYTES, CORRUPT]);
    expect(sizes(slip(NO_SEAL), MAX_FRAME_BYTES, "c0")).toEqual([MAX_FRAME_BYTES, CORRUPT]);
  });
});

interface Case {
  framing: Framing;
  /** The frame that a body is delivered as. */
  framed?: (body: Buffer) => Buffer;
  isChecked?: boolean;
}

const sized = (body: Buffer): Buffer => Buffer.concat([body, Buffer.alloc(8)]).subarray(0, 8);
const bySize = syncWord({ ...sync, length: 15, trailer: hex("0d") }, crc32);

const CASES: Record<string, Case> = {
  lines: { framing: lines, framed: (body) => Buffer.from(body.toString("hex")) },
  slip: { framing: slip(crc32), isChecked: true },
  cobs: { framing: cobs(crc32), isChecked: true },
  tinyos: { framing: tinyosSerial, isChecked: true },
  "tinyos-forwarder": {
    framing: { ...tinyosForwarder, wrap: (body) => tinyosForwarder.wrap(Buffer.of(0, ...body)) },
    framed: (body) => Buffer.of(0, ...body),
  },
  "sync with a length": {
    framing: byLength,
    framed: (body) => Buffer.of(0xaa, 0x55, 0, body.length, ...body),
    isChecked: true,
  },
  "sync with a fixed size": {
    framing: { ...bySize, wrap: (body) => bySize.wrap(sized(body)) },
    framed: (body) => Buffer.of(0xaa, 0x55, ...sized(body)),
    isChecked: true,
  },
};

const awkwardByte = fc.oneof(
  fc.nat(255),
  fc.constantFrom(0, 0x0a, 0x0d, 0x20, 0x55, 0x5d, 0x5e, 0x7d, 0x7e, 0xaa, 0xc0, 0xdb, 0xdc, 0xff),
);
const bytes = fc.array(awkwardByte, { minLength: 1, maxLength: 40, size: "max" }).map((list) => Buffer.from(list));
const bodies = fc.array(bytes, { minLength: 2, maxLength: 6 });
const cuts = fc.array(fc.nat(), { maxLength: 30, size: "max" });
const seeded = { seed: 2217, numRuns: 100 };

describe.each(Object.entries(CASES))("%s", (name, { framing, framed = (body) => body, isChecked }) => {
  const expected = (sent: Buffer[]): string[] => sent.map((body) => framed(body).toString("hex"));

  test("delivers what was sent, however the stream is split", () => {
    const property = fc.property(bodies, cuts, (sent, at) => {
      expect(frames(framing, ...cut(Buffer.concat(sent.map(framing.wrap)), at))).toEqual(expected(sent));
    });
    fc.assert(property, seeded);
  });

  test("gives the same frames and the same damage for any split of a stream with garbage in it", () => {
    const property = fc.property(fc.array(fc.oneof(bytes, bytes.map(framing.wrap))), cuts, (parts, at) => {
      const stream = Buffer.concat(parts);
      expect(frames(framing, ...cut(stream, at))).toEqual(frames(framing, stream));
      expect(frames(framing, ...cut(stream, [...stream.keys()]))).toEqual(frames(framing, stream));
    });
    fc.assert(property, seeded);
  });

  // The forwarder's protocol has nothing to find its place by. It relies on TCP.
  if (name !== "tinyos-forwarder") {
    test("loses at most the frame that touches the garbage", () => {
      const property = fc.property(bytes, bodies, (garbage, sent) => {
        expect(frames(framing, garbage, ...sent.map(framing.wrap)).slice(1 - sent.length)).toEqual(
          expected(sent.slice(1)),
        );
      });
      fc.assert(property, seeded);
    });
  }

  if (isChecked) {
    test("reports a flipped bit, and makes no frame of it", () => {
      const property = fc.property(bytes, fc.nat(), fc.nat(7), (body, at, bit) => {
        const wire = framing.wrap(body);
        wire[at % wire.length] ^= 1 << bit;
        expect(new Set(frames(framing, wire))).toEqual(new Set([CORRUPT]));
      });
      fc.assert(property, seeded);
    });
  }

  test("keeps next to nothing of 8 MB that hold no frame", () => {
    const framer = framing.framer({ frame() {}, corrupt() {} });
    const chunk = Buffer.alloc(1 << 16, 0x41);
    const before = retainedBytes();
    for (let i = 0; i < 128; i++) framer.push(chunk);
    expect(retainedBytes() - before).toBeLessThan(2e6);
    framer.end();
  });
});
