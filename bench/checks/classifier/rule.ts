/** The threshold classifier of Vanveerdeghem et al., Sensors 14 (2014) 18583, on one second of vertical acceleration. */
export const CLASSES = ["standing", "walking", "running", "lying"] as const;

export type Activity = (typeof CLASSES)[number];

export const LYING_ABOVE_G = -0.5;
const WALKING_ABOVE_G = 0.08;
const RUNNING_ABOVE_G = 0.4;

/** How near a threshold a window may be and still say what the board should have answered. */
const MEAN_MARGIN_G = 0.03;
const DEVIATION_MARGIN = 0.1;

export interface Moments {
  readonly mean: number;
  /** The population form. */
  readonly deviation: number;
}

export function momentsOf(z: ArrayLike<number>, from: number, to: number): Moments {
  let [total, squares] = [0, 0];
  for (let i = from; i < to; i++) total += z[i] as number;
  const mean = total / (to - from);
  for (let i = from; i < to; i++) squares += ((z[i] as number) - mean) ** 2;
  return { mean, deviation: Math.sqrt(squares / (to - from)) };
}

export function classify({ mean, deviation }: Moments): Activity {
  if (mean > LYING_ABOVE_G) return "lying";
  if (deviation > RUNNING_ABOVE_G) return "running";
  return deviation > WALKING_ABOVE_G ? "walking" : "standing";
}

/** The class, unless a small change in the window would alter it. */
export function classifyClearly({ mean, deviation }: Moments): Activity | undefined {
  const [calmer, livelier] = [-1, 1].map((sign) =>
    classify({ mean: mean + sign * MEAN_MARGIN_G, deviation: deviation * (1 + sign * DEVIATION_MARGIN) }),
  );
  return calmer === livelier ? calmer : undefined;
}
