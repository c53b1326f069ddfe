/** Heel strikes and toe offs: from an insole by the paper's slope rule, and from a force plate by a threshold. */
import { pairs } from "../../../../checks/kit/index.ts";
import type { Bout } from "./bouts.ts";

export const RULES = ["gated", "published"] as const;
export type GaitRule = (typeof RULES)[number];
/** In a walk, the force falls by more than this share of its peak. */
const LEAST_SWING_SHARE = 0.2;

const MINIMA_APART_S = 0.7;
const RISING_SHARE = 1 / 6;
const FALLING_SHARE = 1 / 7;
/** The gated rule takes a minimum for a swing only in this lowest share of the force's range. */
const GATE_SHARE = 0.1;
/** Shares of the range at which a plate counts as loaded, and as unloaded again. */
const PLATE = { on: 0.1, off: 0.05 };

export interface Events {
  readonly bout: Bout;
  readonly heelStrikes: readonly number[];
  readonly toeOffs: readonly number[];
}

export interface Stride {
  readonly bout: Bout;
  readonly fromS: number;
  readonly toS: number;
  /** The share of the stride that the foot is on the ground, in %, if a toe off was found. */
  readonly stance: number | undefined;
}

interface Extent {
  low: number;
  high: number;
  steepestRise: number;
  steepestFall: number;
  /** Whether the force is more than noise, or the sway of someone who stands. */
  isWalk: boolean;
}

function extentOf(bouts: readonly Bout[]): Extent {
  let [low, high] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
  let [steepestRise, steepestFall, n, sum, squares, stepSquares] = [0, 0, 0, 0, 0, 0];
  for (const { force } of bouts) {
    for (const [index, value] of force.entries()) {
      const step = value - (force[index - 1] ?? value);
      [low, high] = [Math.min(low, value), Math.max(high, value)];
      [steepestRise, steepestFall] = [Math.max(steepestRise, step), Math.min(steepestFall, step)];
      n++;
      sum += value;
      squares += value * value;
      stepSquares += step * step;
    }
  }
  // The steps of white noise have twice its variance, and those of a walk a small part of it.
  const isWalk = stepSquares < squares - sum ** 2 / n && high - low > LEAST_SWING_SHARE * Math.abs(high);
  return { low, high, steepestRise, steepestFall, isWalk };
}

/** Local minima at least `apart` samples from each other. A flat one counts at its middle, and the deeper of two wins. */
function minimaOf(force: readonly number[], apart: number): number[] {
  const found: number[] = [];
  for (let start = 1; start < force.length - 1; start++) {
    const value = force[start] as number;
    if ((force[start - 1] as number) <= value) continue;
    let end = start;
    while (force[end + 1] === value) end++;
    if ((force[end + 1] ?? value) > value) found.push((start + end) >> 1);
  }
  const isShadowed = new Uint8Array(force.length);
  const deepestFirst = found.sort((a, b) => (force[a] as number) - (force[b] as number) || b - a);
  return deepestFirst.filter((index) => {
    if (isShadowed[index]) return false;
    isShadowed.fill(1, Math.max(0, index - apart + 1), index + apart);
    return true;
  });
}

/** The differences between samples that mark a heel strike and a toe off. */
export function thresholdsOf(bouts: readonly Bout[]): { rising: number; falling: number } {
  const { steepestRise, steepestFall } = extentOf(bouts);
  return { rising: RISING_SHARE * steepestRise, falling: FALLING_SHARE * steepestFall };
}

/** The thresholds come from all the bouts together, so that a short one with no step in it finds none. */
export function insoleEvents(bouts: readonly Bout[], rule: GaitRule): Events[] {
  const { low, high, isWalk } = extentOf(bouts);
  const { rising, falling } = thresholdsOf(bouts);
  const isSwing = (value: number): boolean =>
    rule === "published" || (isWalk && value <= low + GATE_SHARE * (high - low));
  return bouts.map((bout) => {
    const { times, force, stepS } = bout;
    const minima = minimaOf(force, Math.round(MINIMA_APART_S / stepS));
    const swings = new Set(minima.filter((index) => isSwing(force[index] as number)));
    const heelStrikes: number[] = [];
    const toeOffs: number[] = [];
    let isSwinging = false;
    let lastFallS: number | undefined;
    for (let index = 0; index < force.length - 1; index++) {
      const step = (force[index + 1] as number) - (force[index] as number);
      if (swings.has(index)) {
        isSwinging = true;
        if (lastFallS !== undefined && lastFallS !== toeOffs.at(-1)) toeOffs.push(lastFallS);
      }
      if (step < falling) lastFallS = times[index];
      if (isSwinging && step > rising) {
        isSwinging = false;
        heelStrikes.push(times[index] as number);
      }
    }
    return { bout, heelStrikes, toeOffs };
  });
}

/** Each event is where the force crosses its threshold, between two samples. */
export function plateEvents(bouts: readonly Bout[]): Events[] {
  const { low, high, isWalk } = extentOf(bouts);
  const [on, off] = [low + PLATE.on * (high - low), low + PLATE.off * (high - low)];
  return bouts.map((bout) => {
    const { times, force } = bout;
    const heelStrikes: number[] = [];
    const toeOffs: number[] = [];
    let isLoaded = (force[0] as number) >= off;
    for (let index = 1; index < force.length && isWalk; index++) {
      const [before, now] = [force[index - 1] as number, force[index] as number];
      if (isLoaded ? now >= off : now <= on) continue;
      const [beforeS, nowS] = [times[index - 1] as number, times[index] as number];
      const share = ((isLoaded ? off : on) - before) / (now - before);
      (isLoaded ? toeOffs : heelStrikes).push(beforeS + share * (nowS - beforeS));
      isLoaded = !isLoaded;
    }
    return { bout, heelStrikes, toeOffs };
  });
}

/** From each heel strike to the next. Its toe off is the last between them. */
export function stridesOf({ bout, heelStrikes, toeOffs }: Events): Stride[] {
  let next = 0;
  return pairs(heelStrikes).map(([fromS, toS]) => {
    while ((toeOffs[next] ?? toS) < toS) next++;
    const offS = toeOffs[next - 1] ?? fromS;
    return { bout, fromS, toS, stance: offS > fromS ? (100 * (offS - fromS)) / (toS - fromS) : undefined };
  });
}
