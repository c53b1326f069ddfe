/** Other programs as real processes: scripts that leave children behind. */
import { readFileSync } from "node:fs";
import { expect, test, vi } from "vitest";
import { runProgram } from "../../bench/instruments/program.ts";

const { signal } = new AbortController();

function isRunning(pid: number): boolean {
  try {
    return !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, "utf8"));
  } catch {
    return false;
  }
}

test("a time-out also ends the tools that a script started", async () => {
  const script = ["sh", "-c", "sleep 600 & echo $!; wait"];
  const { problem } = await runProgram(script, { folder: ".", timeoutS: 2, signal });
  const pid = Number(/did not finish in 2 s. Its last output: (\d+)$/.exec(problem ?? "")?.[1]);
  expect(pid).toBeGreaterThan(0);
  await vi.waitFor(() => expect(isRunning(pid)).toBe(false), 30_000);
});

test("a script that leaves a daemon behind has still finished", async () => {
  const { stdout, problem } = await runProgram(["sh", "-c", "sleep 600 & echo $!"], {
    folder: ".",
    timeoutS: 60,
    signal,
  });
  expect(problem).toBeUndefined();
  expect(isRunning(Number(stdout))).toBe(true);
  process.kill(Number(stdout));
});
