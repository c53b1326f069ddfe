/** What start-up and `analyze` cost, beside other programs that give the same answer. */
import assert from "node:assert/strict";
import { appendFileSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Random } from "../../bench/core/random.ts";
import type { Result } from "../../bench/run/result.ts";
import { pcapHeader, pcapRecord } from "../../bench/wire/capture/tap.ts";
import { buildRelease } from "../setup/source.ts";
import { BSNBENCH, costOf, inScratch, medianCosts, NODE, PYTHON, type Row, seconds } from "./measure.ts";

const PANDAS = `
import json, sys, pandas
log = pandas.read_csv(sys.argv[1])
answers = []
for _, rows in log.drop_duplicates(["node", "seq"]).groupby("node"):
    expected = rows.seq.max() - rows.seq.min() + 1
    answers += [100 * (expected - len(rows)) / expected, rows.rssi.median()]
print(json.dumps(answers))
`;

/** Four nodes at 50 Hz. The counter runs on past each lost packet, so the file has exactly `rows` rows. */
function writeLog(path: string, rows: number): void {
  const random = new Random(1);
  const seqs = [0, 0, 0, 0];
  writeFileSync(path, "time,node,seq,rssi\n");
  for (let from = 0; from < rows; from += 100_000) {
    const lines = Array.from({ length: Math.min(100_000, rows - from) }, (_, index) => {
      const node = index % 4;
      const seq = (seqs[node] ?? 0) + (random.chance(0.01) ? 2 : 1);
      seqs[node] = seq;
      return `${(seq / 50).toFixed(2)},${node + 1},${seq},${-55 - random.below(20)}\n`;
    });
    appendFileSync(path, lines.join(""));
  }
}

const analyze = (file: string) => (): string[] => [...BSNBENCH, "analyze", file, "--json"];

function valuesOf(stdout: string, ...names: string[]): (number | null)[] {
  return (JSON.parse(stdout) as Result).measurements
    .filter(({ name }) => names.includes(name))
    .map(({ value }) => value);
}

const JOIN =
  "name: Join\ntests:\n  - name: Join\n    steps: [power: on, record: 2 s]\n    expect: { enumeration.time: { max: 1 s } }\n";

/** Each is given a name that no other run has, for what it writes. */
const STARTS: Record<string, (name: string) => string[]> = {
  "`--help`": () => ["--help"],
  "`validate` of one test": () => ["validate", "join.suite.yaml"],
  "`run` of one test, with its reports": (name) =>
    `run join.suite.yaml --rig virtual/console --seed 1 --out ${name} --db ${name}.sqlite`.split(" "),
  "`analyze` on 1,000 rows": () => ["analyze", "small.csv", "--json"],
  "The same with a limit": () => ["analyze", "small.csv", "--json", "--expect", "link.per: { max: 50 % }"],
};

export function startUp(): Promise<Row[]> {
  return inScratch(async (folder) => {
    const old = join(folder, "release");
    mkdirSync(old);
    await buildRelease(old);
    writeLog(join(folder, "small.csv"), 1000);
    writeFileSync(join(folder, "join.suite.yaml"), JOIN);
    const rows: Row[] = [];
    for (const [name, argsOf] of Object.entries(STARTS)) {
      const [ours, released, bare] = await medianCosts(
        [
          (round) => [...BSNBENCH, ...argsOf(`ours-${round}`)],
          (round) => [NODE, join(old, "dist/bsnbench.js"), ...argsOf(`released-${round}`)],
          () => [NODE, "-e", "0"],
        ],
        folder,
        101,
      );
      const baseline = `the last release: ${seconds(released.wallS)}; \`node -e 0\`: ${seconds(bare.wallS)}`;
      rows.push({ case: name, measured: seconds(ours.wallS), baseline });
    }
    return rows;
  });
}

