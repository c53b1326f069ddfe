import type { Catalog } from "../config/catalog.ts";
import type { Rig } from "../config/rig.ts";
import { every } from "../core/clock.ts";
import { sum } from "../core/collections.ts";
import { RigError } from "../core/errors.ts";
import type { Point } from "../core/events.ts";
import { identity } from "../core/kinds.ts";
import { isKind } from "../core/records.ts";
import type { AirFrame } from "../wire/profile.ts";
import { execute } from "./execute.ts";
import { checkUnchanged, headerOf, type Labels } from "./header.ts";
import { type Entry, JOURNAL_FORMAT, type Log } from "./journal/entries.ts";
import type { StoredJournal } from "./journal/reader.ts";
import { JournalWriter } from "./journal/writer.ts";
import { Judge } from "./judge/judge.ts";
import { isRepeat } from "./judge/ledger.ts";
import type { NodeRecord } from "./judge/measurer.ts";
import type { Plan, Round } from "./plan.ts";
import type { Figure, Findings, Measurement } from "./result.ts";
import type { Environment } from "./rig/instruments.ts";
import { listen } from "./rig/listen.ts";
import type { Receiver } from "./rig/receiver.ts";
import { withInstruments } from "./session.ts";

const PROGRESS_S = 0.25;

export interface Progress {
  readonly test: string;
  readonly point: Point;
  readonly elapsedS: number;
  /** At most, as far as is known. */
  readonly remainingS: number;
  /** The point in hand as it stands. This is slow, and its verdicts are provisional. */
  peek(): { measurements: Measurement[]; figures: Figure[] };
}

export interface Observer {
  /** Every entry of the journal, as it is written. */
  entry?(entry: Entry): void;
  /** A point or a test has ended. A retest or a failed known-good board may still change these verdicts. */
  measured?(measurements: readonly Measurement[]): void;
  progress?(progress: Progress): void;
  /** A radio frame that a sniffer passed on, with its time of arrival in seconds since 1970. */
  air?(frame: AirFrame, timeS: number): void;
}

export interface RunOptions {
  readonly catalog: Catalog;
  readonly environment: Environment;
  /** Where the journal goes. Without it, none is kept. */
  readonly folder?: string | undefined;
  /** The journal in that folder, to go on from its first unfinished point. */
  readonly resume?: StoredJournal | undefined;
  readonly labels?: Labels | undefined;
  /** Stops the run. Give an `Aborted` as its reason. */
  readonly signal?: AbortSignal | undefined;
  readonly observer?: Observer | undefined;
}

/** A board that gives another serial number than the one entered is not the board that the verdict would be for. */
function mismatchIn(record: NodeRecord, rig: Rig): RigError | undefined {
  if (!isKind(record, identity) || record.serial === undefined) return undefined;
  const { name, serial = record.serial } = rig.boards.find(({ node }) => node === record.node) ?? {};
  if (serial === record.serial) return undefined;
  return new RigError(
    `the board ${name} was entered as serial number "${serial}", and says that it is "${record.serial}". Is it the right board?`,
  );
}

/** Carries out a plan. Whatever goes wrong once it has begun is in the result, and the bench is left safe. */
export async function runPlan(plan: Plan, options: RunOptions): Promise<Findings> {
  const { environment, folder, resume, observer = {}, signal } = options;
  const { clock } = environment;
  const fresh = headerOf(plan, options.labels ?? {});
  if (resume) checkUnchanged(resume.header, fresh);
  const header = resume?.header ?? fresh;
  // Frames from before a resume were passed on at the time.
  let epochS: number | undefined;
  const air = (frame: AirFrame, t: number): void =>
    epochS === undefined ? undefined : observer.air?.(frame, epochS + t);
  const judge = new Judge(header, plan.suite, { kinds: options.catalog.kinds, measured: observer.measured, air });
  const keeps = resume?.finishedCount() ?? 0;
  for (const entry of resume?.entries(keeps) ?? []) judge.accept(entry);
  epochS = Date.parse(fresh.startedAt) / 1000 - judge.bench.now;

  const controller = new AbortController();
  const stop = (): void => controller.abort(signal?.reason);
  if (signal?.aborted) stop();
  signal?.addEventListener("abort", stop);
  judge.watchers.add((record) => {
    const mismatch = mismatchIn(record, plan.rig);
    if (mismatch) controller.abort(mismatch);
  });
  const journal =
    folder === undefined
      ? undefined
      : new JournalWriter(folder, (resume?.segments ?? 0) + 1, (error) => controller.abort(error));
  const originS = clock.now() - judge.bench.now;
  const now = (): number => Math.round((clock.now() - originS) * 1e6) / 1e6;
  const write = (untimed: Parameters<Log>[0]): void => {
    const entry = { t: now(), ...untimed } as Entry;
    journal?.append(entry);
    try {
      judge.accept(entry);
      observer.entry?.(entry);
    } catch (error) {
      controller.abort(error);
    }
  };
  const log: Log = Object.assign(write, { now });
  log(resume ? { type: "resume", format: JOURNAL_FORMAT, keeps, startedAt: fresh.startedAt } : header);

  let current: { round: Round; sinceS: number; laterS: number } | undefined;
  const report = (): void => {
    if (!current) return;
    const remainingS = Math.max(0, current.round.seconds - (now() - current.sinceS)) + current.laterS;
    const peek: Progress["peek"] = () => judge.round?.peek() ?? { measurements: [], figures: [] };
    observer.progress?.({ test: current.round.test.name, point: judge.bench.point, elapsedS: now(), remainingS, peek });
  };
  const onRound = (round: Round): void => {
    const later = plan.rounds
      .filter((other) => other.chosen)
      .slice(judge.finished.filter((opening) => !isRepeat(opening)).length + 1);
    current = { round, sinceS: now(), laterS: sum(later.map(({ seconds }) => seconds)) };
  };
  const stopReporting = observer.progress && every(clock, PROGRESS_S, report);

  let receivers: readonly Receiver[] = [];
  const close = async (receiver: Receiver): Promise<string[]> => {
    const problem = await receiver.close().catch(() => undefined);
    // A board that has been switched off owes no reply.
    const isOn = plan.rig.boards.some(
      ({ name, node }) => receiver.config.boards.includes(name) && judge.bench.powered(node),
    );
    return problem && isOn ? [problem] : [];
  };
  const tidyUp = async (): Promise<string[]> => (await Promise.all(receivers.map(close))).flat();
  const ending = await withInstruments(
    plan.rig,
    { environment, log, controller, tidyUp },
    async ({ wiring, bench }) => {
      receivers = bench.receivers;
      await listen(plan.suite.tests, judge, { wiring, bench });
      await execute(plan, { wiring, bench, receivers, judge }, onRound);
    },
  );
  stopReporting?.();
  signal?.removeEventListener("abort", stop);
  log({ type: "end", ...ending });
  await journal?.close();
  return judge.findings();
}
