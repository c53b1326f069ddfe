/** How often a verdict is wrong, and how long it takes to reach. */
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { median } from "simple-statistics";
import { prepareJob } from "../../bench/app/job.ts";
import { runPlan } from "../../bench/run/run.ts";
import { driftingClocks, judgeMany, lossyLinks, type Population, type Rates } from "../../bench/testing/trials.ts";
import { inScratch, percent, type Row } from "./measure.ts";

const BOARDS = 2000;
const [PACKETS, STAMPS] = [3000, 600];

const text = ({ passed, failed }: Rates): string => `${percent(passed)} pass, ${percent(failed)} fail`;

export async function errorRates(): Promise<Row[]> {
  const cases: [string, Population, number, boolean][] = [
    ["independent loss", lossyLinks(2.2), PACKETS, true],
    ["bursts of 3, declared", lossyLinks(2.2, { burst: 3, declared: 3 }), PACKETS, true],
    ["white jitter", driftingClocks(1), STAMPS, true],
    ["jitter correlated 0.8", driftingClocks(1, { rho: 0.8 }), STAMPS, true],
    ["bursts of 3, undeclared", lossyLinks(2.2, { burst: 3 }), PACKETS, false],
    ["random-walk rate, 0.05 ppm a step", driftingClocks(1, { walkPpm: 0.05 }), STAMPS, false],
  ];
  return cases.map(([name, population, most, hasTarget]) => {
    const [early, fixed] = [true, false].map((stops) =>
      judgeMany(population, { boards: BOARDS, most, early: stops }),
    ) as [Rates, Rates];
    const met = [early, fixed].every(({ passed, failed }) => passed <= 0.05 && failed <= 0.05);
    return {
      case: `On the limit: ${name}`,
      measured: text(early),
      baseline: `fixed length: ${text(fixed)}`,
      target: hasTarget ? "5 % each" : "",
      ...(hasTarget && { met }),
    };
  });
}

export async function operatingCurves(): Promise<Row[]> {
  const row = (name: string, population: Population, most: number, unit: string): Row => {
    const [early, fixed] = [true, false].map((stops) =>
      judgeMany(population, { boards: BOARDS, most, early: stops }),
    ) as [Rates, Rates];
    return {
      case: name,
      measured: `${text(early)}, after ${early.median} ${unit}`,
      baseline: `fixed length: ${text(fixed)}`,
      target: "",
    };
  };
  return [
    ...[0.5, 1.1, 1.6, 3, 4.4, 10].map((loss) => row(`True PER ${loss} %`, lossyLinks(loss), PACKETS, "packets")),
    ...[0.5, 0.8, 1.2, 2, 18].map((ppm) => row(`True drift ${ppm} µs/s`, driftingClocks(ppm), STAMPS, "s")),
  ];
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
      target: "a fifth",
      met: searchS <= sweepS / 5,
    };
  });
}

export async function benchTime(): Promise<Row[]> {
  const cases: [string, Population, keyof Rates, number, string, string][] = [
    ["1 µs/s proven; a stamp a second, 0.108 ms jitter", driftingClocks(0.02), "passed", 180, "s", "floor: about 72 s"],
    ["A 50 ms/s oscillator rejected", driftingClocks(50_000, { limit: 1000 }), "failed", 15, "s", ""],
    ["The same, with 25 ms of jitter", driftingClocks(50_000, { limit: 1000, jitterS: 0.025 }), "failed", 15, "s", ""],
    ["2.2 % PER proven on a clean link", lossyLinks(0), "passed", 300, "packets", "floor: 135"],
  ];
  const rows = cases.map(([name, population, verdict, target, unit, baseline]): Row => {
    const rates = judgeMany(population, { boards: BOARDS, most: 1000, early: true });
    const measured = `${rates.median} ${unit}; ${percent(rates[verdict])} ${verdict}`;
    return {
      case: name,
      measured,
      baseline,
      target: `${target} ${unit}`,
      met: rates.median <= target && rates[verdict] > 0.99,
    };
  });
  return [...rows, await sensitivity()];
}
