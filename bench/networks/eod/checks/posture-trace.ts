import { GAP_PERIODS } from "../../../checks/kit/index.ts";
import { InputError } from "../../../core/errors.ts";
import { type RecordOf, wrapped } from "../../../core/records.ts";
import type { posture } from "../kinds.ts";
import { Features, WINDOW } from "./models/features.ts";
import { classify, type PostureModel } from "./models/posture.ts";

/** The samples that go into one answer: the window, and the two that the median filter needs before it. */
const SPAN = WINDOW + 2;

/** One sample whose whole window was seen. */
export interface Verdicts {
  readonly board: string | undefined;
  /** The label is absent while the window spans two labels. */
  readonly label: string | undefined;
  readonly reference: string | undefined;
  /** What the reference would say with no median filter. */
  readonly unfiltered: string | undefined;
}

/** One board's samples, classified as they come, in stretches with no break in them. */
export class PostureTrace {
  readonly stretches: Verdicts[][] = [];
  readonly #model: PostureModel | undefined;
  readonly #filtered: Features;
  readonly #unfiltered: Features;
  #last: { timeS: number | undefined; subject: string | undefined; label: string | undefined } | undefined;
  #sinceLabel = 0;

  constructor(model: PostureModel | undefined) {
    this.#model = model;
    this.#filtered = new Features(model?.channels.length ?? 0);
    this.#unfiltered = new Features(model?.channels.length ?? 0, { isFiltered: false });
  }

  /** The next sample does not follow on from the last. */
  interrupt(): void {
    this.#last = undefined;
  }

  add(record: RecordOf<typeof posture>, label: string | undefined): void {
    const { time: timeS, subject, layout } = record;
    const [model, last] = [this.#model, this.#last];
    const stepS = wrapped((timeS ?? Number.NaN) - (last?.timeS ?? Number.NaN), layout.wrap.time);
    const steps = stepS * (layout.rateHz ?? Number.NaN);
    // A receiver passes on a second copy when its confirmation was lost.
    if (steps === 0 && subject === last?.subject) return;
    if (!last || subject !== last.subject || stepS < 0 || steps > GAP_PERIODS) this.#restart();
    this.#sinceLabel = label === last?.label ? this.#sinceLabel + 1 : 1;
    this.#last = { timeS, subject, label };

    const sample = model?.channels.map((name) => record[name] as number | undefined) ?? [];
    if (sample.includes(undefined)) {
      checkChannels(model, layout.fields);
      this.interrupt();
      return;
    }
    this.#unfiltered.push(sample as number[]);
    if (!this.#filtered.push(sample as number[])) return;
    this.stretches.at(-1)?.push({
      board: record.class,
      label: this.#sinceLabel >= SPAN ? label : undefined,
      reference: model && classify(model, this.#filtered),
      unfiltered: model && classify(model, this.#unfiltered),
    });
  }

  #restart(): void {
    this.#filtered.restart();
    this.#unfiltered.restart();
    if (this.stretches.at(-1)?.length !== 0) this.stretches.push([]);
  }
}

export function checkChannels(model: PostureModel | undefined, fields: readonly string[]): void {
  const absent = model?.channels.find((name) => !fields.includes(name));
  if (absent !== undefined) throw new InputError(`the posture model needs "${absent}", which the posture records lack`);
}
