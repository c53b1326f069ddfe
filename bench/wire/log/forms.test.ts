/** The files that loggers, vendors' tools and counters write. Each expected value is the one that was put in. */
import { describe, expect, test } from "vitest";
import { builtIn } from "../../app/built-in.ts";
import { range } from "../../testing/logs.ts";
import { readBack } from "../../testing/saved.ts";
import { parseColumn } from "../table/headings.ts";
import { profileOf } from "../testing.ts";

const lines = (count, line) => `${range(count).map(line).join("\n")}\n`;
const columns = (...texts) => texts.map((text) => parseColumn(text, builtIn.kinds));
const near = (value) => expect.closeTo(value, 6);
const packets = (match, more = "") =>
  profileOf(`framing: lines\nrecords: [{ kind: packet, match: ${match} }]\n${more}`);

describe("vendors' exports", () => {
  test.each([
    [
      "Shimmer",
      "S_B1_Timestamp_Unix_CAL\tS_B1_Accel_WR_Z_CAL\nms\tm/(s^2)\n1500\t-4.903325\n",
      { time: 1.5, z: near(-0.5) },
    ],
    [
      "MetaWear",
      "epoc (ms),timestamp (-0700),z-axis (g)\n2500,2026-01-01T10.00.00.000,-0.25\n",
      { time: 2.5, z: -0.25 },
    ],
    ["Xsens DOT", "PacketCounter,SampleTimeFine,Acc_Z\n7,250000,9.80665\n", { time: 0.25, z: near(1) }],
    [
      "Polar",
      "Phone timestamp;sensor timestamp [ns];Z [mg]\n2026-01-01T10:00:00.0;3000000000;-500\n",
      { time: 3, z: -0.5 },
    ],
    ["Movesense", "Timestamp,AccX,AccY,AccZ\n1200,0,0,-19.6133\n", { time: 1.2, z: near(-2) }],
    ["PPK2", "Timestamp(ms),Current(uA),D0-D7\n20.00,1500.5,00000000\n", { time: 0.02, current: near(1.5005) }],
  ])("%s", async (vendor, text, record) => {
    const { rows, notes } = await readBack(text);
    expect(rows).toContainEqual(expect.objectContaining(record));
    expect(notes.join()).toContain(vendor);
  });

  test("a current with no unit is left out, since it may be in A or in mA", async () => {
    const { rows, notes } = await readBack("seq,current\n1,0.003\n");
    expect(rows).toMatchObject([{ kind: "packet" }]);
    expect(notes.join()).toContain('"current [unit]"');
  });

  test("--column names a column, its unit and its sign", async () => {
    const chosen = columns("z [mg]=-Up", "time [ms]=t");
    expect((await readBack("t,Up\n40,980\n", { columns: chosen })).rows).toMatchObject([{ time: 0.04, z: -0.98 }]);
    await expect(readBack("t,Upp\n40,980\n", { columns: chosen })).rejects.toThrow('unknown heading "-Up"');
  });
});

describe("a counter's series", () => {
  const driftPpm = ({ rows }) =>
    ((rows.at(-1).local - rows[0].local) / (rows.at(-1).master - rows[0].master) - 1) * 1e6;
  test.each([
    [{ series: "phase", rateHz: 0.5 }, (i) => ((1 + 1e-4 - 80e-6 * i + 1) % 2).toExponential(9)],
    [{ series: "frequency", rateHz: 1, nominalHz: 1e6 }, (i) => (i === 5 ? "9.91E37" : "999960.0 Hz")],
    [{ series: "ticc" }, (i) => `${(i + 0.3 + 40e-6 * i).toFixed(9)} chA\n${i}.500000000 chB`],
  ])("%j of a board that is 40 ppm slow", async (options, line) => {
    expect(driftPpm(await readBack(lines(20, line), options))).toBeCloseTo(-40, 2);
    await expect(readBack(lines(20, line))).rejects.toThrow(`--series ${options.series}`);
  });
});

