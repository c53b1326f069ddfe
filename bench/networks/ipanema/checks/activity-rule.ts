/** The paper's detector of physical activity, from the magnitude of the acceleration. */
import { FLOAT_ERROR_S, largest } from "../../../checks/kit/index.ts";
import { entry } from "../../../core/collections.ts";
import type { accel } from "../../../core/kinds.ts";
import type { RecordOf } from "../../../core/records.ts";

export const ACTIVE_G = 0.1;
export const OPENING_S = 5;
/** A window with less than this share of the fullest one's samples is left out. */
const LEAST_FILLED_SHARE = 0.5;
const MEDIAN_REACH = 2;

/** A median of five, with the ends repeated, and then an opening: runs shorter than `opening` windows are removed. */
export function smooth(raw: readonly boolean[], opening: number): boolean[] {
  const active = raw.map((_, index) => {
    let votes = 0;
    for (let at = index - MEDIAN_REACH; at <= index + MEDIAN_REACH; at++) {
      votes += Number(raw[Math.max(0, Math.min(raw.length - 1, at))]);
    }
    return votes > MEDIAN_REACH;
  });
  let from = 0;
  for (let index = 0; index <= active.length; index++) {
    if (active[index]) continue;
    if (index - from < opening) active.fill(false, from, index);
    from = index + 1;
  }
  return active;
}

export interface Second {
  readonly fromS: number;
  readonly deviationG: number;
  readonly active: boolean;
  readonly label: string | undefined;
}

/** The magnitude's moments in each second from the first sample. */
export class ActivityWindows {
  readonly #windows = new Map<number, { n: number; sum: number; squares: number; label: string | undefined }>();
  #originS: number | undefined;

  add({ x = 0, y = 0, z }: RecordOf<typeof accel>, timeS: number, label?: string): void {
    if (Number.isNaN(timeS)) return;
    this.#originS ??= timeS;
    const second = Math.floor(timeS - this.#originS + FLOAT_ERROR_S);
    const window = entry(this.#windows, second, () => ({ n: 0, sum: 0, squares: 0, label }));
    const magnitude = Math.sqrt(x * x + y * y + z * z);
    window.n++;
    window.sum += magnitude;
    window.squares += magnitude * magnitude;
    if (window.label !== label) window.label = undefined;
  }

  seconds(thresholdG: number, openingS: number): Second[] {
    const fullest = largest([...this.#windows.values()].map(({ n }) => n));
    const kept = [...this.#windows]
      .filter(([, { n }]) => n > 1 && n >= LEAST_FILLED_SHARE * fullest)
      .sort(([a], [b]) => a - b)
      .map(([second, { n, sum, squares, label }]) => ({
        fromS: second + (this.#originS ?? 0),
        deviationG: Math.sqrt(Math.max(0, squares / n - (sum / n) ** 2)),
        label,
      }));
    const active = smooth(
      kept.map(({ deviationG }) => deviationG >= thresholdG),
      openingS,
    );
    return kept.map((second, index) => ({ ...second, active: active[index] === true }));
  }
}
