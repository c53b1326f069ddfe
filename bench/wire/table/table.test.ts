import { gzipSync } from "node:zlib";
import iconv from "iconv-lite";
import { describe, expect, test } from "vitest";
import { readBack, saved } from "../../testing/saved.ts";
import { readRows } from "./scan.ts";

const HEADER = "node,seq,time,rssi\n";
const ROWS = "3,10,0.5,-70\n4,11,1.5,-71\n3,12,2.5,-72\n";
const CLEAN = HEADER + ROWS;
const PACKETS = [
  { kind: "packet", node: "3", seq: 10, time: 0.5, rssi: -70 },
  { kind: "packet", node: "4", seq: 11, time: 1.5, rssi: -71 },
  { kind: "packet", node: "3", seq: 12, time: 2.5, rssi: -72 },
];
const GERMAN = CLEAN.replaceAll(",", ";").replaceAll(".", ",");
const MICROSECONDS = CLEAN.replace("time", "time [µs]").replace(/(\d)\.5/g, "$1500000");
const PUTTY = "=~=~=~=~=~=~=~=~=~=~=~= PuTTY log 2026.03.01 10:00:00 =~=~=~=~=~=~=~=~=~=~=~=\n";

async function column(field: string, content: string): Promise<unknown[]> {
  return (await readBack(content)).rows.map((row) => row[field]);
}

