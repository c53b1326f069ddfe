/** Runs other programs, with no shell. They take real time, whatever the run's clock. */
import { stripVTControlCharacters } from "node:util";
import { RigError } from "../core/errors.ts";
import type { DriverContext } from "./driver.ts";
import { killTree, type Launch, windowsLaunch } from "./windows.ts";

const WHY_NOT_STARTED: Readonly<Record<string, string>> = {
  ENOENT: "there is no such program",
  EACCES: "it may not be run. Make it executable, or name its interpreter before it",
};

const IS_WINDOWS = process.platform === "win32";
const KILL_AFTER_MS = 1000;
const KILL_TREE_MS = 5000;
/** A daemon that the program left behind may hold its pipes open for ever. */
const DRAIN_MS = 500;
const MAX_OUTPUT = 16 * 1024 ** 2;
const SHOWN_LINES = 6;

export interface ProgramOptions {
  readonly folder: string;
  readonly timeoutS: number;
  readonly signal: AbortSignal;
  /** For its standard input. */
  readonly input?: string | undefined;
}

export interface Ran {
  readonly stdout: string;
  /** Absent when it succeeded. Otherwise it names the program, says what went wrong, and quotes its last output. */
  readonly problem: string | undefined;
}

function lastLines(output: string): string {
  const lines = stripVTControlCharacters(output).split(/[\r\n]+/);
  const kept = lines.map((line) => line.trim().slice(-200)).filter(Boolean);
  return kept.slice(-SHOWN_LINES).join(" | ");
}

/** Throws only when `signal` fires. */
export async function runProgram(command: readonly string[], options: ProgramOptions): Promise<Ran> {
  const { folder, timeoutS, signal, input } = options;
  const { execa } = await import("execa");
  signal.throwIfAborted();
  const [program = "", ...args] = command;
  const failure = (how: string): Ran => ({ stdout: "", problem: `"${command.join(" ")}" ${how}` });
  const launch: Launch | string = IS_WINDOWS ? windowsLaunch(command, folder) : { program, args };
  if (typeof launch === "string") return failure(`could not be started: ${launch}`);
  const stopping = new AbortController();
  const child = execa(launch.program, launch.args, {
    windowsVerbatimArguments: launch.isVerbatim ?? false,
    cwd: folder,
    stdin: input === undefined ? "ignore" : Buffer.from(input),
    all: true,
    reject: false,
    // In a process group of its own, a script can be stopped together with the tools that it started.
    detached: !IS_WINDOWS,
    maxBuffer: MAX_OUTPUT,
    cancelSignal: stopping.signal,
    forceKillAfterDelay: KILL_AFTER_MS,
  });
  const stop = async (): Promise<void> => {
    if (IS_WINDOWS && child.pid && child.exitCode === null) await killTree(child.pid, KILL_TREE_MS);
    stopping.abort();
  };
  let isLate = false;
  const deadline = setTimeout(() => {
    isLate = true;
    void stop();
  }, timeoutS * 1000);
  signal.addEventListener("abort", stop);
  let draining: NodeJS.Timeout | undefined;
  child.once("exit", () => {
    clearTimeout(deadline);
    if (!IS_WINDOWS && child.killed) killGroup(child.pid as number);
    const closePipes = (): void => {
      child.stdout.destroy();
      child.stderr.destroy();
    };
    // The pipes get one more turn to be read, in case this process was the one that stood still.
    draining = setTimeout(() => setImmediate(closePipes), DRAIN_MS);
  });
  const result = await child;
  clearTimeout(deadline);
  clearTimeout(draining);
  signal.removeEventListener("abort", stop);
  signal.throwIfAborted();
  if (!result.failed && !isLate) return { stdout: result.stdout, problem: undefined };

  let how = `could not be started: ${WHY_NOT_STARTED[result.code ?? ""] ?? result.code}`;
  if (isLate) how = `did not finish in ${timeoutS} s`;
  else if (result.isMaxBuffer) how = "printed too much";
  else if (result.signal) how = `was ended by ${result.signal}`;
  else if (result.exitCode !== undefined) how = `exited with status ${result.exitCode}`;
  const said = lastLines(result.all ?? "");
  return failure(said ? `${how}. Its last output: ${said}` : how);
}

function killGroup(pid: number): void {
  try {
    process.kill(-pid, "SIGKILL");
  } catch {
    // Nothing was left in it.
  }
}

/** Runs a program for an instrument, and returns what it printed. A failure is a rig error that names the instrument. */
export async function runFor(
  context: DriverContext,
  command: readonly string[],
  timeoutS = context.timeoutS,
): Promise<string> {
  context.trace?.("tx", Buffer.from(JSON.stringify(command)));
  const { stdout, problem } = await runProgram(command, { folder: context.folder, timeoutS, signal: context.signal });
  if (problem) throw new RigError(`${context.name}: ${problem}`);
  if (stdout) context.trace?.("rx", Buffer.from(stdout));
  return stdout.trim();
}
