import type { BoardInfo, CheckContext, Probe } from "../../checks/check.ts";
import type { Limits } from "../../config/limits.ts";
import type { Test } from "../../config/suite.ts";
import type { BenchEvent, Point } from "../../core/events.ts";
import type { Entry } from "../journal/entries.ts";
import type { Figure, Judgement, Measurement } from "../result.ts";
import type { Gate } from "./gate/gate.ts";
import { Measurer, type NodeRecord, type Patience } from "./measurer.ts";
import { compare } from "./range.ts";
import { type Judged, worstOf } from "./verdict.ts";

/** Judges one round of a test: its sweep points, each in turn, and then the checks that span them. */
export class RoundJudge {
  readonly measurements: Measurement[] = [];
  readonly figures: Figure[] = [];
  /** The outcome at each level of a search so far, by level and then by board. */
  readonly probes = new Map<number, Map<string, Probe>>();
  /** The boards that were on at some time while it recorded. */
  readonly powered = new Set<string>();
  finishedPoints = 0;
  readonly #context: Omit<CheckContext, "settings">;
  readonly #gate: Gate;
  readonly #whole: Measurer;
  readonly #silence: (node: string) => string;
  readonly #pointLimits: Limits;
  readonly #poweredInPoint = new Set<string>();
  #current: Measurer | undefined;
  #asked: Measurement[] = [];
  /** Records that came after the recording's time was up, until its `stop` says whether they were only late. */
  #held: { sinceS: number; records: [NodeRecord, number][] } | undefined;

  constructor(
    readonly test: Test,
    readonly boards: readonly BoardInfo[],
    context: Omit<CheckContext, "settings">,
    gate: Gate,
    silence: (node: string) => string,
  ) {
    this.#gate = gate;
    this.#context = context;
    this.#silence = silence;
    this.#pointLimits = { ...test.limits, ...test.search?.limits };
    this.#whole = this.#measurer("test");
  }