describe("an ordinary file gives the same records as a clean one", () => {
  test.each<[string, string | Buffer]>([
    ["clean", CLEAN],
    ["a byte-order mark", `\ufeff${CLEAN}`],
    ["two marked files joined", `\ufeff${CLEAN}\ufeff${HEADER}`],
    ["UTF-16 from PowerShell", iconv.encode(CLEAN.replaceAll("\n", "\r\n"), "utf-16le", { addBOM: true })],
    ["big-endian UTF-16", iconv.encode(CLEAN, "utf-16be", { addBOM: true })],
    ["UTF-16 with no mark", iconv.encode(CLEAN, "utf-16le")],
    ["big-endian UTF-16 with no mark", iconv.encode(CLEAN, "utf-16be")],
    ["Windows-1252", iconv.encode(`Prüfstand\n${MICROSECONDS}`, "windows-1252")],
    ["Windows-1251", iconv.encode(`Стенд\n${MICROSECONDS}`, "windows-1251")],
    ["CRLF", CLEAN.replaceAll("\n", "\r\n")],
    ["CR", CLEAN.replaceAll("\n", "\r")],
    ["Ctrl-Z at the end", `${CLEAN}\x1a`],
    ["no last line end", CLEAN.trimEnd()],
    ["gzip", gzipSync(CLEAN)],
    ["gzipped UTF-16", gzipSync(iconv.encode(CLEAN, "utf-16"))],
    ["tabs", CLEAN.replaceAll(",", "\t")],
    ["tabs with decimal commas", GERMAN.replaceAll(";", "\t")],
    ["semicolons with decimal commas", GERMAN],
    ["semicolons with decimal points", CLEAN.replaceAll(",", ";")],
    ["a sep= line", `sep=:\n${CLEAN.replaceAll(",", ":")}`],
    ["every cell quoted", `#TYPE Packet\n${CLEAN.replace(/[^,\n]+/g, '"$&"')}`],
    ["quoted decimal commas", CLEAN.replace(/(\d)\.5/g, '"$1,5"')],
    ["spaces about the cells", CLEAN.replaceAll(",", " , ")],
    ["a delimiter after each line", CLEAN.replaceAll("\n", ",\n")],
    ["a delimiter after each row only", HEADER + ROWS.replaceAll("\n", ",\n")],
    ["a title that names a column", `Range test,,,\nTime\nDate,2026-03-01,,\n,,,\n${CLEAN}`],
    ["a terminal log", `${PUTTY}\x1b[0mboot v1.2\n${CLEAN}`],
    ["terminal time stamps", CLEAN.replace(/^(?=.)/gm, "[2026-03-01 10:00:00.123] ")],
    ["colours", CLEAN.replace(/^.+$/gm, "\x1b[32m$&\x1b[0m")],
    ["a header in a comment", `# ${CLEAN}`],
    ["a reboot", `boot v1.2\n${CLEAN.replace("4,", `boot v1.2\n${HEADER}4,`)}`],
    ["columns that change", `${HEADER}3,10,0.5,-70\nseq,node,rssi,time [ms]\n11,4,-71,1500\n12,3,-72,2500\n`],
    ["a changed header in a comment", `# ${HEADER}3,10,0.5,-70\n# seq,node,time,rssi\n11,4,1.5,-71\n12,3,2.5,-72\n`],
    ["empty rows and comments", CLEAN.replace("4,", "\n,,,\n  \n# moved the antenna\n4,")],
    ["any case and spacing", ` Node ID ,SEQ,Time ( S ),RSSI [DBM]\n${ROWS}`],
    ["a unit after an underscore", MICROSECONDS.replace("time [µs]", "time_us")],
    ["a row of units", MICROSECONDS.replace(" [µs],rssi\n", ",rssi\n,,us,dBm\n")],
    ["a row of units with blanks", CLEAN.replace("\n", "\n-,-,[s],[dBm]\n")],
    ["a row of dashes below the header", CLEAN.replace("\n", "\n----,-,----,-\n")],
    ["a unit given twice", MICROSECONDS.replace("\n", "\n,,µs,dBm\n")],
    ["units in the cells", CLEAN.replace(/(\d)\.5,(.*)/g, "$1500ms,$2 dBm")],
    ["a row of totals", `${CLEAN}Total,33,4.5,-213\n`],
    ["a Markdown fence", `\`\`\`csv\n${CLEAN}\`\`\`\n`],
    ["numpy's exponents", HEADER + ROWS.replace(/[\d.]+/g, (n) => Number(n).toExponential(18).replace("+", "+0"))],
    ["a typographic minus", CLEAN.replaceAll("-", "−")],
    ["whole numbers as floats", CLEAN.replace(/^(\d),(\d+)/gm, "$1.0,$2.0")],
    ["hexadecimal and padded ids", CLEAN.replace("3,10", "0x03,0x0A").replace("4,", "004,")],
    ["the index that pandas writes", `,${HEADER}${ROWS.replace(/^(?=.)/gm, "0,")}`],
  ])("%s", async (_, content) => {
    expect(await readBack(content)).toMatchObject({ rows: PACKETS, unreadable: 0, corruptCalls: 0, notes: [] });
  });

  test("a quoted cell may hold delimiters, quotes and line breaks", async () => {
    const read = await readBack('seq,note\n1,"a, ""b"""\n2,"two\n\nlines"\n3,\nx,\n');
    expect(read).toMatchObject({ rows: [{ seq: 1 }, { seq: 2 }, { seq: 3 }], unreadable: 1, firstUnreadableLine: 7 });
  });

  test("lines and characters survive the edges of chunks", async () => {
    const rows = Array.from({ length: 40_000 }, (_, seq) => `é${"x".repeat(seq % 3)},${seq}\r\n`);
    for (const encoding of ["utf-8", "utf-16"]) {
      const read = await readBack(iconv.encode(`node,seq\r\n${rows.join("")}é,x\r\n`, encoding));
      expect(read).toMatchObject({ records: 40_000, unreadable: 1, firstUnreadableLine: 40_002 });
      expect(read.rows.every((row, seq) => row.seq === seq && row.node === `é${"x".repeat(seq % 3)}`)).toBe(true);
    }
  });
});

describe("kinds", () => {
  test.each([
    ["node,seq", ["packet"]],
    ["node,Soft ID", ["join"]],
    ["node,time,seq,z", ["packet", "accel"]],
    ["time,master,local", ["sync"]],
  ])("%s makes %j", async (header, expected) => {
    expect(await column("kind", `${header}\n${header.replace(/[^,]+/g, "1")}\n`)).toEqual(expected);
  });

  test("kinds may take turns in one table, but half a record is unreadable", async () => {
    const read = await readBack("node,seq,rssi,master,local\n1,5,-70,,\n1,,,2,3\n1,,-70,2,3\n1,,,,\n");
    expect(read.rows).toEqual([
      { kind: "packet", node: "1", seq: 5, rssi: -70 },
      { kind: "sync", node: "1", master: 2, local: 3 },
    ]);
    expect(read).toMatchObject({ unreadable: 2, firstUnreadableLine: 4, firstUnreadableReason: "seq has no value" });
  });

  test("a layout takes the options, and no step from a unit", async () => {
    const { layouts } = await readBack("seq,time [ms]\n1,5\n", { rateHz: 25, seqBits: 8 });
    expect(layouts).toEqual([{ kind: "packet", fields: ["seq", "time"], rateHz: 25, wrap: { seq: 256 }, step: {} }]);
  });

  test("a column that is left out is named, with the field that it resembles", async () => {
    const { notes } = await readBack("nodes,seq,lqi\n1,2,3\n");
    expect(notes[0]).toContain(':1  columns not used: "nodes", "lqi". Is "nodes" meant to be "node"?');
  });
});