export function longLog(): Promise<Row[]> {
  return inScratch(async (folder) => {
    writeLog(join(folder, "long.csv"), 8_640_000);
    writeLog(join(folder, "half.csv"), 4_320_000);
    const judged = (): string[] => [...analyze("long.csv")(), "--expect", "link.per: { max: 2.2 % }"];
    const [ours, half, gated, pandas] = await medianCosts(
      [analyze("long.csv"), analyze("half.csv"), judged, () => [PYTHON, "-c", PANDAS, "long.csv"]],
      folder,
      5,
    );
    assert.deepEqual(valuesOf(ours.stdout, "link.per", "link.rssi"), JSON.parse(pandas.stdout));
    return [
      {
        case: "A 12 h log, 8.64 million rows",
        measured: `${seconds(ours.wallS)}, ${ours.peakMiB.toFixed(0)} MiB; half of it in ${seconds(half.wallS)}`,
        baseline: `pandas: ${seconds(pandas.wallS)}, ${pandas.peakMiB.toFixed(0)} MiB`,
      },
      {
        case: "The same with a limit, and so with the rules on evidence",
        measured: `${seconds(gated.wallS)}, ${gated.peakMiB.toFixed(0)} MiB`,
        baseline: `pandas, which has no such rules: ${seconds(pandas.wallS)}`,
      },
    ];
  });
}

const NUMPY = `
import sys, numpy, pandas
log = pandas.read_csv(sys.argv[1])
print(1e6 * numpy.polyfit(log.master, log.local - log.master, 1)[0])
`;

/** One board at 10 Hz, 25 ppm fast, with 10 µs of noise. One stamp in a hundred is lost. */
function writeStamps(path: string, rows: number): void {
  const random = new Random(1);
  const noisy = (valueS: number): string => (valueS + 1e-6 * (random.below(35) - 17)).toFixed(6);
  let tick = 0;
  writeFileSync(path, "node,master,local,adjusted\n");
  for (let from = 0; from < rows; from += 100_000) {
    const lines = Array.from({ length: Math.min(100_000, rows - from) }, () => {
      tick += random.chance(0.01) ? 2 : 1;
      return `3,${(tick / 10).toFixed(6)},${noisy((tick / 10) * 1.000025)},${noisy(tick / 10)}\n`;
    });
    appendFileSync(path, lines.join(""));
  }
}

export function clockLog(): Promise<Row[]> {
  return inScratch(async (folder) => {
    writeStamps(join(folder, "clock.csv"), 3_600_000);
    const [ours, numpy] = await medianCosts(
      [analyze("clock.csv"), () => [PYTHON, "-c", NUMPY, "clock.csv"]],
      folder,
      3,
    );
    assert(Math.abs(Number(valuesOf(ours.stdout, "clock.drift")[0]) - Number(numpy.stdout)) < 1e-6);
    return [
      {
        case: "A clock log of 3.6 million stamps",
        measured: `${seconds(ours.wallS)}, ${ours.peakMiB.toFixed(0)} MiB`,
        baseline: `pandas and numpy, the drift alone: ${seconds(numpy.wallS)}, ${numpy.peakMiB.toFixed(0)} MiB`,
      },
    ];
  });
}

export function capture(): Promise<Row[]> {
  return inScratch(async (folder) => {
    const frames = Array.from({ length: 1_000_000 }, (_, index) => {
      const bytes = Buffer.from([
        0x41,
        0x88,
        (index >> 2) & 0xff,
        0x22,
        0,
        0xff,
        0xff,
        1 + (index % 4),
        0,
        0x3f,
        6,
        0x68,
        0x69,
      ]);
      return pcapRecord({ bytes, rssiDbm: -60 - (index % 7), channel: 26 }, 1.7e9 + index / 200);
    });
    writeFileSync(join(folder, "air.pcap"), Buffer.concat([pcapHeader(), ...frames]));
    const [ours] = await medianCosts([analyze("air.pcap")], folder, 3);
    const fields = ["wpan.src16", "wpan.seq_no", "wpan-tap.rss"].flatMap((field) => ["-e", field]);
    const tshark = await costOf(["tshark", "-n", "-r", "air.pcap", "-T", "fields", ...fields], folder);
    assert.deepEqual(valuesOf(ours.stdout, "link.received"), new Array(4).fill(tshark.stdout.split("\n").length / 4));
    const ratio = tshark.wallS / ours.wallS;
    const measured = `${seconds(ours.wallS)}, ${ratio.toFixed(0)} times as fast`;
    return [
      {
        case: "A pcap of a million frames",
        measured,
        baseline: `tshark: ${seconds(tshark.wallS)}`,
      },
    ];
  });
}
