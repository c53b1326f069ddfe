/** The activity sensor: three axes at 100 Hz in whole mg, and an AEE value every 15 s. */
import type { VirtualBoard } from "../../../virtual/board.ts";
import type { Motion } from "../../../virtual/motion.ts";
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

/** One axis, from the converter to its AC part. */
function channel(board: VirtualBoard, gain: number, offsetMg: number, startsAtZero: boolean): (g: number) => number {
  const length = board.has("no-low-pass") ? 1 : TAPS;
  const taps = new Int16Array(length);
  const keepsGravity = board.has("aee-keeps-gravity");
  let [next, total, dc] = [0, 0, Number.NaN];
  return (g) => {
    const mg = Math.round(1000 * gain * g + offsetMg + board.random.between(-NOISE_MG, NOISE_MG));
    if (Number.isNaN(dc)) {
      taps.fill(mg);
      [total, dc] = [length * mg, startsAtZero ? 0 : mg];
    }
    total += mg - (taps[next] as number);
    taps[next] = mg;
    next = (next + 1) % length;
    dc += (total / length - dc) / DC_SAMPLES;
    return total / length - (keepsGravity ? 0 : dc);
  };
}

/** `trigger` is its test pin, which it pulses at the end of each window. */
export function activitySensor({ clock }: World, board: VirtualBoard, motion: Motion, trigger: () => void): Sensor {
  const parts = board.random.fork("accelerometer");
  const axes = [0, 1, 2].map((axis) => ({
    gain: axis === 1 && board.has("dead-axis") ? 0 : 1 + parts.between(-GAIN_TOLERANCE, GAIN_TOLERANCE),
    offsetMg: parts.between(-OFFSET_MG, OFFSET_MG),
  }));
  // Firmware may start its high-pass filter at the first sample, or at zero. Then gravity takes a minute to fade.
  const startsAtZero = parts.chance(0.5);
  const addsAxes = board.has("adds-axes");
  return {
    type: "aee",
    recordSize: 8,
    start(node) {
      type Channel = (g: number) => number;
      const [x, y, z] = axes.map(({ gain, offsetMg }) => channel(board, gain, offsetMg, startsAtZero)) as [
        Channel,
        Channel,
        Channel,
      ];
      let [seconds, totalMg] = [0, 0];
      let first: number | undefined;
      // A second's samples are worked through at its end, which spares the simulation a timer for each.
      board.every(1, () => {
        const nowS = clock.now();
        for (let back = RATE_HZ - 1; back >= 0; back--) {
          const g = motion.acceleration(board, nowS - back / RATE_HZ);
          const a = x(g[0]);
          const b = y(g[1]);
          const c = z(g[2]);
          totalMg += addsAxes ? Math.abs(a) + Math.abs(b) + Math.abs(c) : Math.sqrt(a * a + b * b + c * c);
        }
        if (++seconds % WINDOW_S !== 0) return;
        const scale = 1 + board.fault("aee-scale") / 100;
        const value = Math.round((scale * totalMg) / RATE_HZ);
        totalMg = 0;
        first ??= value;
        const bytes = node.stamped(board.localS(), 8);
        bytes.writeUInt32BE(board.has("stuck-aee") ? first : value, 4);
        node.report(bytes);
        trigger();
      });
    },
  };
}
