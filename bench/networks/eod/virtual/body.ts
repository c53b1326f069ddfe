/** A jointed figure with an accelerometer on each of nine segments. Its angles are our own guesses, not measurements. */
import type { Random } from "../../../core/random.ts";

/** In the order of their codes on the air. */
export const POSTURES = [
  "sitting",
  "standing",
  "walking",
  "kneeling",
  "crawling",
  "lying-side",
  "lying-front",
  "lying-back",
] as const;

export type Posture = (typeof POSTURES)[number];

const SEGMENTS = 9;
const NOISE_G = 0.01;
const RADIANS = Math.PI / 180;

interface Pose {
  /** Degrees forward from upright, and the swing about that: chest, upper arms, forearms, thighs, calves. */
  readonly pitch: readonly number[];
  readonly swing?: readonly number[];
  readonly roll?: number;
  readonly strideHz?: number;
  readonly bounceG?: number;
}

const POSES: Readonly<Record<Posture, Pose>> = {
  sitting: { pitch: [-5, -10, -70, -85, 0] },
  standing: { pitch: [0, 0, -15, 0, 0] },
  walking: { pitch: [5, 0, -20, -5, 10], swing: [3, 15, 22, 22, 30], strideHz: 0.85, bounceG: 0.2 },
  kneeling: { pitch: [12, -15, -45, -15, 90] },
  crawling: { pitch: [80, -10, -15, -10, 90], swing: [4, 20, 22, 20, 8], strideHz: 0.6, bounceG: 0.08 },
  "lying-side": { pitch: [10, -30, -60, -35, 25], roll: 80 },
  "lying-front": { pitch: [88, 90, 100, 90, 92] },
  "lying-back": { pitch: [-88, -90, -95, -92, -88] },
};

export class Body {
  readonly #random: Random;
  readonly #spreadDeg: number;
  #segments: { pitch: number; roll: number; swing: number; phase: number }[] = [];
  #strideHz = 0;
  #bounceG = 0;

  /** `spreadDeg` is how loosely it holds a pose: a few degrees for a manikin, and more for people. */
  constructor(random: Random, spreadDeg: number) {
    this.#random = random;
    this.#spreadDeg = spreadDeg;
    this.take("standing");
  }

  take(posture: Posture): void {
    const random = this.#random;
    const { pitch, swing, roll = 0, strideHz = 0.3, bounceG = 0 } = POSES[posture];
    const loosely = (deg: number): number => (deg + random.normal(this.#spreadDeg)) * RADIANS;
    const vigour = (): number => Math.exp(random.normal(this.#spreadDeg / 60));
    const side = random.chance(0.5) ? 1 : -1;
    this.#strideHz = strideHz * vigour();
    this.#bounceG = bounceG * vigour();
    this.#segments = Array.from({ length: SEGMENTS }, (_, segment) => {
      const part = Math.ceil(segment / 2);
      const fidgetDeg = Math.abs(random.normal(this.#spreadDeg / 4));
      return {
        pitch: loosely(pitch[part] as number),
        roll: loosely(side * roll),
        swing: (swing ? (swing[part] as number) * vigour() : fidgetDeg) * RADIANS,
        // Left and right alternate, and each arm swings against its leg.
        phase: Math.PI * (segment + Number(part > 2)),
      };
    });
  }

  /** x, y and z of each segment, in mg. Upright is z = -1 g. */
  read(atS: number): number[] {
    const cycle = 2 * Math.PI * this.#strideHz * atS;
    const weightG = 1 + this.#bounceG * Math.sin(2 * cycle);
    const sensed = (g: number): number => Math.round(1000 * (weightG * g + this.#random.between(-NOISE_G, NOISE_G)));
    const sample: number[] = [];
    for (const { pitch, roll, swing, phase } of this.#segments) {
      const angle = pitch + swing * Math.sin(cycle + phase);
      const level = Math.cos(roll);
      sample.push(sensed(level * Math.sin(angle)), sensed(Math.sin(roll)), sensed(-level * Math.cos(angle)));
    }
    return sample;
  }
}
