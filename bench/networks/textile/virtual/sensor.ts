/** A node's accelerometer, and the integer classifier that runs on its readings. */
import type { VirtualBoard } from "../../../virtual/board.ts";
import type { Motion } from "../../../virtual/motion.ts";
import { Activity, MILLI_G_PER_COUNT, type Sample } from "./protocol.ts";

const WINDOW = 25;
const HOP = 5;
const FULL_SCALE_G = 3.57;
const NOISE_G = 0.012;
export const LYING_ABOVE_MG = -500;

/** Returns a function that takes one reading. Gain and offset differ from axis to axis and from board to board. */
export function accelerometer(board: VirtualBoard, motion: Motion): (atS: number) => Sample {
  const random = board.random.fork("accelerometer");
  const limitG = board.has("clips") ? board.fault("clips") : FULL_SCALE_G;
  const axis = (sign: number): ((g: number) => number) => {
    const spread = random.between(0.97, 1.03);
    const gain = sign * (board.has("accel-gain") ? 1 + board.fault("accel-gain") / 100 : spread);
    const offsetG = random.between(-0.02, 0.02);
    return (g) => {
      const readG = gain * g + offsetG + random.between(-NOISE_G, NOISE_G);
      return Math.round((1000 * Math.max(-limitG, Math.min(limitG, readG))) / MILLI_G_PER_COUNT);
    };
  };
  const sign = board.has("mirrored-axis") ? -1 : 1;
  const [readX, readY, readZ] = [axis(sign), axis(board.has("mirrored-y") ? -1 : sign), axis(1)];
  const isSwapped = board.has("swapped-axes");
  return (atS) => {
    const [x, y, z] = motion.acceleration(board, atS);
    return [readX(isSwapped ? z : x), readY(y), readZ(isSwapped ? x : z)];
  };
}

/** Classifies the last second of z, five times a second, with no division and no square root. */
export class Classifier {
  activity: number = Activity.standing;
  readonly #board: VirtualBoard;
  readonly #windowMg = new Int32Array(WINDOW);
  #count = 0;

  constructor(board: VirtualBoard) {
    this.#board = board;
  }

  add([, , z]: Sample): void {
    const board = this.#board;
    this.#windowMg[this.#count++ % WINDOW] = z * MILLI_G_PER_COUNT;
    if (this.#count < WINDOW || this.#count % HOP !== 0 || board.has("stuck-class")) return;
    let [total, squares] = [0, 0];
    for (const mg of this.#windowMg) {
      total += mg;
      squares += mg * mg;
    }
    const spread = WINDOW * squares - total * total;
    const lyingAboveMg = board.has("wrong-threshold") ? -1000 * board.fault("wrong-threshold") : LYING_ABOVE_MG;
    const runningAboveMg = board.has("late-running") ? 1000 * board.fault("late-running") : 400;
    if (total > lyingAboveMg * WINDOW) this.activity = Activity.lying;
    else if (spread > (runningAboveMg * WINDOW) ** 2) this.activity = Activity.running;
    else this.activity = spread > (80 * WINDOW) ** 2 ? Activity.walking : Activity.standing;
  }
}

/** The lying rule on the mean over every node that was heard in the last second. */
export class GroupMean {
  isLying = false;
  #totalMg = 0;
  #count = 0;

  add(samples: readonly Sample[]): void {
    for (const sample of samples) this.#totalMg += sample[2] * MILLI_G_PER_COUNT;
    this.#count += samples.length;
  }

  endSecond(): void {
    this.isLying = this.#totalMg > LYING_ABOVE_MG * this.#count;
    this.#totalMg = this.#count = 0;
  }
}
