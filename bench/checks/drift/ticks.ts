/** A board's clock against the computer's, from `tick` records and the times at which they arrived. */
import type { tick } from "../../core/kinds.ts";
import { type Plot, thinDots, type XY } from "../../core/plot.ts";
import { type RecordOf, wrapped } from "../../core/records.ts";
import { Envelope } from "../../stats/envelope.ts";
import { type Interval, UNKNOWN } from "../../stats/interval.ts";
import { type Estimate, missing } from "../check.ts";

const NAME = "clock.drift";
const MILLION = 1e6;
/** A busy computer can hold ticks back for seconds, so a shorter stretch bounds nothing. */
const SHORTEST_S = 6;
/** The least delay itself moves by about this much as the computer's load changes. */
const FLOOR_MOVES_S = 3e-4;
/** Stamps that differ by less than this are the same. */
const DUST_S = 1e-6;
const USB_FRAME_S = 1e-3;
/** Ticks are evenly spaced if their spacing could hide more than this of a bridge's timer. */
const EVEN_HIDES_S = 2 * USB_FRAME_S;
/** Ticks that arrive this many times faster than they were stamped were held up together. Only the last one counts. */
const BURST = 20;
/** A clock that seems this much fast may be a queue that is emptying, until it has kept that up for this long. */
const QUEUE = { ppm: 1e5, forS: 30 };
/** Stamps that stay behind the newest one for this long, and keep pace with the computer within this share, began again. */
const RESTART = { afterS: 2, share: 0.2 };
/** Beyond this half-width, an interval is widened by up to this factor. */
const WIDE = { ppm: 110, factor: 1.6 };
/** How evenly the ticks are spaced is told from this many at each end. */
const PHASES = 128;
/** A gap in a timer's cycle that random ticks would leave less often than this shows that the ticks are even. */
const BY_CHANCE = 1e-5;

/**
 * How far a clock could slip with no arrival moving. A timer shows a slip only once some tick crosses one of its beats,
 * so it hides the widest gap that the ticks leave in its cycle. The gaps that random ticks leave are only noise.
 */
function hiddenBy(timerS: number, stampsS: readonly number[]): number {
  const phases = new Float64Array(stampsS.length).map((_, index) => (stampsS[index] as number) % timerS).sort();
  let gapS = (phases[0] as number) + timerS - (phases.at(-1) as number);
  for (let i = 1; i < phases.length; i++) gapS = Math.max(gapS, (phases[i] as number) - (phases[i - 1] as number));
  return phases.length * (1 - gapS / timerS) ** (phases.length - 1) < BY_CHANCE ? gapS : 0;
}

/** While an interval is wider than any crystal's tolerance, one that missed the truth would fail a good board. */
function guarded(halfWidthPpm: number): number {
  return halfWidthPpm * Math.min(WIDE.factor, Math.max(1, Math.sqrt(halfWidthPpm / WIDE.ppm)));
}

/** The ticks between two restarts, in seconds from the first of them. */
export class TickStretch {
  readonly #envelope = new Envelope();
  readonly #first: number[] = [];
  readonly #last: number[] = [];
  #spanS = 0;

  add(localS: number, hostS: number): void {
    const { n } = this.#envelope;
    this.#envelope.add(localS, hostS - localS);
    this.#spanS = hostS;
    if (n < PHASES) this.#first.push(localS);
    this.#last[n % PHASES] = localS;
  }

  get n(): number {
    return this.#envelope.n;
  }

  /** `timerS` is the longest period of a timer that may release the bytes on their way. */
  drift(timerS: number): Estimate {
    const floor = this.#envelope.floor();
    const spanS = this.#spanS;
    if (!floor || !(spanS > 0)) return missing(NAME, "data", "a slope needs ticks from two different times");
    const ppm = (slope: number): number => (slope > -1 ? (-slope / (1 + slope)) * MILLION : Number.POSITIVE_INFINITY);
    const value = ppm(floor.slope);
    const isTooShort = spanS < (value > QUEUE.ppm ? QUEUE.forS : SHORTEST_S);
    const hiddenS = this.#hidden(timerS);
    const isEven = hiddenS > EVEN_HIDES_S;
    const even = `evenly spaced ticks can lock to a USB bridge's timer, and so hide ${Math.round(hiddenS * 1000)} ms`;
    return {
      name: NAME,
      value,
      n: this.n,
      convergence: isEven ? 1 : 1.5,
      resolution: (Math.max(hiddenS, FLOOR_MOVES_S) / spanS) * MILLION,
      note: isEven ? `${even}. Uneven ones decide sooner` : undefined,
      interval(rule): Interval {
        const [low, high] = isTooShort ? UNKNOWN : floor.interval(rule);
        return [
          value - guarded(value - (Number.isFinite(high) ? ppm(high) : UNKNOWN[0])),
          value + guarded(ppm(low) - value),
        ];
      },
    };
  }

