/** Feeds hand-built records and bench events to one family of checks, as a run would. */
import { BenchState } from "../checks/bench-state.ts";
import type { BoardInfo, Check, CheckFamily, Estimate, MeasurementSpec } from "../checks/check.ts";
import type { BenchEvent, Cut } from "../core/events.ts";
import { commonKinds, join } from "../core/kinds.ts";
import { isKind, type Kinds, type Layout } from "../core/records.ts";
import { mapping } from "../core/schema.ts";
import { basisOf, type Claim, Gate } from "../run/judge/gate/gate.ts";

const NODE = "1";

type Fields = Readonly<Record<string, number | string | undefined>>;
type Untimed<Event> = Event extends BenchEvent ? Omit<Event, "t"> & { t?: number } : never;

export interface FeedOptions {
  /** As a suite would write them. */
  readonly settings?: object | undefined;
  /** By default the one board `dut`, whose node is 1. */
  readonly boards?: readonly BoardInfo[];
  /** The kinds of record beyond the common ones, where the gate must know them. */
  readonly kinds?: Kinds;
  readonly latencyS?: number;
  /** What a profile would say of each kind of record, such as its rate. */
  readonly layouts?: Readonly<Record<string, Partial<Layout>>>;
}

/** Everything happens at the feed's own time, which `at` and `wait` move, and to node 1 unless another is named. */
export class Feed {
  readonly check: Check;
  readonly #bench = new BenchState();
  readonly #family: CheckFamily;
  readonly #gate: Gate;
  readonly #claim: Claim;
  readonly #boards: readonly BoardInfo[];
  readonly #layouts: NonNullable<FeedOptions["layouts"]>;

  constructor(family: CheckFamily, options: FeedOptions = {}) {
    const { boards = [{ name: "dut", node: NODE }], latencyS = 0.1, layouts = {} } = options;
    const settings = mapping(family.settings ?? {}).parse(options.settings ?? {});
    const context = { live: true, latencyS, layouts: [], boards, bench: this.#bench };
    this.check = family.start({ ...context, settings });
    this.#family = family;
    this.#gate = new Gate(context, { ...commonKinds, ...options.kinds });
    this.#claim = this.#gate.claim();
    this.#boards = boards;
    this.#layouts = layouts;
  }

  at(t: number): this {
    this.#bench.now = t;
    return this;
  }

  wait(seconds: number): this {
    return this.at(this.#bench.now + seconds);
  }

  /** An event with a `t` of its own moves the time there. */
  event({ t = this.#bench.now, ...untimed }: Untimed<BenchEvent>): this {
    const event = { ...untimed, t };
    this.at(t).check.event?.(event);
    this.#gate.event(event);
    this.#bench.apply(event);
    return this;
  }

  start(label?: string): this {
    return this.event({ type: "start", label });
  }

  stop(): this {
    return this.event({ type: "stop", until: this.#bench.now });
  }

  attenuate(db: number, cuts: Cut = "base"): this {
    return this.event({ type: "attenuation", from: this.#bench.now, db, lossDb: 0, cuts, nodes: [NODE] });
  }

  stimulate(name: string, value: string): this {
    return this.event({ type: "stimulus", from: this.#bench.now, name, value, nodes: [NODE] });
  }

  record(kind: string, { node = NODE, ...fields }: Fields, known: Partial<Layout> = {}): this {
    const layout = { kind, fields: Object.keys(fields), wrap: {}, step: {}, ...this.#layouts[kind], ...known };
    const record = { ...fields, layout, node: String(node) };
    this.#gate.record(record, this.#bench.now);
    this.check.record(record, this.#bench.now);
    if (isKind(record, join)) this.#bench.joined.set(String(node), record.soft_id);
    return this;
  }

  /** Each row arrives at its `t`, or else half a second after its stamp. */
  hear(kind: string, rows: readonly Readonly<Record<string, number>>[]): this {
    for (const { t, ...fields } of rows) this.at(t ?? (fields.time ?? 0) + 0.5).record(kind, fields);
    return this;
  }

  /** One whole recording of these rows, evenly spaced. */
  recording(kind: string, rows: readonly Fields[], { label = "", stepS = 0.1, layout = {} } = {}): this {
    this.start(label || undefined);
    for (const row of rows) this.record(kind, row, layout).wait(stepS);
    return this.stop();
  }

  all(name: string, node: string | number = NODE): Estimate[] {
    return this.check.measure(String(node)).filter((estimate) => estimate.name === name);
  }

  get(name: string, part?: string, node = NODE): Estimate | undefined {
    return this.all(name, node).find((estimate) => part === undefined || estimate.part === part);
  }

  /** Why a limit on this measurement could not pass: the gate's objection, or else the check's own doubt. */
  doubt(name: string, node: string | number = NODE): string | undefined {
    const basis = basisOf(this.#family.measurements[name] as MeasurementSpec, this.#family, true);
    return this.#gate.objection(String(node), basis, this.#claim)?.text ?? this.all(name, node)[0]?.doubt;
  }

  /** The first value of that name for each board. */
  values(name: string): (number | null | undefined)[] {
    return this.#boards.map(({ node }) => this.get(name, undefined, node)?.value);
  }
}

/** The multiples of `step` above `from`, up to `to`. */
export function ticks(from: number, to: number, step: number): number[] {
  const first = Math.floor(from / step + 1e-9) + 1;
  return Array.from({ length: Math.floor(to / step + 1e-9) - first + 1 }, (_, index) => (first + index) * step);
}
