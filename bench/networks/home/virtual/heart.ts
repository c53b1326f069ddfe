/** The pulse source, and the heart sensor that it drives: beats, or the raw ECG. */
import { sum } from "../../../core/collections.ts";
import { InputError } from "../../../core/errors.ts";
import { parseQuantity } from "../../../core/units.ts";
import type { VirtualBoard } from "../../../virtual/board.ts";
import type { Motion } from "../../../virtual/motion.ts";
import type { World } from "../../../virtual/world.ts";
import type { Node, Sensor } from "./node.ts";
import { ECG_RATE_HZ } from "./protocol.ts";
import { heartRateIn } from "./wearer.ts";

const DETECTOR_JITTER_S = 0.0004;
/** When a detector that triggers twice does so: on the T wave. */
const T_WAVE_S = 0.16;
const SAMPLES_PER_MESSAGE = 10;
const NOISE_UV = 15;
/** The time constant of a wearer's heart rate, and the deviation of one interval as a share of it. */
const FOLLOWING_BEATS = 30;
const VARIABILITY = 0.025;

const bump = (offsetS: number, widthS: number): number => Math.exp(-0.5 * (offsetS / widthS) ** 2);

/** An ECG simulator for one board, or its wearer's heart. It keeps true time. */
class PulseSource {
  onPulse: () => void = () => {};
  readonly #clock: World["clock"];
  readonly #trigger: () => void;
  #setting = "off";
  #periodS: number | undefined;
  #sinceS = 0;
  #cancel = (): void => {};

  constructor(clock: World["clock"], trigger: () => void) {
    this.#clock = clock;
    this.#trigger = trigger;
  }

  /** `nextS` gives each interval in turn. */
  set(setting: string, nextS: (() => number) | undefined): void {
    if (setting === this.#setting) return;
    this.#cancel();
    [this.#setting, this.#periodS] = [setting, undefined];
    if (!nextS) return;
    const arm = (): void => {
      [this.#periodS, this.#sinceS] = [nextS(), this.#clock.now()];
      this.#cancel = this.#clock.after(this.#periodS, () => {
        arm();
        this.#trigger();
        this.onPulse();
      });
    };
    arm();
  }

  /** An R wave of 1 mV at each pulse, with its S and T waves. */
  microvolts(atS: number): number {
    if (!this.#periodS) return 0;
    const afterS = (((atS - this.#sinceS) % this.#periodS) + this.#periodS) % this.#periodS;
    const r = bump(afterS, 0.01) + bump(afterS - this.#periodS, 0.01);
    return 1000 * r - 200 * bump(afterS - 0.035, 0.008) + 250 * bump(afterS - T_WAVE_S, 0.03);
  }
}

/** The intervals of a heart that follows its wearer's effort, and varies from beat to beat. */
function wearersHeart(board: VirtualBoard, motion: Motion): () => number {
  const random = board.random.fork("heart");
  let bpm = heartRateIn("sitting");
  return () => {
    bpm += (heartRateIn(motion.current(board).name) - bpm) / FOLLOWING_BEATS;
    return (60 / bpm) * (1 + random.normal(VARIABILITY));
  };
}

function steadyPulse(written: string): () => number {
  const bpm = parseQuantity(written, "bpm");
  if (bpm < 10 || bpm > 300) throw new InputError('a pulse is "off", "wearer", or from 10 to 300 bpm');
  return () => 60 / bpm;
}

/** Registers the `pulse` stimulus: "off", "wearer", or a rate. `trigger` is each source's trigger output. */
export function pulseSources(
  { boards, clock, stimuli }: World,
  motion: Motion,
  trigger: (board: VirtualBoard) => void,
): ReadonlyMap<VirtualBoard, PulseSource> {
  const sources = new Map(boards.map((board) => [board, new PulseSource(clock, () => trigger(board))]));
  stimuli.on("pulse", (value, chosen) => {
    const steady = value === "off" || value === "wearer" ? undefined : steadyPulse(value);
    for (const board of chosen)
      sources.get(board)?.set(value, value === "wearer" ? wearersHeart(board, motion) : steady);
  });
  return sources;
}

function detectBeats(board: VirtualBoard, source: PulseSource, node: Node): void {
  let lastMs: number | undefined;
  let pulses = 0;
  const intervalsMs: number[] = [];
  const detect = (): void => {
    const localS = board.localS() + board.random.between(-DETECTOR_JITTER_S, DETECTOR_JITTER_S);
    const nowMs = Math.round(1000 * localS);
    if (lastMs !== undefined && intervalsMs.push(nowMs - lastMs) > (board.fault("averages-rr") || 1))
      intervalsMs.shift();
    const rrMs =
      lastMs === undefined ? undefined : Math.round(sum(intervalsMs) / intervalsMs.length + board.fault("wrong-rr"));
    lastMs = nowMs;
    if (node.isRawEcg()) return;
    const bytes = node.stamped(localS, 6);
    bytes.writeUInt16BE(rrMs === undefined || rrMs > 0xffff ? 0 : rrMs, 4);
    node.report(bytes);
  };
  source.onPulse = () => {
    if (!board.responsive) return;
    detect();
    if (board.has("double-beat") && ++pulses % Math.round(100 / board.fault("double-beat")) === 0)
      board.after(T_WAVE_S, detect);
  };
}

function sampleEcg({ clock }: World, board: VirtualBoard, source: PulseSource, node: Node): void {
  let messages = 0;
  board.every(1, () => {
    if (!node.isRawEcg()) return;
    for (let first = 0; first < ECG_RATE_HZ; first += SAMPLES_PER_MESSAGE) {
      const agoS = 1 - first / ECG_RATE_HZ;
      const bytes = node.stamped(board.localS() - agoS, 4 + 2 * SAMPLES_PER_MESSAGE);
      for (let index = 0; index < SAMPLES_PER_MESSAGE; index++) {
        const microvolts = source.microvolts(clock.now() - agoS + index / ECG_RATE_HZ);
        bytes.writeInt16BE(Math.round(microvolts + board.random.normal(NOISE_UV)), 4 + 2 * index);
      }
      const isDropped = board.has("drops-ecg") && ++messages % Math.round(100 / board.fault("drops-ecg")) === 0;
      if (!isDropped) node.stream(bytes);
    }
  });
}

export function heartSensor(world: World, board: VirtualBoard, source: PulseSource): Sensor {
  return {
    type: "beat",
    recordSize: 6,
    start(node) {
      detectBeats(board, source, node);
      sampleEcg(world, board, source, node);
    },
  };
}
