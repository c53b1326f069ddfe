/** The crystal suites, as whole runs on their virtual rigs: a USB bridge with a 16 ms timer, and a computer that stalls. */
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { median } from "simple-statistics";
import { prepareJob } from "../../bench/app/job.ts";
import { locate } from "../../bench/core/shipped.ts";
import { runPlan } from "../../bench/run/run.ts";
import { inScratch, percent, type Row } from "./measure.ts";

const BOARDS = Number(process.env.BOARDS ?? 200);

interface Lot {
  readonly passed: number;
  readonly failed: number;
  readonly medianS: number;
}

/** The rig declares no accuracy, so that the interval alone has to keep a board on the limit from passing. */
function judgeLot(way: string, ppm: number, settings = ""): Promise<Lot> {
  return inScratch(async (folder) => {
    const rig = join(folder, "rig.yaml");
    const shipped = readFileSync(locate("rig", `virtual/crystal-${way}`), "utf8");
    writeFileSync(rig, `${shipped.replace(/, clock: \{.*?\}|, accuracy: 1 ppm/, "")}  with: { ${settings} }\n`);
    const drifts: { verdict: string; after_s?: number | undefined }[] = [];
    for (let seed = 1; seed <= BOARDS; seed++) {
      // Boards of both signs, where only the size of the error matters.
      const faults = [`dut=oscillator:${Math.abs(ppm) === 40 && seed % 2 ? -ppm : ppm}`];
      const job = await prepareJob({ suite: `crystal/${way}`, rig, seed, faults });
      const { result } = await runPlan(job.plan, job);
      drifts.push({ verdict: result.verdict, after_s: result.measurements[0]?.after_s });
    }
    const share = (wanted: string): number => drifts.filter(({ verdict }) => verdict === wanted).length / BOARDS;
    return { passed: share("pass"), failed: share("fail"), medianS: median(drifts.map((one) => one.after_s ?? 0)) };
  });
}

export async function crystal(): Promise<Row[]> {
  const cases: [string, Parameters<typeof judgeLot>][] = [
    ["Ticks, +8 ppm", ["host", 8]],
    ["Ticks, +150 ppm", ["host", 150]],
    ["Ticks, on the limit", ["host", 40]],
    ["Even ticks of 96 ms, +45 ppm", ["host", 45, "even: 96 ms"]],
    ["Even ticks of 100 ms, +45 ppm", ["host", 45, "even: 100 ms"]],
    ["Counter, +8 ppm", ["counter", 8]],
    ["Counter, on the limit", ["counter", 40]],
  ];
  const rows: Row[] = [];
  for (const [name, args] of cases) {
    const lot = await judgeLot(...args);
    const measured = `${percent(lot.passed)} pass, ${percent(lot.failed)} fail, after ${lot.medianS.toFixed(1)} s`;
    rows.push({ case: `${name}, at ±40 ppm`, measured, baseline: "" });
  }
  return rows;
}
