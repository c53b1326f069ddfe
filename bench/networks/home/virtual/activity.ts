/** The activity sensor: three axes at 100 Hz in whole mg, and an AEE value every 15 s. */
import type { VirtualBoard } from "../../../virtual/board.ts";
import type { Motion, Movement, Vector } from "../../../virtual/motion.ts";
import type { World } from "../../../virtual/world.ts";
import type { Sensor } from "./node.ts";

const RATE_HZ = 100;
const WINDOW_S = 15;
const TAPS = 5;
/** The time constant of a 0.01 Hz high-pass, in samples. */
const DC_SAMPLES = 1592;
const GAIN_TOLERANCE = 0.015;
const OFFSET_MG = 40;
const NOISE_MG = 5;

function stride(stepHz: number, bounceG: number): Movement {
  return (t): Vector => {
    const phase = 2 * Math.PI * stepHz * t;
    return [0.4 * bounceG * Math.cos(phase), 0.3 * bounceG * Math.sin(phase / 2), bounceG * Math.sin(phase) - 1];
  };
}

export const HOME_MOTIONS: Readonly<Record<string, Movement>> = {
  sitting: (t) => [0.004 * Math.sin(1.6 * t), 0, -1],
  "slow-walk": stride(1.5, 0.15),
  "fast-walk": stride(2.1, 0.35),
  "slow-run": stride(2.6, 0.8),
};

/** One axis, from the converter to its AC part. */
function channel(board: VirtualBoard, gain: number, offsetMg: number): (g: number) => number {
  const taps = new Int16Array(TAPS);
  const keepsGravity = board.has("aee-keeps-gravity");
  let [next, total, dc] = [0, 0, Number.NaN];
  return (g) => {
    const mg = Math.round(1000 * gain * g + offsetMg + board.random.between(-NOISE_MG, NOISE_MG));
    if (Number.isNaN(dc)) {
      taps.fill(mg);
      [total, dc] = [TAPS * mg, mg];
    }
    total += mg - (taps[next] as number);
    taps[next] = mg;
    next = (next + 1) % TAPS;
    dc += (total / TAPS - dc) / DC_SAMPLES;
    return total / TAPS - (keepsGravity ? 0 : dc);
  };
}

export function activitySensor({ clock }: World, board: VirtualBoard, motion: Motion): Sensor {
  const parts = board.random.fork("accelerometer");
  const axes = [0, 1, 2].map((axis) => ({
    gain: axis === 1 && board.has("dead-axis") ? 0 : 1 + parts.between(-GAIN_TOLERANCE, GAIN_TOLERANCE),
    offsetMg: parts.between(-OFFSET_MG, OFFSET_MG),
  }));
  return {
    type: "aee",
    recordSize: 8,
    start(node) {
      type Channel = (g: number) => number;
      const [x, y, z] = axes.map(({ gain, offsetMg }) => channel(board, gain, offsetMg)) as [Channel, Channel, Channel];
      let [seconds, totalMg] = [0, 0];
      let first: number | undefined;
      // A second's samples are worked through at its end, which spares the simulation a timer for each.
      board.every(1, () => {
        const nowS = clock.now();
        for (let back = RATE_HZ - 1; back >= 0; back--) {
          const g = motion.acceleration(board, nowS - back / RATE_HZ);
          totalMg += Math.sqrt(x(g[0]) ** 2 + y(g[1]) ** 2 + z(g[2]) ** 2);
        }
        if (++seconds % WINDOW_S !== 0) return;
        const scale = 1 + board.fault("aee-scale") / 100;
        const value = Math.round((scale * totalMg) / RATE_HZ);
        totalMg = 0;
        first ??= value;
        const bytes = node.stamped(board.localS(), 8);
        bytes.writeUInt32BE(board.has("stuck-aee") ? first : value, 4);
        node.report(bytes);
      });
    },
  };
}
