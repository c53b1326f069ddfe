import {
  type Check,
  type CheckContext,
  type Estimate,
  type MeasurementSpec,
  missing,
  type Probe,
} from "../../checks/check.ts";
import { DEFAULT_CONFIDENCE, type Limits } from "../../config/limits.ts";
import { type Measuring, specOf } from "../../config/measuring.ts";
import { entry, mapValues, RunMap } from "../../core/collections.ts";
import type { BenchEvent } from "../../core/events.ts";
import { commonKinds } from "../../core/kinds.ts";
import type { Plot } from "../../core/plot.ts";
import type { AnyRecord, Layout } from "../../core/records.ts";
import { basisOf, type Claim, Gate } from "./gate/gate.ts";
import { isLastingFailure, isSettled } from "./settled.ts";
import { type Judged, joined, judge } from "./verdict.ts";

export type NodeRecord = AnyRecord & { node: string };

/** What may keep a recording going, or let it stop, beyond its verdicts. */
export interface Patience {
  /** The suite has said how long is enough to watch a count for, and that time has passed. */
  readonly enough?: boolean;
  mayStopOn?(node: string, failure: Judged): boolean;
}

/** A board owes at least this many records before its silence counts against it. */
const DUE_RECORDS = 3;
/** No profile has more rules for one kind of record. */
const MOST_LAYOUTS = 32;
/** A file is in doubt if more than this many of its rows are unreadable, and more than one for this many good ones. */
const UNREADABLE = { count: 3, perGood: 9 };

/** The checks that want one kind of record at one time, and the layouts in which each node has sent it then. */
interface Route {
  readonly checks: Pick<Check, "record">[];
  readonly nodes: Map<string, Layout[]>;
}

type When = "recorded" | "always";

/** A result carries its own words for people, so that it reads the same wherever its check is not at hand. */
function described(judged: Judged, spec: MeasurementSpec | undefined, boards: CheckContext["boards"]): Judged {
  const heardBy = boards.find(({ node }) => node === judged.receiver)?.name;
  const causes = judged.verdict === "fail" ? spec?.causes : undefined;
  // A copy would be a good part of the cost of a sweep point.
  return Object.assign(judged, { title: spec?.title, heard_by: heardBy, causes });
}

/** The checks of one sweep point, one test or one log, and the limits that they are judged against. */
export class Measurer {
  readonly #context: Omit<CheckContext, "settings">;
  readonly #checks: (Measuring & { check: Check; when: When })[] = [];
  readonly #gate: Gate;
  readonly #claim: Claim;
  readonly #routes = { recorded: new RunMap<string, Route>(), always: new RunMap<string, Route>() };
  #sequential = false;
  #records = 0;
  #corrupt = 0;
  #recordedS = 0;
  #startedAtS: number | undefined;

  /** Whoever gives the measurer its records and events must give them to the `gate` too. */
  constructor(
    measuring: readonly Measuring[],
    context: Omit<CheckContext, "settings">,
    gate = new Gate(context, commonKinds),
  ) {
    this.#gate = gate;
    this.#claim = gate.claim();
    this.#context = context;
    const shared = new Map();
    for (const { family, settings } of measuring) {
      const check = family.start({ ...context, shared, settings });
      // A log is one recording from end to end.
      const when = family.always && context.live ? "always" : "recorded";
      this.#checks.push({ check, family, settings, when });
      const route = (to: When, kind: string): Route =>
        entry(this.#routes[to], kind, () => ({ checks: [], nodes: new Map() }));
      for (const kind of family.kindsOf?.(settings) ?? family.kinds) {
        route(when, kind).checks.push(check);
        if (check.overhear) route("always", kind).checks.push({ record: (...heard) => check.overhear?.(...heard) });
      }
    }
  }

  /** Seconds of recording so far. */
  get recordedS(): number {
    return this.#recordedS + (this.#startedAtS === undefined ? 0 : this.#context.bench.now - this.#startedAtS);
  }

  /** The nodes that sent any record that a check wanted. */
  nodes(): string[] {
    return [
      ...new Set(
        [...this.#routes.recorded.values(), ...this.#routes.always.values()].flatMap((route) => [
          ...route.nodes.keys(),
        ]),
      ),
    ];
  }

  /** `to` chooses between the checks that listen only while recording, and those that always listen. */
  record(record: NodeRecord, t: number, to: When): void {
    const isRecorded = to === "recorded";
    const route = (isRecorded ? this.#routes.recorded : this.#routes.always).get(record.layout.kind);
    if (!route) return;
    if (isRecorded) this.#records++;
    const layouts = route.nodes.get(record.node);
    if (!layouts) route.nodes.set(record.node, [record.layout]);
    else if (layouts[0] !== record.layout && layouts.length < MOST_LAYOUTS && !layouts.includes(record.layout))
      layouts.push(record.layout);
    const screened = this.#claim.values.screen(record, t, this.#context.bench.label);
    for (const check of route.checks) check.record(screened, t);
  }

