/** Ticks as a computer would hear them, from a board whose drift is known. */
import { Random } from "../core/random.ts";

export interface Path {
  /** The mean rate of uneven ticks, or the period of even ones. */
  readonly rateHz?: number;
  readonly evenS?: number;
  /** The period of the bridge's timer, whose own crystal is out by up to 30 ppm. 0 for none. */
  readonly timerS?: number;
  /** The mean time between stalls of the computer, which last 0.4 s on average. */
  readonly stallEveryS?: number;
  /** A further delay, at a time. `wait` draws an exponential one of a given mean. */
  delayS?(t: number, wait: (meanS: number) => number): number;
}

/** Rows of `time` and `local`, in seconds. By default, ten a second through a 16 ms bridge, with stalls. */
export function heardTicks(
  seed: number,
  ppm: number,
  forS: number,
  path: Path = {},
): { time: number; local: number }[] {
  const { rateHz = 10, evenS, timerS = 0.016, stallEveryS = 10, delayS } = path;
  const random = new Random(seed);
  const wait = (meanS: number): number => -meanS * Math.log(1 - random.between(0, 1));
  const beatS = timerS * (1 + random.between(-30e-6, 30e-6));
  const [startS, phase] = [random.between(100, 200), random.between(0, 1)];
  const rows: { time: number; local: number }[] = [];
  let [stallFromS, stallToS, time] = [wait(stallEveryS), 0, 0];
  for (let localS = 0; localS < forS; localS += evenS ?? random.between(0.5, 1.5) / rateHz) {
    const sentS = localS / (1 + ppm * 1e-6);
    const releasedS = beatS > 0 ? (Math.ceil(sentS / beatS - phase) + phase) * beatS : sentS;
    const readyS = releasedS + wait(3e-4) + (delayS?.(sentS, wait) ?? 0);
    for (; readyS > stallFromS; stallFromS = stallToS + wait(stallEveryS)) stallToS = stallFromS + wait(0.4);
    time = Math.max(time, readyS, stallToS);
    rows.push({ time: Number(time.toFixed(6)), local: Number((startS + localS).toFixed(6)) });
  }
  return rows;
}