describe("several senders", () => {
  test.each([
    [
      "in the prefix",
      `10:00:00.0 [a] seq\n${lines(20, (i) => `10:00:01.0 [${"ab"[i % 2]}] ${i}`)}`,
      "node=prefix.name",
    ],
    ["in a column", `src,seq\n${lines(20, (i) => `${i % 2},${i >> 1}`)}`, "node=src"],
    ["only in the counter", `seq\n${lines(40, (i) => (i % 2) * 500 + (i >> 1))}`, "falls back"],
  ])("%s are asked about, and never merged", async (_, text, mend) => {
    await expect(readBack(text)).rejects.toThrow(mend);
    expect(new Set((await readBack(text, { node: "x" })).rows.map(({ node }) => node))).toEqual(new Set(["x"]));
  });

  test("one sender's retries are no sign of a second", async () => {
    const { records } = await readBack(`seq\n${lines(100, (i) => `${i}\n`.repeat(i % 3 ? 1 : 3).trim())}`);
    expect(records).toBe(168);
  });
});

describe("through a profile", () => {
  test("a record may span lines, and one that is left unfinished is damage", async () => {
    const profile = packets(String.raw`['data #(?<seq>\d+)', 'level (?<rssi>-\d+)']`);
    const read = await readBack("data #1\nsnr 3\nlevel -90\ndata #2\ndata #3\nlevel -92\n", { profile });
    expect(read.rows.map(({ seq, rssi }) => [seq, rssi])).toEqual([
      [1, -90],
      [3, -92],
    ]);
    expect(read.unreadable).toBe(1);
  });

  test("a time of day is read across midnight, from a group or from the terminal's stamp", async () => {
    for (const match of [String.raw`'^\[(?<time>[^\]]+)\] n=(?<seq>\d+)'`, String.raw`'^n=(?<seq>\d+)'`]) {
      const { rows } = await readBack("[23:59:59.50] n=1\n[00:00:00.25] n=2\n", { profile: packets(match) });
      expect(rows.map(({ time }) => time)).toEqual([86_399.5, 86_400.25]);
    }
  });

  test("a logger's own notice counts the lines that it dropped", async () => {
    const profile = packets(String.raw`'^n=(?<seq>\d+)'`, String.raw`dropped: 'OVF (?<count>\d+)'`);
    expect(await readBack("n=1\nOVF 5\nn=7\n--- 2 messages dropped ---\nn=10\n", { profile })).toMatchObject({
      unreadable: 7,
    });
  });

  test("a profile that fits no line says where the nearest one parts from it", async () => {
    const profile = packets(String.raw`'^got n=(?<seq>\d+) dBm=(?<rssi>\S+)'`);
    await expect(readBack("boot 1\ngot n=1, dBm=-3\n", { profile })).rejects.toThrow(
      /Line 2, .*after "got n=1".* has ", dBm=-3"/,
    );
  });

  test("packets with a time and a rate need no counter", async () => {
    const profile = packets(String.raw`'t=(?<time>\S+)', rate: 4 Hz`);
    const { rows } = await readBack("t=10.01\nt=10.25\nt=10.99\n", { profile });
    expect(rows.map(({ seq }) => seq)).toEqual([0, 1, 4]);
  });
});

test.each([
  [`node,seq\n${lines(1001, (i) => `${i},1`)}`, ":1002  node has more than 1000 different values"],
  [`z,class\n${lines(101, (i) => `-1,c${i}`)}`, ":102  class has more than 100 different values"],
  [`node,seq\n${"n".repeat(201)},1\n`, "longer than 200 characters"],
])("limit %# on names is stated", (text, message) => expect(readBack(text)).rejects.toThrow(message));

describe("another thread's output", () => {
  test.each(["Logs dropped (3)", "lines dropped: 3", "dropped 3 messages"])(
    "%s counts as three lines",
    async (notice) => {
      const text = lines(9, (i) => (i === 4 ? notice : `RX ${i}`));
      expect((await readBack(text, { profile: packets(String.raw`'RX (?<seq>\d+)'`) })).unreadable).toBe(3);
    },
  );

  test.each(["link is up", "Scanning..."])("%s, run into a row, makes no board of its own", async (words) => {
    const { rows, unreadable } = await readBack(`node,seq\n${lines(9, (i) => `${i === 4 ? words : ""}7,${i}`)}`);
    expect([new Set(rows.map(({ node }) => node)), unreadable]).toEqual([new Set(["7"]), 1]);
  });

  test("a name that ends in a number is a board, beside boards that are numbers", async () => {
    const { rows } = await readBack("node,seq\n1,1\n2,1\n3,1\ngw1,1\nspare 2,1\n");
    expect(rows.map(({ node }) => node)).toEqual(["1", "2", "3", "gw1", "spare 2"]);
  });
});
