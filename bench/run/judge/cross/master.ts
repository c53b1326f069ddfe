import { median } from "simple-statistics";
import { StampSteps } from "../../../checks/stamp-steps.ts";
import { entry } from "../../../core/collections.ts";
import type { sync } from "../../../core/kinds.ts";
import type { RecordOf } from "../../../core/records.ts";

const MILLION = 1e6;
/** A sound master and a sound computer may differ by this much. */
const HONEST_PPM = 200;
/** A USB bridge's timer may move even the quickest arrivals by this much. */
const BRIDGE_S = 0.02;
/** So may a busy computer, by this many times the scatter that it shows. */
const SCATTERS = 4;
/** The quickest arrival is kept for each slice of time. Slices start this short, and double to keep this many. */
const FIRST_SLICE_S = 0.25;
const MOST_SLICES = 64;
const FEWEST_SLICES = 9;
/** A new track begins after this long with no stamp, or when the two clocks part by this much from stamp to stamp. */
const LONGEST_GAP_S = 30;
const JUMP_S = 0.5;
/** A failed board is kept recording for at most this long, to learn whether the master is to blame. */
const LONGEST_WAIT_S = 40;

/** A stamp's time by the master, and how far the computer's clock was ahead of that when the stamp arrived. */
type Lag = readonly [masterS: number, lagS: number];

const quickest = (lags: readonly Lag[]): Lag => lags.reduce((a, b) => (b[1] < a[1] ? b : a));
const slope = (from: Lag, to: Lag): number => (to[1] - from[1]) / (to[0] - from[0]);

/** One node's stamps since a clock last jumped. Delay only ever adds, so the quickest arrivals show the true rate. */
class Track {
  readonly #steps = new StampSteps();
  #slices: Lag[] = [];
  #sliceS = FIRST_SLICE_S;
  #heardAtS = Number.NaN;
  spanS = 0;

  add(record: RecordOf<typeof sync>, t: number): void {
    const { master, local } = this.#steps.next(record);
    if (Math.abs(master - local) < JUMP_S && master > -JUMP_S && t - this.#heardAtS < LONGEST_GAP_S)
      this.spanS += master;
    else [this.#slices, this.#sliceS, this.spanS] = [[], FIRST_SLICE_S, 0];
    this.#heardAtS = t;
    this.#keep([this.spanS, t - this.spanS]);
    if (this.#slices.length <= MOST_SLICES) return;
    this.#sliceS *= 2;
    for (const lag of this.#slices.splice(0)) this.#keep(lag);
  }

  /** How fast the master runs, and how far the arrivals' own jitter could have moved that. */
  rate(): { ppm: number; doubtPpm: number } | undefined {
    const slices = this.#slices;
    if (slices.length < FEWEST_SLICES) return undefined;
    const third = Math.floor(slices.length / 3);
    const thirds = [slices.slice(0, third), slices.slice(third, -third), slices.slice(-third)];
    const [first, middle, last] = thirds.map(quickest) as [Lag, Lag, Lag];
    const whole = slope(first, last);
    const scatterS = median(slices.map(([masterS, lagS]) => Math.abs(lagS - first[1] - whole * (masterS - first[0]))));
    // A rate shows in both halves of the track. A step of either clock shows in one.
    const unevenness = Math.abs(slope(first, middle) - slope(middle, last));
    const doubt = (BRIDGE_S + SCATTERS * scatterS) / (last[0] - first[0]) + unevenness;
    return { ppm: -whole * MILLION, doubtPpm: doubt * MILLION };
  }

  #keep(lag: Lag): void {
    const last = this.#slices.at(-1);
    if (!last || Math.floor(lag[0] / this.#sliceS) > Math.floor(last[0] / this.#sliceS)) this.#slices.push(lag);
    else if (lag[1] < last[1]) this.#slices[this.#slices.length - 1] = lag;
  }
}

/** A drift is measured against the master. This holds the master's clock against the computer's. */
export class MasterCheck {
  /** Why the master cannot be trusted. */
  fault: string | undefined;
  /** The master has been seen to be within this of the computer. */
  #withinPpm = Number.POSITIVE_INFINITY;
  readonly #tracks = new Map<string, Track>();

  /** `declaredPpm` is how fast the rig says that a node's master runs. That much is no fault. */
  constructor(private readonly declaredPpm: (node: string) => number = () => 0) {}

  heard(node: string, record: RecordOf<typeof sync>, t: number): void {
    entry(this.#tracks, node, () => new Track()).add(record, t);
  }

  /** The computer's count of time has broken off, as when a run is resumed. */
  forget(): void {
    this.#tracks.clear();
  }

  /** Takes in what the stamps have shown so far. */
  look(): void {
    for (const [node, track] of this.#tracks) {
      const rate = track.rate();
      if (!rate) continue;
      const [ppm, doubtPpm] = [rate.ppm - this.declaredPpm(node), rate.doubtPpm];
      this.#withinPpm = Math.min(this.#withinPpm, Math.abs(ppm) + doubtPpm + HONEST_PPM);
      if (Math.abs(ppm) <= doubtPpm + HONEST_PPM) continue;
      this.fault ??=
        `the master's clock runs about ${Number(Math.abs(ppm).toPrecision(2))} ppm ${ppm > 0 ? "fast" : "slow"} against ` +
        "this computer's, so no board's drift can be judged against it. Check the master's crystal, and the scale of " +
        "its stamps in the profile.";
    }
  }

  /** Whether the master has been seen to be too good to explain a drift this large. */
  rulesOut(driftPpm: number): boolean {
    return this.#withinPpm < Math.abs(driftPpm);
  }

  /** Whether a little more recording would show if the master is to blame for a node's drift. */
  isWorthWaiting(node: string, driftPpm: number): boolean {
    this.look();
    const spanS = this.#tracks.get(node)?.spanS ?? LONGEST_WAIT_S;
    const leastPpm = HONEST_PPM + (2 * BRIDGE_S * MILLION) / LONGEST_WAIT_S;
    return !this.fault && !this.rulesOut(driftPpm) && Math.abs(driftPpm) > leastPpm && spanS < LONGEST_WAIT_S;
  }
}
