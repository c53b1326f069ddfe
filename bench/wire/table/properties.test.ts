import { gzipSync } from "node:zlib";
import fc from "fast-check";
import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { InputError } from "../../core/errors.ts";
import { type ReadBack, readBack } from "../../testing/saved.ts";

const of = fc.constantFrom;

const packets = fc.array(
  fc.record({
    node: of("1", "12", "wrist"),
    seq: fc.nat(65_535),
    time: fc.double({ min: 1000, max: 1e6, noNaN: true }),
    rssi: fc.integer({ min: -110, max: -30 }),
  }),
  { minLength: 1, maxLength: 12 },
);

async function readOrRefuse(content: string | Uint8Array): Promise<ReadBack | undefined> {
  return readBack(content).catch((error) => void expect(error).toBeInstanceOf(InputError));
}

test("a table gives back exactly what was written, in any dialect and encoding", async () => {
  const fields = fc.shuffledSubarray(["node", "seq", "time", "rssi"] as const, { minLength: 4 });
  const dialect = fc.record({
    delimiter: of(",", ";", "\t"),
    mark: of(".", ","),
    quoted: fc.boolean(),
    end: of("\n", "\r\n", "\r"),
    encoding: of("utf-8", "utf-16", "utf-16be", "windows-1252"),
    title: of("", "Bench 2, 20 °C\n\n"),
    packed: fc.boolean(),
  });
  await fc.assert(
    fc.asyncProperty(packets, fields, dialect, async (rows, names, { delimiter, mark, quoted, end, ...file }) => {
      const cell = (value: unknown): string => {
        const text = String(value).replace(".", mark);
        return quoted || text.includes(delimiter) ? `"${text}"` : text;
      };
      const lines = [names, ...rows.map((row) => names.map((name) => row[name]))];
      const text = file.title + lines.map((cells) => `${cells.map(cell).join(delimiter)}\n`).join("");
      const bytes = iconv.encode(text.replaceAll("\n", end), file.encoding);
      expect(await readBack(file.packed ? gzipSync(bytes) : bytes)).toMatchObject({ rows, unreadable: 0 });
    }),
    { seed: 1, numRuns: 200 },
  );
});

test("a log cut at any byte gives only rows that were written, and owns up to the rest", async () => {
  const rows = Array.from({ length: 5 }, (_, i) => ({ seq: 98 + i, time: 9.75 + i / 8, rssi: -98 - i }));
  for (const names of [
    ["time", "rssi", "seq"],
    ["seq", "rssi", "time"],
    ["seq", "time", "rssi"],
  ] as const) {
    const lines = rows.map((row) => names.map((name) => row[name].toFixed(name === "time" ? 3 : 0)).join());
    const text = `${[names.join(), ...lines].join("\n")}\n`;
    for (let length = text.indexOf("\n", 15) + 1; length <= text.length; length++) {
      const read = await readBack(text.slice(0, length));
      expect(read.rows).toMatchObject(rows.slice(0, read.records));
      expect(read.records + read.unreadable).toBe(text.slice(0, length).trim().split("\n").length - 1);
    }
  }
});

test("a line of noise is counted, and costs no other row", async () => {
  const noise = fc.string({ unit: of(...'",;\t\0\x1b[é-. 7x'), minLength: 1, maxLength: 12 });
  await fc.assert(
    fc.asyncProperty(packets, noise, fc.nat(), async (rows, junk, place) => {
      const lines = rows.map(({ node, seq, time, rssi }) => `${node},${seq},${time},${rssi}`);
      const at = place % (lines.length + 1);
      lines.splice(at, 0, `1,?${junk}`);
      const read = await readBack(`node,seq,time,rssi\n${lines.join("\n")}\n`);
      expect(read).toMatchObject({ rows, unreadable: 1, corruptCalls: 1, firstUnreadableLine: at + 2 });
    }),
    { seed: 2, numRuns: 200 },
  );
});

test("any bytes are refused, or give whole records", async () => {
  const piece = of(...'\n\n\r,,;\t"0017.-:#e\0\xff\x1b', "seq", "time", "sep=", "[ms]", "seq,time\n");
  const content = fc.oneof(
    fc.uint8Array({ maxLength: 60 }),
    fc.string({ unit: piece, maxLength: 40, size: "max" }).map((text) => Buffer.from(text, "latin1")),
  );
  await fc.assert(
    fc.asyncProperty(of("", "seq,time\n", "seq\n", "\xff\xfe", "\x1f\x8b\x08"), content, async (start, rest) => {
      const read = await readOrRefuse(Buffer.concat([Buffer.from(start, "latin1"), rest]));
      for (const { kind, seq, time = 0 } of read?.rows ?? []) {
        expect(Number.isFinite(time)).toBe(true);
        if (kind === "packet") expect(Number.isSafeInteger(seq) && (seq as number) >= 0).toBe(true);
      }
      expect(read?.corruptCalls).toBe(read?.unreadable);
    }),
    { seed: 3, numRuns: 500 },
  );
});
