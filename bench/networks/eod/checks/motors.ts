import type { XY } from "../../../core/plot.ts";

/** A meter of a fan or a motor reads 0 at rest and 1, or a speed, when it runs. */
const LEAST_RUNNING = 0.5;

/** The meter of the fan that gives each cooling. */
export const FANS = { chest: "jacket_fan", head: "helmet_fan" } as const;

export const isRunning = (value: number): boolean => value >= LEAST_RUNNING;

/** Whether a motor ran at its meter's latest reading up to a time. */
export function ranAt(readings: readonly XY[], atS: number): boolean {
  return isRunning(readings.findLast(([t]) => t <= atS)?.[1] ?? 0);
}
