/** Traces built to the counts in Tables 1, 3 and 4 of Vanveerdeghem et al., Sensors 14 (2014) 18583. */
import { join } from "node:path";
import { expect, it } from "vitest";
import type { Result } from "../../../run/result.ts";
import { bsnbench } from "../../../testing/cli.ts";
import { scratch } from "../../../testing/virtual.ts";

async function analyze(content: string | Buffer, ...args: string[]): Promise<Result> {
  const { stdout } = await bsnbench(["analyze", join(scratch({ trace: content }), "trace"), "--json", ...args]);
  return JSON.parse(String(stdout));
}

/** A packet frame, written from the documented layout with a bitwise CRC. Each entry is a node, its packet and a level. */
function packet(node: number, highest: number, seq: number, entries: readonly (readonly number[])[]): Buffer {
  const body = [1, node, node, highest, 0, seq & 255, seq >> 8, 0, 0, 0, 0, 256 - 60, 11, 0];
  for (const [from = 0, of = 0, rssi = 0] of entries) body.push(from, of & 255, of >> 8, rssi & 255, 4, 40, 0);
  let crc = 0xffff;
  for (const byte of [body.length, ...body]) {
    crc ^= byte << 8;
    for (let bit = 0; bit < 8; bit++) crc = ((crc << 1) ^ (crc & 0x8000 ? 0x1021 : 0)) & 0xffff;
  }
  return Buffer.of(0xaa, 0x55, body.length, ...body, crc & 255, crc >> 8);
}

it("Table 1: of 1,900 packets 1,884 come directly, and the nodes recover 7, 1, 3 and 5", async () => {
  const rescuers = [7, 1, 3, 5].flatMap((count, index) => new Array<number>(count).fill(index));
  // Each lost packet is the one just before its rescuer's.
  const lost = new Set(rescuers.map((index, order) => 100 * (order + 1) + index - 1));
  const frames = Array.from({ length: 1900 }, (_, slot) => {
    const before = [slot - 3, slot - 2, slot - 1].filter((other) => other >= 0);
    const entries = before.map((other) => [(other % 4) + 1, other >> 2, -50]);
    return lost.has(slot) ? Buffer.of() : packet((slot % 4) + 1, 4, slot >> 2, entries);
  });
  const { measurements } = await analyze(Buffer.concat(frames), "--profile", "textile");
  const values = (name: string): number[] =>
    measurements.flatMap((one) => (one.name === name ? (one.value ?? []) : []));
  const total = (name: string): number => values(name).reduce((sum, value) => sum + value);
  expect([total("forwarding.sent"), total("forwarding.direct"), total("forwarding.missing")]).toEqual([1900, 1884, 0]);
  expect(values("forwarding.recovered")).toEqual([7, 1, 3, 5]);
});

const TABLES = [
  {
    name: "Table 3",
    nodes: 4,
    packets: 1378,
    losses: [6, 48, 62, 52, 51, 52, 46, 3, 51, 49, 1, 48],
    published: [0.43541, 3.4833, 4.4993, 3.7736, 3.701, 3.7736, 3.3382, 0.21771, 3.701, 3.5559, 0.072569, 3.4833],
    open: [4.4993],
  },
  {
    name: "Table 4",
    nodes: 3,
    packets: 1969,
    losses: [11, 16, 15, 16, 14, 5],
    published: [0.55866, 0.8126, 0.76181, 0.8126, 0.71102, 0.25394],
    open: [],
  },
];

it.each(TABLES)("$name: the published loss of each link", async ({ nodes, packets, losses, published, open }) => {
  const ids = Array.from({ length: nodes }, (_, index) => index + 1);
  const links = ids.flatMap((from) => ids.filter((to) => to !== from).map((to) => ({ from, to })));
  const heardIn = (seq: number): typeof links =>
    links.filter((_, index) => {
      const count = losses[index] as number;
      const gap = Math.floor(packets / (count + 1));
      return !(seq > 0 && seq % gap === 0 && seq / gap <= count);
    });
  const rounds = Array.from({ length: packets }, (_, seq) => heardIn(seq));
  const rows = rounds.flatMap((heard, seq) => heard.map(({ from, to }) => `${from},${to},${seq}\n`));
  // The first packet only makes the other nodes known.
  const frames = [
    packet(
      nodes,
      nodes,
      65_535,
      ids.slice(0, -1).map((from) => [from, 0, -50]),
    ),
  ].concat(
    rounds.flatMap((heard, seq) =>
      ids.map((to) =>
        packet(
          to,
          nodes,
          seq,
          heard.filter((link) => link.to === to).map(({ from }) => [from, seq, -50]),
        ),
      ),
    ),
  );
  const results = await Promise.all([
    analyze(`node,receiver,seq\n${rows.join("")}`, "--expect", "link.per: { max: 5 % }"),
    analyze(Buffer.concat(frames), "--profile", "textile", "--expect", "neighbour.loss: { max: 5 % }"),
  ]);
  for (const { measurements } of results) {
    const judged = measurements.filter(({ limit }) => limit);
    const figures = (verdict?: string): number[] =>
      judged.filter((one) => !verdict || one.verdict === verdict).map(({ value }) => Number(value?.toPrecision(5)));
    expect(figures().sort()).toEqual(published.toSorted());
    expect(figures("inconclusive")).toEqual(open);
    expect(figures("fail")).toEqual([]);
  }
});
