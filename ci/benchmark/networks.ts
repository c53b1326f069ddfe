/** The four networks' suites at full length, on virtual boards. */

import { prepareJob } from "../../bench/app/job.ts";
import { isClean, scoreFaults, scoreGood, selftestNetworks } from "../../bench/app/selftest.ts";
import { simulate } from "../../bench/app/simulate.ts";
import { sum } from "../../bench/core/collections.ts";
import { runPlan } from "../../bench/run/run.ts";
import { percent, type Row } from "./measure.ts";

/** Seeds for each fault, and for the lot. Good boards get five times as many, so that 1 % is a whole run. */
const RUNS = Number(process.env.RUNS ?? 20);

async function faultsOf(network: string): Promise<Row[]> {
  const faults = await scoreFaults(network, { runs: RUNS, full: true });
  const total = (key: "runs" | "caught" | "neighbours_failed"): number => sum(faults.map((score) => score[key]));
  const measured = `${total("caught")} of ${total("runs")} caught; a neighbour failed in ${total("neighbours_failed")}`;
  const missed = faults.filter((score) => !isClean(score));
  return [
    { case: `${network}: ${faults.length} faults`, measured, baseline: "" },
    ...missed.map((score) => ({
      case: `${network}: ${score.id}, ${score.fault}`,
      measured: JSON.stringify(score),
      baseline: "",
    })),
  ];
}

async function goodBoardsOf(network: string): Promise<Row[]> {
  const good = await scoreGood(network, { runs: 5 * RUNS, full: true });
  const inspected: string[] = [];
  for (let seed = 1; seed <= good.runs; seed++) {
    const job = await prepareJob({ suite: `${network}/inspection`, rig: `virtual/${network}`, seed });
    inspected.push((await runPlan(job.plan, job)).result.verdict);
  }
  const count = (wanted: string): number => inspected.filter((verdict) => verdict === wanted).length;
  const row = (suite: string, passed: number, failed: number): Row => ({
    case: `${network}/${suite}: good boards`,
    measured: `${passed} of ${good.runs} runs passed; ${failed} failed`,
    baseline: "",
  });
  return [row("qualification", good.passed, good.failed), row("inspection", count("pass"), count("fail"))];
}

export const networks: Record<string, () => Promise<Row[]>> = Object.fromEntries(
  selftestNetworks().flatMap((name) => [
    [`${name}-faults`, () => faultsOf(name)],
    [`${name}-good`, () => goodBoardsOf(name)],
  ]),
);

/** The lot of 20, of which two have bad oscillators. */
export async function lot(): Promise<Row[]> {
  let [exact, covered, drifts] = [0, 0, 0];
  for (let seed = 1; seed <= RUNS; seed++) {
    const job = await prepareJob({ suite: "ipanema/qualification", rig: "virtual/ipanema-lot", only: ["IPA-2"], seed });
    const { result } = await runPlan(job.plan, job);
    const injected = new Map(
      (await simulate(job.plan.rig, { seed })).world.boards.map((board) => [board.config.name, board.driftPpm]),
    );
    if (
      result.boards.every(
        ({ name, verdict }) => verdict === (Math.abs(injected.get(name) ?? 0) > 1000 ? "fail" : "pass"),
      )
    )
      exact++;
    for (const { board, interval } of result.measurements.filter(({ name }) => name === "clock.drift")) {
      const ppm = injected.get(board) ?? Number.NaN;
      drifts++;
      if ((interval?.[0] ?? ppm) <= ppm && ppm <= (interval?.[1] ?? ppm)) covered++;
    }
  }
  return [
    {
      case: "The lot of 20, for an hour: exactly the two bad boards rejected",
      measured: `${exact} of ${RUNS} runs`,
      baseline: "",
    },
    {
      case: "The injected drift is inside its interval",
      measured: `${percent(covered / drifts)} of ${drifts}`,
      baseline: "",
    },
  ];
}