  record(record: NodeRecord, t: number): void {
    this.#whole.record(record, t, "always");
    this.#current?.record(record, t, "always");
    if (this.#held) this.#held.records.push([record, t]);
    else if (this.#context.bench.recording) this.#recorded(record, t);
  }

  corrupt(): void {
    this.#whole.corrupt();
    this.#current?.corrupt();
  }

  hold(t: number): void {
    this.#held = { sinceS: t, records: [] };
  }

  event(event: BenchEvent): void {
    if (event.type === "point") {
      this.#current = this.#measurer("point");
      this.#poweredInPoint.clear();
    } else if (event.type === "stop") {
      if (this.#held && event.until > this.#held.sinceS)
        for (const [record, t] of this.#held.records) this.#recorded(record, t);
      this.#held = undefined;
    }
    if (event.type === "start" || event.type === "stop") {
      for (const { name, node } of this.#context.boards) {
        if (this.#context.bench.powered(node)) this.#poweredInPoint.add(name);
      }
    }
    this.#whole.event(event);
    this.#current?.event(event);
  }

  /** The outcome is shown as a measurement named for the step: 1 for done, and 0 for not. */
  asked({ step: name, boards, met, what: note }: Extract<Entry, { type: "asked" }>): void {
    const { name: test, id: requirement } = this.test;
    const outcome = {
      value: Number(met),
      unit: "",
      verdict: met ? "pass" : "fail",
      limit: { min: 1, max: 1 },
    } as const;
    for (const board of boards)
      this.#asked.push({ test, board, point: this.#point(), name, ...outcome, requirement, note });
  }

  /** Whether the limits of the point in hand are settled for all these boards. */
  isDecided(boards: readonly BoardInfo[], patience: Patience): boolean {
    const nodes = boards.map((board) => board.node);
    const scopes = new Set(this.test.measuring.map(({ family }) => family.scope ?? "point"));
    const measurers = [scopes.has("point") && this.#current, !this.#isSwept() && scopes.has("test") && this.#whole];
    const active = measurers.filter((measurer) => measurer instanceof Measurer);
    return active.length > 0 && active.every((measurer) => measurer.isDecided(nodes, this.#pointLimits, patience));
  }

  /** The point in hand as it stands. Its verdicts are provisional. */
  peek(): { measurements: Measurement[]; figures: Figure[] } {
    if (!this.#current) return { measurements: [], figures: [] };
    return {
      measurements: this.#measure(this.#current, this.#pointLimits, this.#point()),
      figures: this.#figures(this.#current),
    };
  }

  /** Returns the point's measurements. */
  endPoint(): Measurement[] {
    const measurer = this.#current as Measurer;
    const measurements = this.#measure(measurer, this.#pointLimits, this.#point()).map((measurement) =>
      measurement.verdict === "fail" && !this.#poweredInPoint.has(measurement.board)
        ? { ...measurement, verdict: "inconclusive" as const, note: "the suite had this board switched off" }
        : measurement,
    );
    if (this.test.search) this.#probe(measurements);
    if (!this.#isSwept()) this.figures.push(...this.#figures(measurer));
    for (const board of this.#poweredInPoint) this.powered.add(board);
    measurements.push(...this.#asked.splice(0));
    this.#current = undefined;
    this.finishedPoints++;
    for (const measurement of measurements) this.measurements.push(measurement);
    return measurements;
  }

  /** Returns the measurements that span the points. */
  end(): Measurement[] {
    const measurements = this.#measure(this.#whole, this.test.limits, undefined);
    this.figures.push(...this.#figures(this.#whole));
    this.measurements.push(...measurements);
    return measurements;
  }

  #isSwept(): boolean {
    return this.test.sweep.length > 0 || this.test.search !== undefined;
  }

  #point(): Point | undefined {
    return this.#isSwept() ? this.#context.bench.point : undefined;
  }

  #measurer(scope: "point" | "test"): Measurer {
    return new Measurer(
      this.test.measuring.filter(({ family }) => (family.scope ?? "point") === scope),
      this.#context,
      this.#gate,
    );
  }

  #recorded(record: NodeRecord, t: number): void {
    this.#whole.record(record, t, "recorded");
    this.#current?.record(record, t, "recorded");
  }

  #measure(measurer: Measurer, limits: Limits, point: Point | undefined): Measurement[] {
    const { name: test, id } = this.test;
    const afterS = Math.round(measurer.recordedS * 1000) / 1000;
    const place = (board: string, judged: Judged): Measurement => {
      const requirement = judged.limit && (limits[judged.name]?.id ?? id);
      return { test, board, point, ...judged, requirement, after_s: afterS };
    };
    return this.boards.flatMap(({ name, node }) =>
      measurer.measure(node, limits, () => this.#silence(node)).map((judged) => place(name, judged)),
    );
  }

  #figures(measurer: Measurer): Figure[] {
    const test = this.test.name;
    return [
      ...measurer.overview().map((plot) => ({ test, plot })),
      ...this.boards.flatMap(({ name: board, node }) => measurer.plots(node).map((plot) => ({ test, board, plot }))),
    ];
  }

  /** A search is meant to break the link, so the limits that steer it give outcomes and no verdicts. */
  #probe(measurements: Measurement[]): void {
    const outcomes = new Map<string, Probe>();
    for (const { name, node } of this.boards) {
      const own = measurements.filter(
        (measurement) => measurement.board === name && measurement.receiver === undefined,
      );
      const steering = own.filter((measurement) => measurement.name in (this.test.search?.limits ?? {}));
      const probe: Probe = {
        type: "probe",
        node,
        outcome: (worstOf(steering.map(({ verdict }) => verdict)) ?? "inconclusive") as Judgement,
        holds:
          steering.length > 0 &&
          steering.every(({ value, limit = {} }) => value !== null && compare([value, value], limit) === "pass"),
        values: Object.fromEntries(own.map((measurement) => [measurement.name, measurement.value])),
      };
      outcomes.set(name, probe);
      this.#whole.probe(probe);
    }
    for (const measurement of measurements) {
      if (measurement.name in (this.test.search?.limits ?? {})) {
        Object.assign(measurement, {
          verdict: "info",
          limit: undefined,
          requirement: undefined,
          n_needed: undefined,
          marginal: undefined,
        });
      }
    }
    this.probes.set(Number(this.#context.bench.point.attenuation), outcomes);
  }
}
