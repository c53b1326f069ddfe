/** A sweep that goes right round asks for bearings, so it can start wherever a positioner's travel does. */
import { unique } from "../core/collections.ts";
import type { Travel } from "./instrument.ts";
import type { Axis } from "./sweep.ts";

const TURN_DEG = 360;
/** A positioner with an end stop may fall this far short of a whole turn. */
const WIDEST_BLIND_DEG = 30;

/** Takes out float error, and the sign of a zero. */
const rounded = (degrees: number): number => Math.round(degrees * 1e9) / 1e9 + 0;

/** The angles go one way round, and the way back to the first is no longer than their longest step. */
function isFullTurn(anglesDeg: readonly number[]): boolean {
  const steps = anglesDeg.slice(1).map((angle, index) => angle - (anglesDeg[index] as number));
  const isOneWay = steps.every((step) => step > 0) || steps.every((step) => step < 0);
  const longest = steps.reduce((most, step) => Math.max(most, Math.abs(step)), 0);
  const leftDeg = rounded(TURN_DEG - Math.abs((anglesDeg.at(-1) ?? 0) - (anglesDeg[0] ?? 0)));
  return steps.length > 1 && isOneWay && leftDeg >= 0 && leftDeg <= rounded(longest);
}

/**
 * Moves a full turn inside `travel`, as the same bearings in one pass. If some cannot be reached, the two ends of the
 * travel stand in for them, and `blindDeg` is the gap between those. Any other axis comes back as it is.
 */
export function fitFullTurn(axis: Axis, { min, max }: Travel): { axis: Axis; blindDeg: number } {
  const written = axis.values as readonly number[];
  const fits = (angle: number): boolean => angle >= min && angle <= max;
  const blindDeg = rounded(TURN_DEG - (max - min));
  if (axis.name !== "angle" || written.every(fits) || !isFullTurn(written) || blindDeg > WIDEST_BLIND_DEG) {
    return { axis, blindDeg: 0 };
  }
  const bearings = written.map((angle) => rounded(angle + TURN_DEG * Math.ceil((min - angle) / TURN_DEG)));
  const isWhole = bearings.every(fits);
  const direction = Math.sign((written[1] as number) - (written[0] as number));
  const values = unique(isWhole ? bearings : [min, ...bearings.filter(fits), max]).sort((a, b) => direction * (a - b));
  return { axis: { ...axis, values }, blindDeg: isWhole ? 0 : blindDeg };
}
