/** How much bench time a verdict takes. */
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import jStat from "jstat";
import { median } from "simple-statistics";
import { prepareJob } from "../../bench/app/job.ts";
import { runPlan } from "../../bench/run/run.ts";
import { driftingClocks, judgeMany, lossyLinks, type Population } from "../../bench/testing/trials.ts";
import { inScratch, percent, type Row } from "./measure.ts";

const BOARDS = 2000;
const TRAYS = 51;
const RISK = 0.05;
const JITTER_S = 1.08e-4;

/** The fewest clean packets that a link with 2.2 % loss, in bursts of this mean length, gives with a chance of `RISK`. */
function packetFloor(burst: number): number {
  const onset = burst === 1 ? 0.022 : 0.022 / (burst * (1 - 0.022));
  return Math.ceil(Math.log(RISK) / Math.log1p(-onset));
}

/** The fewest stamps, at one a second, with which a fixed test that knew the jitter could prove ±1 µs/s at all. */
function stampFloor(): number {
  return Math.round(Math.cbrt(12 * ((jStat.normal.inv(1 - RISK, 0, 1) * JITTER_S) / 1e-6) ** 2));
}

/** The median bench time and level of a search, and the time of a fixed sweep that tests each level as well. */
function sensitivity(): Promise<Row> {
  const levels = "attenuation: { from: 0 dB, to: 60 dB, step: 1 dB }";
  const tests = {
    search: `search: { ${levels}, while: { link.per: { max: 2.2 % } } }, steps: [record: { for: 28.48 s, until: decided }], measure: sensitivity`,
    sweep: `sweep: { ${levels} }, steps: [record: 28.48 s], expect: { link.per: { max: 2.2 % } }`,
  };
  return inScratch(async (folder) => {
    const timeOf = async (name: keyof typeof tests, seed: number): Promise<number> => {
      const suite = join(folder, `${name}.yaml`);
      writeFileSync(suite, `tests: [{ name: T, ${tests[name]} }]`);
      const job = await prepareJob({ suite, rig: "virtual/console", seed });
      return (await runPlan(job.plan, job)).result.run?.duration_s ?? Number.NaN;
    };
    const times: number[] = [];
    for (let seed = 1; seed <= 21; seed++) times.push(await timeOf("search", seed));
    const [searchS, sweepS] = [median(times), await timeOf("sweep", 1)];
    const baseline = `a 1 dB sweep of 1,424 packets a level: ${sweepS.toFixed(0)} s`;
    return {
      case: "Sensitivity found to 1 dB",
      measured: `${searchS.toFixed(0)} s`,
      baseline,
    };
  });
}

export async function benchTime(): Promise<Row[]> {
  const clean = (burst: number): [string, Population, "passed", string, string] => [
    `2.2 % PER proven on a clean link, for ${burst === 1 ? "independent loss" : `bursts of ${burst}`}`,
    lossyLinks(0, burst === 1 ? {} : { declared: burst }),
    "passed",
    "packets",
    `floor: ${packetFloor(burst)}`,
  ];
  const cases: [string, Population, "passed" | "failed", string, string][] = [
    ["1 µs/s proven", driftingClocks(0.02, { jitterS: JITTER_S }), "passed", "s", `floor: ${stampFloor()} s`],
    ["A 50 ms/s oscillator rejected", driftingClocks(50_000, { limit: 1000 }), "failed", "s", ""],
    ["The same, with 25 ms of jitter", driftingClocks(50_000, { limit: 1000, jitterS: 0.025 }), "failed", "s", ""],
    ...[1, 3, 10].map(clean),
  ];
  const rows = cases.map(([name, population, verdict, unit, baseline]): Row => {
    const rates = judgeMany(population, { boards: BOARDS, most: 3000, early: true });
    return { case: name, measured: `${rates.median} ${unit}; ${percent(rates[verdict])} ${verdict}`, baseline };
  });
  return [...rows, await sensitivity()];
}

/** Whole runs of an inspection on a tray of four boards. */
export async function trays(): Promise<Row[]> {
  const timesOf = async (faults: string[]): Promise<{ medianS: number; usualS: number }> => {
    const times: number[] = [];
    let usualS = Number.NaN;
    for (let seed = 1; seed <= TRAYS; seed++) {
      const job = await prepareJob({ suite: "ipanema/inspection", rig: "virtual/ipanema", seed, faults });
      usualS = job.plan.usualS;
      times.push((await runPlan(job.plan, job)).result.run?.duration_s ?? Number.NaN);
    }
    return { medianS: median(times), usualS };
  };
  const [good, bad] = [await timesOf([]), await timesOf(["wrist=oscillator"])];
  return [
    {
      case: "A good tray of ipanema/inspection",
      measured: `${good.medianS.toFixed(0)} s, where ${good.usualS.toFixed(0)} s was announced`,
      baseline: `floor of its drift test alone: ${stampFloor()} s`,
    },
    {
      case: "The same, with one bad oscillator",
      measured: `${bad.medianS.toFixed(0)} s`,
      baseline: `${(bad.medianS / good.medianS).toFixed(2)} times the good tray`,
    },
  ];
}
