import type { Rig } from "../config/rig.ts";
import { describeCrash } from "../core/crash.ts";
import { Aborted, InputError, messageOf, RigError } from "../core/errors.ts";
import type { Log, Outcome } from "./journal/entries.ts";
import { Bench } from "./rig/bench.ts";
import { type Environment, Instruments, type Wiring } from "./rig/instruments.ts";
import { makeSafe } from "./rig/safe.ts";

/** CI systems kill a job a few seconds after asking it to stop. */
const SAFE_WITHIN_S = 4;

export interface Session {
  readonly wiring: Wiring;
  readonly bench: Bench;
  readonly instruments: Instruments;
}

export interface SessionOptions {
  readonly environment: Environment;
  readonly log: Log;
  /** Aborting it ends the session. Its reason is the first cause of the ending. */
  readonly controller: AbortController;
  /** Runs once the bench is safe again, within the same time limit. */
  tidyUp?(): Promise<void>;
}

function outcomeOf(cause: unknown): Outcome {
  if (cause instanceof Aborted) return { outcome: "aborted", signal: cause.signal, by: cause.by };
  const isExpected = cause instanceof RigError || cause instanceof InputError;
  return { outcome: "error", message: isExpected ? messageOf(cause) : describeCrash(cause) };
}

/** Connects a rig's instruments, makes them safe, does `work`, and makes them safe again however that ends. Never throws. */
export async function withInstruments(
  rig: Rig,
  options: SessionOptions,
  work?: (session: Session) => Promise<void>,
): Promise<Outcome> {
  const { environment, log, controller } = options;
  const wiring: Wiring = { ...environment, log, signal: controller.signal, fail: (error) => controller.abort(error) };
  const instruments = new Instruments(rig, wiring);
  const bench = new Bench(rig, instruments, wiring);
  const working = async (): Promise<void> => {
    const [unconnected] = await instruments.connect();
    if (unconnected) throw unconnected;
    if (!work) return;
    const [unsafe] = await makeSafe(bench, instruments);
    controller.signal.throwIfAborted();
    if (unsafe) throw new RigError(unsafe);
    await work({ wiring, bench, instruments });
    controller.signal.throwIfAborted();
  };
  const ending = await working().then(
    (): Outcome => ({ outcome: "done" }),
    (error) => {
      controller.abort(error);
      return outcomeOf(controller.signal.reason);
    },
  );

  // A person is given all the time that they need, unless the run was told to stop.
  const isPatient = ending.outcome === "done" && rig.instruments.some(({ driver }) => driver.attended);
  const deadline = new AbortController();
  const expire = (): void => deadline.abort(new RigError(`no answer within ${SAFE_WITHIN_S} s`));
  const cancel = isPatient ? undefined : environment.clock.after(SAFE_WITHIN_S + 0.1 * rig.boards.length, expire);
  if (isPatient) controller.signal.addEventListener("abort", expire);
  wiring.signal = deadline.signal;
  const problems = await makeSafe(bench, instruments);
  await options.tidyUp?.();
  cancel?.();
  await instruments.close();
  if (problems.length === 0) return ending;
  const warning = `The bench may not be safe: ${problems.join(" ")}`;
  if (ending.outcome === "done") return { outcome: "error", message: warning };
  return { ...ending, unsafe: warning };
}
