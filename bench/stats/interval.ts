/** Each end is a one-sided bound at the rule's confidence. */
export type Interval = readonly [low: number, high: number];

/** How sure an interval must be. */
export interface Rule {
  /** From 0.5 to below 1. */
  readonly confidence: number;
  /** The data is looked at again and again, and may stop at any look, so the bound must hold at all of them. */
  readonly sequential?: boolean | undefined;
  /** The mean length of loss bursts to guard against, even if the data shows none. */
  readonly burst?: number | undefined;
  /** Asks for the interval of a sample this many times as large, and otherwise alike. An interval may ignore it. */
  readonly times?: number | undefined;
}

export const UNKNOWN: Interval = [Number.NEGATIVE_INFINITY, Number.POSITIVE_INFINITY];

export function around(value: number, half: number): Interval {
  return [value - half, value + half];
}

/** An interval in other units. A negative factor swaps its ends. */
export function scaled([low, high]: Interval, factor: number): Interval {
  return factor < 0 ? [high * factor, low * factor] : [low * factor, high * factor];
}
