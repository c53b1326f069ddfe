import { BenchState } from "../checks/bench-state.ts";
import type { ClockError } from "../checks/check.ts";
import { measurementsOf } from "../config/catalog.ts";
import type { Limits } from "../config/limits.ts";
import type { Measuring } from "../config/measuring.ts";
import { byName } from "../core/collections.ts";
import type { BenchEvent } from "../core/events.ts";
import { commonKinds, join } from "../core/kinds.ts";
import { isKind } from "../core/records.ts";
import { type LogOptions, readLog } from "../wire/log/log.ts";
import { commonFailures } from "./judge/cross/alike.ts";
import { Gate } from "./judge/gate/gate.ts";
import { Measurer, type NodeRecord } from "./judge/measurer.ts";
import { joined, worstOf } from "./judge/verdict.ts";
import { questioned } from "./questioned.ts";
import { type Figure, type Findings, type Measurement, RESULT_FORMAT } from "./result.ts";

/** The name of the one board in a file that names no nodes. */
const UNNAMED = "0";
const TEST = "analyze";
const LOOK_SHARE = 0.01;

export interface AnalyzeOptions extends LogOptions {
  readonly measuring: readonly Measuring[];
  readonly limits: Limits;
  /** Each node's records are used only until its limits are settled. */
  readonly untilDecided?: boolean | undefined;
  /** The known error of the clock that the nodes are compared with. */
  readonly clock?: ClockError | undefined;
  readonly plots?: boolean | undefined;
}

/** Looks at each node as its records come, and says when it needs no more. */
function earlyStop(
  measurer: Measurer,
  limits: Limits,
): { wants(node: string): boolean; stopped: Map<string, ReturnType<Measurer["measure"]>> } {
  const counts = new Map<string, { seen: number; lookAt: number }>();
  const stopped = new Map<string, ReturnType<Measurer["measure"]>>();
  return {
    stopped,
    wants(node) {
      if (stopped.has(node)) return false;
      const count = counts.get(node) ?? { seen: 0, lookAt: 1 };
      counts.set(node, count);
      if (count.seen++ < count.lookAt) return true;
      count.lookAt = Math.ceil(count.lookAt * (1 + LOOK_SHARE));
      if (measurer.isDecided([node], limits))
        stopped.set(
          node,
          measurer.measure(node, limits, () => ""),
        );
      return !stopped.has(node);
    },
  };
}

/** Judges a log or a capture with the checks that a run uses. */
export async function analyze(path: string, options: AnalyzeOptions): Promise<Findings> {
  const { limits, untilDecided } = options;
  const bench = new BenchState();
  bench.now = Number.NaN;
  const mayGive = options.profile?.layouts.map(({ kind }) => kind);
  const context = {
    live: false,
    latencyS: 0,
    layouts: [],
    mayGive,
    boards: [],
    bench,
    clockError: () => options.clock,
  };
  const gate = new Gate(context, options.kinds ?? commonKinds);
  gate.isIdle = Object.keys(limits).length === 0;
  const measurer = new Measurer(options.measuring, context, gate);
  const announce = (event: BenchEvent): void => {
    gate.event(event);
    measurer.event(event);
    bench.apply(event);
  };
  const early = untilDecided ? earlyStop(measurer, limits) : undefined;
  announce({ t: Number.NaN, type: "start", sequential: untilDecided });
  const summary = await readLog(path, options, {
    corrupt: () => measurer.corrupt(),
    record(record, stampS = Number.NaN) {
      record.node ??= UNNAMED;
      if (early && !early.wants(record.node)) return;
      const t = typeof record.time === "number" ? record.time : Number.NaN;
      gate.record(record as NodeRecord, t, stampS);
      measurer.record(record as NodeRecord, t, "recorded");
      if (isKind(record, join)) bench.joined.set(record.node, record.soft_id);
    },
  });
  for (const [kind, tailS] of Object.entries(summary.tailsS)) bench.spansOf(kind).tailS = tailS;
  announce({ t: Number.NaN, type: "stop", until: Number.NaN });

  const nodes = measurer.nodes().sort(byName);
  const byNode = nodes.map((board) =>
    (early?.stopped.get(board) ?? measurer.measure(board, limits, () => "")).map(
      (judged): Measurement => ({ test: TEST, board, ...questioned(judged, summary.questions, options.measuring) }),
    ),
  );
  for (const { failures, text } of commonFailures(
    byNode.flat(),
    measurementsOf(options.measuring.map(({ family }) => family)),
  )) {
    for (const failure of failures)
      Object.assign(failure, { verdict: "inconclusive", note: joined(failure.note, text) });
  }
  const unjudged = Object.keys(limits).length > 0 ? "inconclusive" : "info";
  const boards = nodes.map((name, index) => {
    const verdict = worstOf(byNode[index]?.map((measurement) => measurement.verdict) ?? []) ?? unjudged;
    return { name, id: name, verdict } as const;
  });
  const verdict = worstOf(boards.map((board) => board.verdict)) ?? unjudged;
  const figures: Figure[] = options.plots
    ? [
        ...measurer.overview().map((plot) => ({ test: TEST, plot })),
        ...nodes.flatMap((board) => measurer.plots(board).map((plot) => ({ test: TEST, board, plot }))),
      ]
    : [];
  const { records, unmatched, unreadable, firstUnreadableLine, firstUnreadableReason } = summary;
  const first = firstUnreadableLine === undefined ? "" : `; the first is line ${firstUnreadableLine}`;
  const damage = `${unreadable} of the file's rows or frames could not be read${first}${firstUnreadableReason ? `: ${firstUnreadableReason}` : ""}`;
  const notes = [...summary.notes, ...summary.questions.map(({ text }) => text), ...(unreadable > 0 ? [damage] : [])];
  return {
    figures,
    result: {
      format: RESULT_FORMAT,
      verdict,
      virtual: false,
      boards,
      tests: [{ name: TEST, verdict, duration_s: 0, boards: nodes, powered: nodes, notes: [] }],
      measurements: byNode.flat(),
      log: { path, records, unmatched, unreadable, first_unreadable_line: firstUnreadableLine, notes },
    },
  };
}