describe("values", () => {
  test.each<[string, string, string, unknown[]]>([
    [
      "every digit of a clock",
      "local",
      "master,local\n0,653156.026168551\n0,653161.0272351999\n",
      [653156.026168551, 653161.0272351999],
    ],
    ["acceleration in SI units", "z", "z (m/s²)\n-9.80665\n", [expect.closeTo(-1, 14)]],
    ["one column with decimal commas", "z", "z\n-0,5\n1,250\nz [mg]\n500\n", [-0.5, 1.25, 0.5]],
    ["exponents", "z", "z\n1e-3\n+2.5E+1\n", [0.001, 25]],
    ["classes in any case", "label", "z,label\n1,Walking\n1,LYING\n", ["walking", "lying"]],
    [
      "gaps in an optional column",
      "rssi",
      "seq,rssi\n1,\n2,NaN\n3,#N/A\n4,-70\n",
      [undefined, undefined, undefined, -70],
    ],
    ["three decimals after a comma", "time", "seq;time\n1;1,040\n", [1.04]],
    [
      "thousands that cannot be decimals",
      "time",
      'seq,time\n1,"1,234.5"\n2,"1,234,567"\n3,1 234\n',
      [1234.5, 1234567, 1234],
    ],
    [
      "clock time across midnight",
      "time",
      "seq,time\n1,23:59:59.5\n2,00:00:00.25\n3,23:59:59.75\n4,0:00:01\n",
      [86399.5, 86400.25, 86399.75, 86401],
    ],
    ["a 12-hour clock", "time", "seq,time\n1,11:59:59 AM\n2,12:00:01 PM\n", [43199, 43201]],
    ["Excel's minutes and seconds", "time", "seq,time\n1,59:59.5\n2,00:00.5\n", [3599.5, 3600.5]],
    [
      "ISO dates and zones",
      "time",
      "seq,time\n1,2026-02-28T23:59:59.000001Z\n2,2026-03-01 01:00:01+01:00\n",
      [86399.000001, 86401],
    ],
    ["dotted dates", "time", "seq;time\n1;01.02.2026 00:00:01,5\n2;02.02.2026 00:00:00\n", [1.5, 86400]],
    ["two clocks astride midnight", "local", "master,local\n23:59:59.5,00:00:00.5\n", [86400.5]],
    ["dates beside Unix time", "master", "master,local\n2001-09-09T01:46:41Z,1000000001\n", [1000000001]],
  ])("%s", async (_, field, content, expected) => {
    expect(await column(field, content)).toEqual(expected);
  });

  test("a name in a code page is read as Windows-1252, with a note", async () => {
    const read = await readBack(iconv.encode("node,seq\nKnöchel,1\n", "windows-1252"));
    expect(read.rows).toMatchObject([{ node: "Knöchel" }]);
    expect(read.notes[0]).toMatch(/:2 .*"Knöchel" was read as Windows-1252/);
  });
});