  plots(): Plot[] {
    const floor = this.#envelope.floor();
    if (!floor || this.n < 3) return [];
    const { points } = this.#envelope;
    const at = (x: number): number => floor.height + floor.slope * x;
    const delays = points.map(([x, y]) => y - at(x)).sort((a, b) => a - b);
    // One stall would flatten the rest of the picture.
    const mostS = 3 * (delays[delays.length >> 1] as number) + USB_FRAME_S;
    const shown = points.filter(([x, y]) => Math.abs(y - at(x)) <= mostS);
    const drawn = ([x, y]: XY): XY => [x + y - floor.height, (floor.height - y) * 1000];
    const ends = [0, points.at(-1)?.[0] ?? 0];
    const series = [
      {
        name: "ticks, but for stalls",
        style: "dots",
        points: thinDots(shown.length, (index) => drawn(shown[index] as XY)),
      },
      { name: "least delay", style: "line", points: ends.map((x) => drawn([x, at(x)])) },
    ] as const;
    const limits = [{ of: "clock.drift", as: "slope" } as const];
    const axes = { x: { name: "computer's time", unit: "s" }, y: { name: "local - arrival", unit: "ms", limits } };
    return [{ type: "xy", title: "Clock offset", ...axes, series }];
  }

  /** The most that any timer of whole milliseconds could hide, up to the longest. */
  #hidden(longestS: number): number {
    const timers = [longestS, ...Array.from({ length: Math.floor(longestS * 1000) }, (_, ms) => (ms + 1) / 1000)];
    const ends = this.n > PHASES ? [this.#first, this.#last] : [this.#last];
    return Math.max(
      0,
      ...timers.flatMap((timerS) => (timerS > 0 ? ends.map((stamps) => hiddenBy(timerS, stamps)) : [])),
    );
  }
}

interface Heard {
  /** As the record gave it. */
  readonly stamp: number;
  readonly t: number;
  /** Unwrapped, from the start of the stretch. */
  readonly localS: number;
}

/** One board's ticks, unwrapped, and split wherever its clock began again. Late and repeated ones are passed over. */
export class Ticks {
  readonly stretches: TickStretch[] = [];
  #startS = 0;
  /** The newest tick that the next one has borne out, and the one after it. A garbled stamp gets no further. */
  #sure: Heard | undefined;
  #pending: Heard | undefined;
  #behind: Heard | undefined;
  #heardAtS = 0;
  #movedAtS = 0;

  add({ local: stamp, layout }: RecordOf<typeof tick>, t: number): void {
    if (Number.isNaN(t)) return;
    const pending = this.#pending;
    if (stamp !== pending?.stamp) this.#movedAtS = t;
    this.#heardAtS = t;
    const from = this.#sure ?? pending ?? { stamp, t, localS: 0 };
    // The computer's clock tells how often the stamps wrapped during an outage.
    const gainS = stamp - from.stamp - (t - from.t);
    const heard = { stamp, t, localS: from.localS + stamp - from.stamp + wrapped(gainS, layout.wrap.local) - gainS };
    if (!pending || t < pending.t - RESTART.afterS || (!this.#sure && heard.localS < -DUST_S)) this.#begin(stamp, t);
    else if (Math.abs(heard.localS - pending.localS) < DUST_S) return;
    else if (heard.localS < from.localS + DUST_S) this.#fallBack(heard);
    else this.#advance(pending, heard);
  }

  /** One for each stretch. */
  drifts(timerS: number): Estimate[] {
    if (this.stretches.length === 0) return [missing(NAME, "data", 'the ticks have no "time" at which they arrived')];
    const stillS = this.#heardAtS - this.#movedAtS;
    const still = stillS > SHORTEST_S ? `the board's clock stood still for the last ${stillS.toFixed(1)} s` : undefined;
    if (still && !this.#sure) return [missing(NAME, "board", still)];
    return this.stretches.map((stretch) => ({ ...stretch.drift(timerS), doubt: still }));
  }

  #begin(stamp: number, t: number): void {
    if (this.stretches.at(-1)?.n !== 0) this.stretches.push(new TickStretch());
    [this.#startS, this.#sure, this.#behind] = [t, undefined, undefined];
    this.#pending = { stamp, t, localS: 0 };
  }

  #advance(pending: Heard, heard: Heard): void {
    [this.#pending, this.#behind] = [heard, undefined];
    if (heard.localS < pending.localS) return;
    this.#sure = pending;
    if (BURST * (heard.t - pending.t) > heard.localS - pending.localS)
      this.stretches.at(-1)?.add(pending.localS, pending.t - this.#startS);
  }

  /** Old ticks that were kept through an outage come faster than they were made. After a restart, they keep pace. */
  #fallBack(heard: Heard): void {
    const first = this.#behind ?? heard;
    const forS = heard.t - first.t;
    this.#behind = forS > RESTART.afterS || heard.localS < first.localS ? heard : first;
    if (forS > RESTART.afterS && Math.abs(heard.localS - first.localS - forS) < RESTART.share * forS)
      this.#begin(heard.stamp, heard.t);
  }
}
