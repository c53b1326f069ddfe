import { setMaxListeners } from "node:events";
import type { RigInstrument } from "../config/instrument.ts";
import type { Rig } from "../config/rig.ts";
import { sleep } from "../core/clock.ts";
import { describeCrash } from "../core/crash.ts";
import { Aborted, InputError, messageOf, RigError } from "../core/errors.ts";
import type { Log, Outcome } from "./journal/entries.ts";
import { Bench } from "./rig/bench.ts";
import { type Environment, Instruments, type Wiring } from "./rig/instruments.ts";
import { actsFor, makeSafe, naming, type SafeAct, type Safety } from "./rig/safe.ts";

/** CI systems kill a job a few seconds after asking it to stop. */
const SAFE_WITHIN_S = 4;
/** Each board's channel adds this much, for a relay board that needs a gap between commands. */
const PER_BOARD_S = 0.1;
/** When making the bench safe is the only work, its instruments get this much more to connect, besides their `startup`. */
const CONNECT_WITHIN_S = 30;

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
  /** Runs once the bench is safe again, within the same time limit. Returns what it could not stop. */
  tidyUp?(): Promise<string[]>;
  /** Hears what was done to leave the bench safe. */
  leftSafe?(acts: readonly SafeAct[]): void;
}

function outcomeOf(cause: unknown): Outcome {
  if (cause instanceof Aborted) return { outcome: "aborted", signal: cause.signal, by: cause.by };
  const isExpected = cause instanceof RigError || cause instanceof InputError;
  return { outcome: "error", message: isExpected ? messageOf(cause) : describeCrash(cause) };
}

/** Each instrument is made safe as soon as it answers, so that a slow one delays no other. Only then is anything homed. */
async function begin(session: Session, unreachable: Set<string>): Promise<void> {
  const { bench, instruments, wiring } = session;
  const { signal } = wiring;
  const configs = bench.rig.instruments;
  const secure = async (config: RigInstrument): Promise<void> => {
    const { problem } = await makeSafe(config, session);
    if (problem) throw new RigError(problem);
  };
  const openOne = async (config: RigInstrument): Promise<void> => {
    try {
      await instruments.connect(config);
    } catch (error) {
      if (!signal.aborted) unreachable.add(config.name);
      // A driver that homes as it connects may refuse a table that it is not allowed to home. Homing tries it again.
      if (config.settings.home) return;
      throw error;
    }
    await secure(config);
  };
  const outcomes = await Promise.allSettled(configs.map(openOne));
  signal.throwIfAborted();
  for (const outcome of outcomes) if (outcome.status === "rejected") throw outcome.reason;
  for (const config of configs) {
    await bench.home(config);
    if (unreachable.delete(config.name)) await secure(config);
  }
  const settleS = Math.max(0, ...configs.map((config) => (actsFor(bench, config).length > 0 ? config.settleS : 0)));
  if (settleS > 0) await sleep(wiring.clock, settleS, signal);
}

/** An instrument that had no time to connect is connected now. One that could not be reached is named. */
async function leaveSafe(config: RigInstrument, session: Session, unreachable: Set<string>): Promise<Safety> {
  const { bench, instruments } = session;
  if (actsFor(bench, config).length === 0) return { acts: [] };
  if (!instruments.connected.has(config.name)) {
    if (unreachable.has(config.name)) return { acts: [], problem: `${config.name} could not be reached.` };
    try {
      await instruments.connect(config);
    } catch (error) {
      return { acts: [], problem: naming(config.name, error) };
    }
  }
  return makeSafe(config, session);
}

/** Connects a rig's instruments, makes them safe, does `work`, and makes them safe again however that ends. Never throws. */
export async function withInstruments(
  rig: Rig,
  options: SessionOptions,
  work?: (session: Session) => Promise<void>,
): Promise<Outcome> {
  const { environment, log, controller } = options;
  // Every board and instrument may be waiting on the signal at once.
  setMaxListeners(0, controller.signal);
  const wiring: Wiring = { ...environment, log, signal: controller.signal, fail: (error) => controller.abort(error) };
  const instruments = new Instruments(rig, wiring);
  const session: Session = { wiring, instruments, bench: new Bench(rig, instruments, wiring) };
  const unreachable = new Set<string>();
  const working = async (): Promise<void> => {
    if (!work) return;
    await begin(session, unreachable);
    session.bench.stage = "working";
    await work(session);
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
  const connectS = work ? 0 : CONNECT_WITHIN_S + Math.max(0, ...rig.instruments.map(({ port }) => port?.startup ?? 0));
  const deadline = new AbortController();
  setMaxListeners(0, deadline.signal);
  const expire = (): void => deadline.abort(new RigError(`no answer within ${SAFE_WITHIN_S + connectS} s`));
  const withinS = SAFE_WITHIN_S + PER_BOARD_S * rig.boards.length + connectS;
  const cancel = isPatient ? undefined : environment.clock.after(withinS, expire);
  if (isPatient) controller.signal.addEventListener("abort", expire);
  wiring.signal = deadline.signal;
  session.bench.stage = "closing";
  const safeties = await Promise.all(rig.instruments.map((config) => leaveSafe(config, session, unreachable)));
  const unstopped = (await options.tidyUp?.()) ?? [];
  cancel?.();
  await instruments.close();
  options.leftSafe?.(safeties.flatMap(({ acts }) => acts));
  const problems = [...safeties.flatMap(({ problem }) => problem ?? []), ...unstopped];
  if (problems.length === 0) return ending;
  const warning = `The bench may not be safe: ${problems.join(" ")}`;
  if (ending.outcome === "done") return { outcome: "error", message: warning };
  return { ...ending, unsafe: warning };
}
