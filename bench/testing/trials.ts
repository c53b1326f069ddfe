/** Synthetic boards with a known truth, judged by the real checks, to measure how often a verdict is wrong. */
import { mean } from "simple-statistics";
import { BenchState } from "../checks/bench-state.ts";
import { synchronisation } from "../checks/clock.ts";
import { link } from "../checks/link/link.ts";
import type { Limits } from "../config/limits.ts";
import { Random } from "../core/random.ts";
import type { Layout } from "../core/records.ts";
import { Measurer, type NodeRecord } from "../run/judge/measurer.ts";

const LOOK_SHARE = 0.04;

/** A kind of board. `stream` gives its next record each time that it is called, or nothing for a lost one. */
export interface Population {
  readonly limits: Limits;
  stream(random: Random): (index: number) => NodeRecord | undefined;
}

const layoutOf = (kind: string): Layout => ({ kind, fields: [], wrap: {}, step: {} });

export interface Loss {
  /** The mean length of a run of lost packets. With several, each run takes one of them by chance. */
  readonly burst?: number | readonly number[];
  /** The limit's `burst`. */
  readonly declared?: number;
  readonly limit?: number;
}

/** Loss as a two-state chain. A burst of 1 stands for independent loss. */
export function lossyLinks(percent: number, { burst = 1, declared, limit = 2.2 }: Loss = {}): Population {
  const lengths = [burst].flat();
  const [share, layout] = [percent / 100, layoutOf("packet")];
  return {
    limits: { "link.per": { max: limit, confidence: 0.95, burst: declared } },
    stream(random) {
      let [isLost, length] = [false, 1];
      return (seq) => {
        if (!isLost) length = lengths[lengths.length > 1 ? random.below(lengths.length) : 0] as number;
        isLost = random.chance(burst === 1 ? share : isLost ? 1 - 1 / length : share / (mean(lengths) * (1 - share)));
        return isLost && seq > 0 ? undefined : { layout, node: "1", seq };
      };
    },
  };
}

/** A stamp a second. `rho` correlates the jitter from stamp to stamp, and `walkPpm` is the step of a random walk in rate. */
export function driftingClocks(ppm: number, { jitterS = 1.08e-4, rho = 0, walkPpm = 0, limit = 1 } = {}): Population {
  const layout = layoutOf("sync");
  return {
    limits: { "sync.drift": { min: -limit, max: limit, confidence: 0.95 } },
    stream(random) {
      let [noise, wanderS, ratePpm] = [random.normal(jitterS), 0, 0];
      return (master) => {
        noise = rho * noise + random.normal(jitterS * Math.sqrt(1 - rho * rho));
        ratePpm += random.normal(walkPpm);
        wanderS += ratePpm * 1e-6;
        return { layout, node: "1", master, local: master, adjusted: master * (1 + ppm * 1e-6) + noise + wanderS };
      };
    },
  };
}

export interface Rates {
  /** Shares of the boards. */
  readonly passed: number;
  readonly failed: number;
  /** The median number of packets or stamps that a board was given. */
  readonly median: number;
}

/** Gives each board up to `most` packets or stamps. With `early`, it looks as a run does, and stops once decided. */
export function judgeMany(
  { limits, stream }: Population,
  { boards, most, early }: { boards: number; most: number; early: boolean },
): Rates {
  const [name = ""] = Object.keys(limits);
  const family = name === "link.per" ? link : synchronisation;
  const outcomes = Array.from({ length: boards }, (_, seed) => {
    const next = stream(new Random(seed));
    const context = { live: false, latencyS: 0, layouts: [], boards: [], bench: new BenchState() };
    const measurer = new Measurer([{ family, settings: {} }], context);
    measurer.event({ t: Number.NaN, type: "start", sequential: early });
    let [count, lookAt] = [0, early ? 1 : most];
    while (count < most) {
      const record = next(count++);
      if (record) measurer.record(record, Number.NaN, "recorded");
      if (count < lookAt) continue;
      if (measurer.isDecided(["1"], limits)) break;
      lookAt = Math.ceil(count * (1 + LOOK_SHARE));
    }
    return { count, verdict: measurer.measure("1", limits, String).find((judged) => judged.name === name)?.verdict };
  });
  const share = (wanted: string): number => outcomes.filter(({ verdict }) => verdict === wanted).length / boards;
  const counts = outcomes.map(({ count }) => count).sort((a, b) => a - b);
  return { passed: share("pass"), failed: share("fail"), median: counts[boards >> 1] ?? Number.NaN };
}
