/** A made-up foot on a treadmill. It has the timing of walking, and no claim to more. */
import type { Movement } from "../../../virtual/motion.ts";

/** The loads under a foot, as shares of their full load. `plate` is what a force plate would read. */
export interface Footfall {
  readonly sensors: readonly number[];
  readonly plate: number;
}

interface Pace {
  readonly strideS: number;
  readonly stance: number;
}

/** The speed steps of the paper's treadmill trial. Slower strides are longer, with more of their time on the ground. */
const TREADMILL: ReadonlyMap<string, Pace> = new Map(
  [1, 1.5, 2, 2.5, 3, 3.5, 4].map((kmh) => [
    `treadmill ${kmh} km/h`,
    { strideS: 2 / kmh ** 0.42, stance: 0.74 - 0.03 * kmh },
  ]),
);
const PACES: ReadonlyMap<string, Pace> = new Map([...TREADMILL, ["walking", { strideS: 1, stance: 0.6 }]]);

/** When the heel, inner, outer and toe sensors bear load, as shares of the stance. */
const CONTACT = [
  [0, 0.55],
  [0.3, 0.9],
  [0.15, 0.8],
  [0.55, 1],
] as const;
const EDGE_S = 0.08;

function ramp(seconds: number): number {
  return Math.sin((Math.PI / 2) * Math.max(0, Math.min(1, seconds / EDGE_S))) ** 2;
}

/** Undefined for a motion that is not a walk. */
export function footfall(motion: string, elapsedS: number): Footfall | undefined {
  const pace = PACES.get(motion);
  if (!pace) return undefined;
  const steady = elapsedS / pace.strideS;
  // No two strides are equally long.
  const strides = steady + 0.02 * Math.sin(0.9 * steady) + 0.05 * Math.sin(0.23 * steady);
  const sinceStrikeS = (strides - Math.floor(strides)) * pace.strideS;
  const stanceS = pace.stance * pace.strideS;
  const loaded = (from: number, to: number): number =>
    ramp(sinceStrikeS - from * stanceS) * ramp(to * stanceS - sinceStrikeS);
  return {
    sensors: CONTACT.map(([from, to]) => loaded(from, to)),
    plate: loaded(0, 1) * (1 - 0.1 * Math.cos((4 * Math.PI * sinceStrikeS) / stanceS)),
  };
}

/** What an inertial node feels at each treadmill speed: a bounce at every step. */
export const treadmillMovements: Readonly<Record<string, Movement>> = Object.fromEntries(
  [...TREADMILL].map(([name, { strideS }]): [string, Movement] => [
    name,
    (t) => [0, 0, -1 + (0.4 / strideS) * Math.sin((4 * Math.PI * t) / strideS)],
  ]),
);