  event(event: BenchEvent): void {
    if (event.type === "start") {
      this.#startedAtS = event.t;
      this.#sequential ||= event.sequential === true;
    } else if (event.type === "stop") {
      this.#recordedS += event.until - (this.#startedAtS ?? event.until);
      this.#startedAtS = undefined;
    }
    for (const { check } of this.#checks) check.event?.(event);
  }

  probe(probe: Probe): void {
    for (const { check } of this.#checks) check.probe?.(probe);
  }

  corrupt(): void {
    this.#corrupt++;
    const { live, bench } = this.#context;
    for (const { check, when } of this.#checks) if (!live || bench.recording || when === "always") check.corrupt?.();
  }

  /** Each of a node's measurements. One that has a limit is always there; `silence` says why a board gave none. */
  measure(node: string, limits: Limits, silence: () => string): Judged[] {
    return this.#measure(node, limits, silence, false);
  }

  /** `isLooking` when the question is whether to go on recording. A lasting objection is then no reason to. */
  #measure(node: string, limits: Limits, silence: () => string, isLooking: boolean): Judged[] {
    const isMangled =
      !this.#context.live && this.#corrupt > Math.max(UNREADABLE.count, this.#records / UNREADABLE.perGood);
    const doubt = isMangled ? "over a tenth of the file could not be read" : undefined;
    return this.#checks.flatMap(({ check, family, settings, when }) => {
      const routes = this.#routes[check.overhear ? "always" : when];
      const sent = family.kinds.flatMap((kind) => routes.get(kind)?.nodes.get(node) ?? []);
      const layouts = sent.length > 0 ? sent : this.#context.layouts;
      const specs = mapValues(family.measurements, (_, name) => specOf(name, { family, settings }, layouts));
      const hasSent = ({ needs: [kind] = [""], or = [] }: MeasurementSpec): boolean =>
        [kind, ...or].some((one) => routes.get(one)?.nodes.has(node));
      const estimates = check.measure(node).filter(({ name, value }) => value !== null || name in limits);
      for (const [name, spec] of Object.entries(specs)) {
        if (name in limits && !estimates.some((estimate) => estimate.name === name)) {
          estimates.push(this.#absent(name, spec, routes, hasSent(spec)));
        }
      }
      return estimates.map((estimate) => {
        const spec = specs[estimate.name] as MeasurementSpec;
        const { needs, vulnerable } = spec;
        const limit = limits[estimate.name];
        const objection =
          limit &&
          this.#gate.objection(
            node,
            basisOf(estimate.isFinite ? { ...spec, silence: "provoked" } : spec, family, limit.max !== undefined),
            this.#claim,
          );
        const held = objection && !(isLooking && objection.isLasting) ? objection.text : (doubt ?? estimate.doubt);
        const rateHz = [estimate.rateHz, (estimate.n ?? 0) / this.recordedS].find((hz) => hz && Number.isFinite(hz));
        const circumstances = { sequential: this.#sequential, rateHz, isLooking };
        const judged = judge(
          held === estimate.doubt ? estimate : { ...estimate, doubt: held },
          spec,
          limit,
          circumstances,
        );
        const isSilent =
          judged.verdict === "fail" && needs && ((vulnerable && spec.silence !== "provoked") || !hasSent(spec));
        // What the gate saw is also the likeliest cause of a verdict that was no pass anyway.
        const cause = objection && !judged.note?.includes(objection.text) ? objection.text : undefined;
        const note = joined(judged.note, cause, isSilent ? silence() : undefined);
        const isExcused = judged.verdict === "fail" && objection?.isShared && (vulnerable || judged.value === null);
        return described(
          Object.assign(judged, { note, verdict: isExcused ? "inconclusive" : judged.verdict }),
          spec,
          this.#context.boards,
        );
      });
    });
  }

  /** Whether every node has failed a limit or passed them all, so that more recording would change nothing. */
  isDecided(
    nodes: readonly string[],
    limits: Limits,
    { enough = false, mayStopOn = () => true }: Patience = {},
  ): boolean {
    // A value that is judged alone may still move, so stopping waits for its interval.
    const sure = Object.fromEntries(
      Object.entries(limits).map(([name, limit]) => [
        name,
        { ...limit, confidence: limit.confidence ?? DEFAULT_CONFIDENCE },
      ]),
    );
    const extremeOf = ({ name }: Judged): MeasurementSpec["extreme"] =>
      this.#checks.find(({ family }) => name in family.measurements)?.family.measurements[name]?.extreme;
    return nodes.every((node) => {
      const judged = this.#measure(node, sure, () => "", true).filter(({ verdict }) => verdict !== "info");
      return (
        judged.some((one) => isLastingFailure(one, extremeOf(one)) && mayStopOn(node, one)) ||
        (judged.length > 0 && judged.every((one) => isSettled(one, extremeOf(one), enough)))
      );
    });
  }

  plots(node: string): Plot[] {
    return this.#checks.flatMap(({ check }) => check.plots?.(node) ?? []);
  }

  overview(): Plot[] {
    return this.#checks.flatMap(({ check }) => check.overview?.() ?? []);
  }

  #absent(name: string, spec: MeasurementSpec, routes: ReadonlyMap<string, Route>, hasSent: boolean): Estimate {
    const { needs: [kind, ...fields] = [""], or = [], meter } = spec;
    const { live, layouts } = this.#context;
    if (kind !== "" && ![kind, ...or].some((one) => routes.has(one)))
      return missing(name, "data", `it needs ${kind} records, and its check does not list them under "kinds"`);
    if (!live && meter && hasSent) return missing(name, "data", `a file has no readings of the meter "${meter}"`);
    if (!live) return missing(name, "data", `the file gives no ${[kind, ...fields].join(" ")} records for this node`);
    if (kind === "" || hasSent) return missing(name, "data", "there was too little to measure it from");
    const rateHz = layouts.find((layout) => layout.kind === kind)?.rateHz;
    if (rateHz !== undefined && rateHz * this.recordedS < DUE_RECORDS) {
      return missing(name, "data", `the recording was too short for a ${kind} record to be due`);
    }
    return missing(name, "board", `no ${kind} record came from the board`);
  }
}
