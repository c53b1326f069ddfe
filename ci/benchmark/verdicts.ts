/** How often a verdict is wrong. */
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { prepareJob } from "../../bench/app/job.ts";
import { runPlan } from "../../bench/run/run.ts";
import { driftingClocks, judgeMany, lossyLinks, type Population, type Rates } from "../../bench/testing/trials.ts";
import { inScratch, percent, type Row } from "./measure.ts";

const BOARDS = 2000;
const [PACKETS, STAMPS] = [3000, 600];
const LIVE_RUNS = 1000;

const text = ({ passed, failed }: Pick<Rates, "passed" | "failed">): string =>
  `${percent(passed)} pass, ${percent(failed)} fail`;

export async function errorRates(): Promise<Row[]> {
  const bursty = (declared: number, burst: number | number[]): [string, Population, number] => [
    `bursts of ${[burst].flat().join(" and ")}, with ${declared} declared`,
    lossyLinks(2.2, { burst, declared }),
    (PACKETS * declared) / 2,
  ];
  const cases: [string, Population, number][] = [
    ["independent loss", lossyLinks(2.2), PACKETS],
    ...[1, 2, 3, [1, 3]].map((burst) => bursty(3, burst)),
    ...[1, 2, 3, 4, 5, 6, 7, 8, 9, 10, [1, 3, 10]].map((burst) => bursty(10, burst)),
    ["white jitter", driftingClocks(1), STAMPS],
    ...[0.5, 0.8, 0.95].map((rho): [string, Population, number] => [
      `jitter correlated ${rho}`,
      driftingClocks(1, { rho }),
      STAMPS,
    ]),
    ["bursts of 3, undeclared", lossyLinks(2.2, { burst: 3 }), PACKETS],
    ["random-walk rate, 0.05 ppm a step", driftingClocks(1, { walkPpm: 0.05 }), STAMPS],
  ];
  return cases.map(([name, population, most]) => {
    const [early, fixed] = [true, false].map((stops) =>
      judgeMany(population, { boards: BOARDS, most, early: stops }),
    ) as [Rates, Rates];
    return { case: `On the limit: ${name}`, measured: text(early), baseline: `fixed length: ${text(fixed)}` };
  });
}

const BURSTY_RIG = `
receivers: { base: { profile: console } }
boards: { dut: { id: 7 } }
virtual: { network: console, channel: { loss: 2.2 %, burst: 3 } }
`;
const BURSTY_SUITE = `
tests:
  - name: Link
    steps: [wait: 1 s, record: { for: 90 s, until: decided }]
    expect: { link.per: { max: 2.2 %, burst: 3 } }
`;

/** One of those rates again, through whole runs: the air, the receiver's bytes, the profile and the judge. */
export function liveErrorRate(): Promise<Row[]> {
  return inScratch(async (folder) => {
    const [suite, rig] = [join(folder, "suite.yaml"), join(folder, "rig.yaml")];
    writeFileSync(suite, BURSTY_SUITE);
    writeFileSync(rig, BURSTY_RIG);
    const verdicts: string[] = [];
    for (let seed = 1; seed <= LIVE_RUNS; seed++) {
      const job = await prepareJob({ suite, rig, seed });
      verdicts.push((await runPlan(job.plan, job)).result.verdict);
    }
    const share = (wanted: string): number => verdicts.filter((verdict) => verdict === wanted).length / LIVE_RUNS;
    const alone = judgeMany(lossyLinks(2.2, { burst: 3, declared: 3 }), { boards: BOARDS, most: 4500, early: true });
    return [
      {
        case: `On the limit: bursts of 3, with 3 declared, in ${LIVE_RUNS} live runs`,
        measured: text({ passed: share("pass"), failed: share("fail") }),
        baseline: `the check alone: ${text(alone)}`,
      },
    ];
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
    };
  };
  return [
    ...[0.5, 1.1, 1.6, 3, 4.4, 10].map((loss) => row(`True PER ${loss} %`, lossyLinks(loss), PACKETS, "packets")),
    ...[0.5, 0.8, 1.2, 2, 18].map((ppm) => row(`True drift ${ppm} µs/s`, driftingClocks(ppm), STAMPS, "s")),
  ];
}
