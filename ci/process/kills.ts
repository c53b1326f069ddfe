/** Kills the real process at a seeded moment, over ptys, and sees what is left. */
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as delay } from "node:timers/promises";
import { builtIn } from "../../bench/app/built-in.ts";
import { Random } from "../../bench/core/random.ts";
import { openJournal } from "../../bench/run/journal/reader.ts";
import { replay } from "../../bench/run/replay.ts";
import type { Result } from "../../bench/run/result.ts";
import { bsnbench } from "../../bench/testing/cli.ts";
import { entriesIn, resultIn, serveRig, until } from "../../bench/testing/served.ts";

const SUITE = `
startup: 0.6 s
tests:
  - { name: First, steps: [record: 0.4 s], expect: { link.received: { min: 1 } } }
  - { name: Sweep, sweep: { attenuation: [0 dB, 10 dB, 20 dB] }, steps: [record: 0.4 s], expect: { link.received: { min: 1 } } }
  - { name: Last, steps: [record: 0.4 s], expect: { link.received: { min: 1 }, link.rssi: { min: -78 dBm } } }
`;
const LENGTH_S = 2.7;

export interface Kill {
  /** Verdicts that the terminal had shown, and that the journal does not give. */
  readonly lost: number;
  readonly isFalsePass: boolean;
  readonly resumesRight: boolean;
}

const verdictsOf = ({ measurements }: Result): string[] =>
  measurements.filter(({ limit }) => limit).map(({ verdict }) => verdict);

/** With an odd seed the board is weak, and an unbroken run fails it in the very last measurement alone. */
export async function killAndResume(seed: number): Promise<Kill> {
  const cwd = mkdtempSync(join(tmpdir(), "bsnbench-"));
  const out = join(cwd, "out");
  const isWeak = seed % 2 === 1;
  const unbroken = [...new Array(5).fill("pass"), isWeak ? "fail" : "pass"];
  writeFileSync(join(cwd, "suite.yaml"), SUITE);
  const served = await serveRig("virtual/console", cwd, { seed, faults: isWeak ? ["dut=weak-transmitter:19"] : [] });
  try {
    const run = bsnbench(["run", "suite.yaml", "--rig", served.rigPath, "--out", out], { cwd });
    await until(() => entriesIn(out, "run") > 0);
    await delay(new Random(seed).between(0, 1000 * LENGTH_S));
    if (run.exitCode === null) process.kill(run.pid as number, "SIGKILL");
    const shown = String((await run).stdout).match(/^ {2}(?:PASS|FAIL) /gm)?.length ?? 0;
    const { result } = replay(openJournal(out), builtIn);
    const hadEnded = entriesIn(out, "end") > 0;
    await bsnbench(["run", "--resume", out], { cwd });
    const resumed = resultIn(out);
    return {
      lost: Math.max(0, shown - verdictsOf(result).length),
      isFalsePass: result.verdict === "pass" && (isWeak || !hadEnded),
      resumesRight: String(verdictsOf(resumed)) === String(unbroken) && resumed.verdict === unbroken.at(-1),
    };
  } finally {
    served.close();
    rmSync(cwd, { recursive: true, force: true });
  }
}
