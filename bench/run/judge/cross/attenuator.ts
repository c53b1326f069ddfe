import type { BenchState } from "../../../checks/bench-state.ts";
import { entry, groupBy } from "../../../core/collections.ts";
import type { BenchEvent } from "../../../core/events.ts";
import { signalStrength } from "../../../core/kinds.ts";
import { Histogram } from "../../../stats/histogram.ts";

/** Two settings are compared if they are this far apart, and each gave this many readings. */
const LEAST_STEP_DB = 10;
const FEWEST_READINGS = 10;
/** One packet's level is rough, and so is compared only across this step. */
const ROUGH_STEP_DB = 20;
/** Near the floor only the strongest packets arrive, so the weaker setting must deliver this share of the other's. */
const DELIVERED_SHARE = 0.7;
/** A receiver's RSSI may miss a step by this much, and by this share of it. */
const RSSI_ERROR_DB = 4;
const RSSI_ERROR_SHARE = 0.2;
/** Above this level a receiver may be saturated, and hide this much more of a step. */
const SATURATED_DBM = -30;
const SATURATION_DB = 20;

export const UNVERIFIED = `the attenuator was not verified: that needs a signal strength at two settings, ${LEAST_STEP_DB} dB apart or more`;

interface Level {
  readonly db: number;
  readonly dbm: number;
  readonly perSecond: number;
  /** The level is that of one packet. */
  readonly isRough: boolean;
}

interface Comparison {
  /** The nodes behind the same attenuator channel. */
  readonly path: string;
  readonly strong: Level;
  readonly weak: Level;
  readonly follows: boolean;
}

function compare(path: string, a: Level, b: Level): Comparison[] {
  const [strong, weak] = a.db < b.db ? [a, b] : [b, a];
  const stepDb = weak.db - strong.db;
  const isRough = strong.isRough || weak.isRough;
  const isFair = isRough
    ? stepDb >= ROUGH_STEP_DB
    : stepDb >= LEAST_STEP_DB && weak.perSecond >= DELIVERED_SHARE * strong.perSecond;
  if (!isFair) return [];
  const allowedDb = RSSI_ERROR_DB + RSSI_ERROR_SHARE * stepDb;
  const missedDb = stepDb - (strong.dbm - weak.dbm);
  if (missedDb <= allowedDb) return [{ path, strong, weak, follows: missedDb >= -allowedDb }];
  const mayBeSaturated = strong.dbm > SATURATED_DBM && missedDb <= allowedDb + SATURATION_DB;
  return mayBeSaturated ? [] : [{ path, strong, weak, follows: false }];
}

/** An attenuator that reads back may not attenuate. This holds the received level against each of its settings. */
export class AttenuatorCheck {
  /** Why the attenuator cannot be trusted. */
  fault: string | undefined;
  /** The level has been seen to follow it. */
  hasFollowed = false;
  readonly #heard = new Map<string, Histogram>();
  readonly #summed = new Set<string>();
  /** Each node's levels so far, by all else that could change them, and then by the attenuation. */
  readonly #levels = new Map<string, Map<number, Level>>();
  /** The last value of each stimulus and command, by node. Those under `undefined` went to every node. */
  readonly #settings = new Map<string | undefined, Map<string, string>>();
  readonly #paths = new Map<string, string>();
  #startS = 0;

  constructor(private readonly bench: BenchState) {}

  /** `isSummary` for a level that a board gives once, for a whole burst. */
  heard(node: string, dbm: number, isSummary = false): void {
    if (!this.bench.recording || !this.#paths.has(node) || !signalStrength.possible(dbm)) return;
    entry(this.#heard, node, () => new Histogram()).add(dbm);
    if (isSummary) this.#summed.add(node);
  }

  /** Whether the node has a weakened link, which nothing has shown to be weakened. */
  isTakenOnTrust(node: string): boolean {
    return !this.hasFollowed && this.#paths.has(node) && this.bench.attenuationDb(node) >= LEAST_STEP_DB;
  }

  event(event: BenchEvent): void {
    const set = (node: string | undefined, name: string, value: string): unknown =>
      entry(this.#settings, node, () => new Map()).set(name, value);
    if (event.type === "attenuation") for (const node of event.nodes) this.#paths.set(node, event.nodes.join());
    else if (event.type === "stimulus") for (const node of event.nodes) set(node, event.name, event.value);
    // The commands of a burst come within its recording, and all have the same arguments.
    else if (event.type === "command" && event.name !== "identify")
      set(event.node, this.bench.recording ? "burst" : event.name, JSON.stringify(event.args));
    else if (event.type === "power" && this.#settings.size > 0) this.forget();
    else if (event.type === "start") this.#startS = event.t;
    else if (event.type === "stop") this.#judge(event.until - this.#startS);
  }

  /** Something has happened that may have changed every level, such as a board being moved by hand. */
  forget(): void {
    this.#levels.clear();
  }

  #judge(seconds: number): void {
    const { bench } = this;
    const comparisons = [...this.#heard].flatMap(([node, rssi]) => {
      const isRough = rssi.n < FEWEST_READINGS;
      if (isRough && !this.#summed.has(node)) return [];
      const settings = [node, undefined].map((to) => [...(this.#settings.get(to) ?? [])]);
      const levels = entry(
        this.#levels,
        JSON.stringify([node, bench.angleDeg, bench.tiltDeg, settings]),
        () => new Map(),
      );
      const level = { db: bench.attenuationDb(node), dbm: rssi.median(), perSecond: rssi.n / seconds, isRough };
      levels.set(level.db, level);
      const own = [...levels.values()].flatMap((other) => compare(this.#paths.get(node) as string, other, level));
      return own.find(({ follows }) => !follows) ?? own.slice(0, 1);
    });
    this.#heard.clear();
    this.#summed.clear();
    for (const behind of groupBy(comparisons, ({ path }) => path).values()) {
      // One board that raises its own power says nothing against an attenuator that the others follow.
      if (behind.some(({ follows }) => follows)) {
        this.hasFollowed = true;
        continue;
      }
      const { strong, weak } = behind[0] as Comparison;
      this.fault ??=
        `the received level does not follow the attenuator: it was ${strong.dbm} dBm with ${strong.db} dB in the path, ` +
        `and ${weak.dbm} dBm with ${weak.db} dB. Is the attenuator stuck, damaged or bypassed, or does the signal leak round it?`;
    }
  }
}