describe("an unreadable row is counted at its line, and makes no record", () => {
  test.each([
    ["3,11,0.7", "has 3 cells, and the header has 4"],
    ["#3,11,0.7,-70", "commented out"],
    ["3,11,0,7,-70", "has 5 cells"],
    ["3,1x,0.7,-70", 'seq "1x" is not a whole number'],
    ["3,-1,0.7,-70", "not a whole number"],
    ["3,1.5,0.7,-70", "not a whole number"],
    ["3,256,0.7,-70", "of 8 bits"],
    ["3,,0.7,-70", "seq has no value"],
    [",11,0.7,-70", "node has no value"],
    ["3\xff,11,0.7,-70", "is not a name or a number"],
    ["3,11,0.7,-1e999", "is not a number"],
    ["3,11,10:00:00,-70", "is not a number"],
    ['3,"11,0.7,-70', "quote is never closed"],
    ["3,11,0.7,-7node,seq,time,rssi", "has 7 cells"],
    ["\0\0\0\0", "has 1 cell,"],
  ])("%j", async (row, reason) => {
    const content = `title\n\n${CLEAN.replace("4,", `${row}\n4,`)}`.replaceAll("\n", "\r\n");
    const read = await readBack(Buffer.from(content, "latin1"), { seqBits: 8 });
    expect(read).toMatchObject({ rows: PACKETS, unreadable: 1, corruptCalls: 1, firstUnreadableLine: 5 });
    expect(read.firstUnreadableReason).toContain(reason);
  });

  test("a row above the header", async () => {
    expect(await readBack(`3,9,0.1,-70\n${CLEAN}`)).toMatchObject({ rows: PACKETS, firstUnreadableLine: 1 });
  });

  test.each([
    [CLEAN, "3,13,3.5,-7"],
    [CLEAN, "3,13,3.5,"],
    [CLEAN, "3,13"],
    ["seq\n98\n99\n", "10"],
    ["master,local\n1,1.000125\n", "2,2.0002"],
    ["z\n1.25e-05\n", "1.2500001"],
    ["z,label\n1,walking\n", "1,walk"],
    ["seq,node\n1,1\n1,12\n", "2,1"],
    ["seq,time\n1,10:00:00.125\n", "2,10:00:01"],
  ])("a cut-off last line: %j then %j", async (whole, last) => {
    const { rows } = await readBack(whole);
    const read = await readBack(whole + last);
    expect(read).toMatchObject({ rows, unreadable: 1, firstUnreadableLine: whole.split("\n").length });
    expect(read.firstUnreadableReason).toContain("cut off");
  });
});

describe("a refusal names its cause", () => {
  test.each<[string | Buffer, RegExp]>([
    ["", /the file is empty/],
    [HEADER, /It has no rows/],
    ["title\nseq,time [mss]\n1,2\n", /:2 {2}column "time \[mss\]": unknown unit "mss". Did you mean "ms"/],
    ["z [ms]\n1\n", /:1 .*"ms" is a time, and an acceleration is needed/],
    ["seq,rssi,RSSI\n1,2,3\n", /:1 {2}columns 2 and 3 are both "rssi"/],
    ["time,sequence\n1,2\n", /:1 .*Is "sequence" meant to be "seq"\?/],
    ["mastre,local\n1,2\n", /Is "mastre" meant to be "master"\?/],
    ["stream,rsis\n1,2\n", /record. Is "rsis" meant to be "rssi"\?\n/],
    ["node\n1\n", /names no kind of record/],
    ["P,3,1,-70\n", /packet +seq.*sync +master, local.*--profile/s],
    ["seq\ttime\n1\t1,040\n", /:2 {2}"1,040" is ambiguous/],
    ["seq;time\n1;0,5\n2;1.040\n", /:3 {2}"1.040" is ambiguous/],
    ["seq;rssi\n999;-70\n1.000;-70\n", /:3 {2}"1.000" is ambiguous/],
    ["seq,time\n1,01/02/2026 10:00:00\n", /:2 .*the day or the month may come first/],
    ["seq,time\n1,46082.41666667\n2,46082.41667824\n3,46082.41668981\n", /:1 .*spreadsheet's date, in days/],
    ["seq,time\n1,10:05\n", /:2 .*no seconds, or no hours/],
    ["seq,time\n1,2026-02-30T00:00:00\n", /:2 .*not a clock time or an ISO date/],
    ["seq,time\n1,0,5\n", /:2 .*has 3 cells.*No record could be read/],
    ["PK\x03\x04....", /Excel workbook/],
    [gzipSync(CLEAN).subarray(0, 30), /gzip data ends early/],
    [gzipSync(`${CLEAN}${"1".repeat(2 ** 21)}`), /:5 {2}longer than 1 MiB/],
  ])("case %#", async (content, message) => {
    await expect(readBack(content)).rejects.toThrow(message);
  });
});

test("readRows streams any columns", async () => {
  const rows: unknown[] = [];
  const path = saved('Subject one\nT_x;Pose\n9,5;"Sitting"\n;\nT_x;Pose\nx;lying\n-1,25;lying\n');
  const summary = await readRows(path, (headings) => (row) => {
    if (Number.isNaN(row.number(0))) return "no number";
    rows.push([...headings, row.number(0), row.text(1)]);
  });
  expect(rows).toEqual([
    ["T_x", "Pose", 9.5, "Sitting"],
    ["T_x", "Pose", -1.25, "lying"],
  ]);
  expect(summary).toMatchObject({ records: 2, unmatched: 2, unreadable: 1, firstUnreadableLine: 6 });
});
