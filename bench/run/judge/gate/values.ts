import { entry, RunMap } from "../../../core/collections.ts";
import type { AnyRecord, FieldSpec, Kinds, Layout } from "../../../core/records.ts";
import { tidy } from "../../../core/units.ts";

/** A reading is frozen once it has been the same this many times as long as it usually stays the same. */
const FROZEN_RUNS = 50;
/** A reading must have changed more often than this to show how long it usually stays the same. */
const FEWEST_CHANGES = 25;
/** A noisy reading usually stays the same for fewer records than this. */
const NOISY_RUN = 2;
/** A reading that is never still is frozen once it has given this many records, all the same. */
const FEWEST_STILL = 25;
/** A number that a profile names is taken to be noisy if it jitters by less than this share of itself. */
const NOISE_SHARE = 0.1;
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

  /** How often it has turned between rising and falling, its last step, and the sum of its steps. */
  readonly #jitter = { turns: 0, step: 0, total: 0 };

  /** `mayRest` for a value that need not be noisy, and so is frozen only if it stops in the midst of its noise. */
  follow(value: number, t: number, truth: unknown, mayRest = false): void {
    if (truth !== this.#stretch.truth) [this.#stretch, this.#run] = [{ truth, count: 0, changes: 0 }, 0];
    const stretch = this.#stretch;
    stretch.count++;
    if (value !== this.value) {
      const [jitter, step] = [this.#jitter, value - this.value || 0];
      if (step * jitter.step < 0) jitter.turns++;
      jitter.step = step;
      jitter.total += Math.abs(step);
      [this.value, this.#run, this.#runFromS] = [value, 0, t];
      this.changes++;
      stretch.changes++;
    }
    const usualRun = (stretch.count - ++this.#run) / stretch.changes;
    const hasStopped = stretch.changes > FEWEST_CHANGES && this.#run > FROZEN_RUNS * Math.max(1, usualRun);
    if (hasStopped && (!mayRest || (usualRun < NOISY_RUN && this.#stoppedInNoise())))
      this.frozen ??= { value, atS: this.#runFromS };
  }

  /** A leap to a steady level, as on falling asleep, is no such stop. */
  #stoppedInNoise(): boolean {
    const { turns, step, total } = this.#jitter;
    const meanStep = total / this.changes;
    return turns > this.changes / 2 && meanStep < NOISE_SHARE * Math.abs(this.value) && Math.abs(step) < 4 * meanStep;
  }
}

type Watched = (FieldSpec & { type: "number"; name: string; mayRest?: true })[];

/** One kind of record. If it is `open`, its fields are added as they come. */
interface Watch {
  readonly fields: Watched;
  readonly byNode: Map<string, Readings[]>;
  readonly open: boolean | undefined;
}

const noReadings = (): Readings[] => [];

/** Adds the numbers that a profile has named for itself, if they have a unit. */
function watchOwn(fields: Watched, { units = {} }: Layout): void {
  for (const [name, unit] of Object.entries(units))
    if (unit && name !== "time" && !fields.some((one) => one.name === name))
      fields.push({ type: "number", name, unit, mayRest: true });
}

/** Looks at the values in the records of one sweep point, test or log, for those that cannot be true. */
export class Values {
  readonly #watched = new RunMap<string, Watch>();

  constructor(private readonly kinds: Kinds) {}

  /** Returns the record, or a copy without its impossible values. `label` is the truth that the bench gave. */
  screen<Screened extends AnyRecord & { node: string }>(record: Screened, t: number, label?: string): Screened {
    const { fields, byNode, open } = this.#watched.get(record.layout.kind) ?? this.#watch(record.layout.kind);
    if (open) watchOwn(fields, record.layout);
    let screened = record;
    for (let index = 0; index < fields.length; index++) {
      const { name, possible, restless, mayRest } = fields[index] as Watched[number];
      const value = record[name];
      if (typeof value !== "number") continue;
      const all = entry(byNode, record.node, noReadings);
      all[index] ??= new Readings();
      const readings = all[index] as Readings;
      readings.count++;
      if (restless || mayRest) readings.follow(value, t, record.label ?? label ?? record.class, mayRest);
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
    for (const [index, { name, unit, restless, mayRest }] of fields.entries()) {
      const readings = byNode?.get(node)?.[index];
      if (!readings || (mayRest && !needed.includes(name))) continue;
      const { count, impossible, example, frozen, changes, value } = readings;
      if (needed.includes(name) && impossible > IMPOSSIBLE_SHARE * count)
        return `${impossible} of ${count} ${name} values cannot be true, such as ${example} ${unit}`;
      if (frozen) return `${name} froze at ${tidy(frozen.value)} ${unit}, at ${at(frozen.atS)}: the sensor is stuck`;
      if (restless && changes === 1 && count >= FEWEST_STILL)
        return `${name} was ${tidy(value)} ${unit} in all ${count} records: the sensor is stuck, or its steps hide its noise`;
    }
    return undefined;
  }

  #watch(kind: string): Watch {
    const fields = Object.entries(this.kinds[kind]?.fields ?? {}).flatMap(([name, spec]) =>
      spec.type === "number" && (spec.possible || spec.restless) ? [{ ...spec, name }] : [],
    );
    return entry(this.#watched, kind, () => ({ fields, byNode: new Map(), open: this.kinds[kind]?.open }));
  }
}
