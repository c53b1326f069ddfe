import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { execa } from "execa";
import { median } from "simple-statistics";
import { PROGRAM } from "../../bench/testing/cli.ts";

/** One line of the benchmark's table. */
export interface Row {
  case: string;
  measured: string;
  baseline: string;
}

export interface Cost {
  wallS: number;
  cpuS: number;
  peakMiB: number;
  stdout: string;
}

export const NODE: string = process.execPath;
export const BSNBENCH: readonly string[] = [NODE, PROGRAM];
/** Debian's own Python, which has its pytest and pandas. */
export const PYTHON = "/usr/bin/python3";

export async function inScratch<T>(work: (folder: string) => Promise<T>): Promise<T> {
  const folder = mkdtempSync(join(tmpdir(), "bsnbench-benchmark-"));
  return work(folder).finally(() => rmSync(folder, { recursive: true, force: true }));
}

/** What a whole process costs, by GNU time. It must exit 0. */
export async function costOf(command: readonly string[], cwd: string): Promise<Cost> {
  const report = join(cwd, "cost.txt");
  const { stdout, durationMs } = await execa("/usr/bin/time", ["-o", report, "-f", "%U %S %M", ...command], {
    cwd,
    maxBuffer: 1e9,
  });
  const [userS = 0, systemS = 0, peakKiB = 0] = readFileSync(report, "utf8").split(" ").map(Number);
  return { wallS: durationMs / 1000, cpuS: userS + systemS, peakMiB: peakKiB / 1024, stdout };
}

/** The medians of each command. They take turns, so that a busy moment falls on all alike. */
export async function medianCosts<const Commands extends readonly ((round: number) => readonly string[])[]>(
  commands: Commands,
  cwd: string,
  rounds: number,
): Promise<{ [Index in keyof Commands]: Cost }> {
  const runs: Cost[][] = commands.map(() => []);
  for (let round = 0; round < rounds; round++) {
    for (const [index, command] of commands.entries()) runs[index]?.push(await costOf(command(round), cwd));
  }
  return runs.map((costs) => {
    const middle = (key: "wallS" | "cpuS" | "peakMiB"): number => median(costs.map((cost) => cost[key]));
    return { wallS: middle("wallS"), cpuS: middle("cpuS"), peakMiB: middle("peakMiB"), stdout: costs[0]?.stdout ?? "" };
  }) as { [Index in keyof Commands]: Cost };
}

export const seconds = (value: number): string => `${value.toPrecision(3)} s`;
export const percent = (share: number): string => `${(100 * share).toFixed(1)} %`;
