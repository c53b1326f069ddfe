import { entry, RunMap } from "../../../core/collections.ts";
import type { AnyRecord, FieldSpec, Kinds } from "../../../core/records.ts";

/** A reading is frozen once it has been the same this many times as long as it usually stays the same. */
const FROZEN_RUNS = 50;
/** A measurement can do without this share of its readings. */
const IMPOSSIBLE_SHARE = 0.1;

/** One field of one board's records. */
class Readings {
  count = 0;
  impossible = 0;
  example = Number.NaN;
  /** A value that a reading kept after it had been changing, and from when. */
  frozen: { value: number; atS: number } | undefined;
  changes = 0;
  value = Number.NaN;
  #run = 0;
  #runFromS = Number.NaN;
  /** The readings and the changes since the truth last changed. A posture may be stiller than the one before it. */
  #stretch = { truth: undefined as unknown, count: 0, changes: 0 };

  follow(value: number, t: number, truth: unknown): void {
    if (truth !== this.#stretch.truth) [this.#stretch, this.#run] = [{ truth, count: 0, changes: 0 }, 0];
    const stretch = this.#stretch;
    stretch.count++;
    if (value !== this.value) {
      [this.value, this.#run, this.#runFromS] = [value, 0, t];
      this.changes++;
      stretch.changes++;
    }
    const usualRun = (stretch.count - ++this.#run) / stretch.changes;
    if (stretch.changes > FROZEN_RUNS / 2 && this.#run > FROZEN_RUNS * Math.max(1, usualRun))
      this.frozen ??= { value, atS: this.#runFromS };
  }
}

type Watched = readonly (FieldSpec & { type: "number"; name: string })[];

function startReadings(byNode: Map<string, Readings[]>, node: string, fields: Watched): Readings[] {
  return entry(byNode, node, () => fields.map(() => new Readings()));
}

/** Looks at the values in the records of one sweep point, test or log, for those that cannot be true. */
export class Values {
  readonly #watched = new RunMap<string, { fields: Watched; byNode: Map<string, Readings[]> }>();

  constructor(private readonly kinds: Kinds) {}

  /** Returns the record, or a copy without its impossible values. `label` is the truth that the bench gave. */
  screen<Screened extends AnyRecord & { node: string }>(record: Screened, t: number, label?: string): Screened {
    const { fields, byNode } = this.#watched.get(record.layout.kind) ?? this.#watch(record.layout.kind);
    let screened = record;
    for (let index = 0; index < fields.length; index++) {
      const { name, possible, restless } = fields[index] as Watched[number];
      const value = record[name];
      if (typeof value !== "number") continue;
      const all = byNode.get(record.node) ?? startReadings(byNode, record.node, fields);
      const readings = all[index] as Readings;
      readings.count++;
      if (restless) readings.follow(value, t, record.label ?? label ?? record.class);
      if (!possible || possible(value)) continue;
      readings.impossible++;
      readings.example = value;
      screened = { ...screened, [name]: undefined };
    }
    return screened;
  }

  /** What is wrong with a node's records of one kind, for a measurement that needs these fields of them. */
  objection(node: string, kind: string, needed: readonly string[], at: (t: number) => string): string | undefined {
    const { fields = [], byNode } = this.#watched.get(kind) ?? {};
    for (const [index, { name, unit, restless }] of fields.entries()) {
      const readings = byNode?.get(node)?.[index];
      if (!readings) continue;
      const { count, impossible, example, frozen, changes, value } = readings;
      if (needed.includes(name) && impossible > IMPOSSIBLE_SHARE * count)
        return `${impossible} of ${count} ${name} values cannot be true, such as ${example} ${unit}`;
      if (frozen) return `${name} froze at ${frozen.value} ${unit}, at ${at(frozen.atS)}: the sensor is stuck`;
      if (restless && changes === 1 && count >= FROZEN_RUNS / 2)
        return `${name} was ${value} ${unit} in all ${count} records: the sensor is stuck, or its steps hide its noise`;
    }
    return undefined;
  }

  #watch(kind: string): { fields: Watched; byNode: Map<string, Readings[]> } {
    const fields = Object.entries(this.kinds[kind]?.fields ?? {}).flatMap(([name, spec]) =>
      spec.type === "number" && (spec.possible || spec.restless) ? [{ ...spec, name }] : [],
    );
    return entry(this.#watched, kind, () => ({ fields, byNode: new Map() }));
  }
}
