import { entry } from "../../core/collections.ts";
import { sync } from "../../core/kinds/common.ts";
import { beaconCount } from "../../core/kinds/ipanema.ts";
import { isKind, type RecordOf, wrapped } from "../../core/records.ts";
import { fitLine } from "../../stats/fit.ts";
import { scaled } from "../../stats/interval.ts";
import { Misses } from "../../stats/misses.ts";
import { upperBound } from "../../stats/proportion.ts";
import { defineCheck, type Estimate, missing } from "../check.ts";
import { Presence } from "../presence.ts";
import { SampleTimes } from "./sample-times.ts";

/** One node's reports of the beacons that it heard. */
class Listener {
  readonly misses = new Misses();
  /** The master's count at each report, unwrapped, and the time of that report. */
  readonly sent: number[] = [];
  readonly times: number[] = [];
  /** How far network time was out, at each stamp with no beacon since the last. */
  readonly holdoverS: number[] = [];
  readonly stamps = new SampleTimes();
  isInGap = false;
  #last: RecordOf<typeof beaconCount> | undefined;

  add(record: RecordOf<typeof beaconCount>, t: number): void {
    const { wrap } = record.layout;
    const last = this.#last ?? record;
    const sent = wrapped(record.beacons_sent - last.beacons_sent, wrap.beacons_sent);
    const heard = wrapped(record.beacons_heard - last.beacons_heard, wrap.beacons_heard);
    this.isInGap = last !== record && heard === 0;
    this.#last = record;
    if (sent < 0) this.sent.length = this.times.length = 0;
    this.sent.push((this.sent.at(-1) ?? 0) + sent);
    this.times.push(t);
    // A count that steps back has been restarted, and says nothing of the beacons in between.
    if (sent < 0 || heard < 0) return;
    this.misses.miss(sent - heard);
    this.misses.hit(Math.min(sent, heard));
  }
}

function estimatesOf({ misses, sent, times, holdoverS }: Listener): Estimate[] {
  const { missed, trials } = misses;
  const { slope, n, slopeInterval } = fitLine(sent, times);
  const estimates: Estimate[] = [
    holdoverS.length === 0
      ? missing("beacon.holdover", "data", "the board missed no beacon, so it had no gap to bridge")
      : { name: "beacon.holdover", value: holdoverS.reduce((a, b) => Math.max(a, b)), n: holdoverS.length },
  ];
  if (Number.isFinite(slope)) estimates.unshift({ name: "beacon.period", value: slope, n, interval: slopeInterval });
  if (trials === 0) return estimates;
  const interval: Estimate["interval"] = (rule) => scaled(misses.interval(rule), 100);
  const convergence = missed === 0 ? 1 : 0.5;
  return [{ name: "beacon.missed", value: (100 * missed) / trials, n: trials, convergence, interval }, ...estimates];
}

export const beacon = defineCheck({
  name: "beacon",
  kinds: ["beacon_count", "sync"],
  measurements: {
    "beacon.missed": {
      unit: "%",
      meaning: "share of the master's beacons that the node did not hear",
      needs: ["beacon_count"],
      vulnerable: true,
      best: (beacons, _, rule) => [0, 100 * upperBound(0, beacons, rule)],
    },
    "beacon.period": { unit: "s", meaning: "time between beacons, by the host's clock", needs: ["beacon_count"] },
    "beacon.holdover": {
      unit: "s",
      meaning: "largest absolute adjusted - master while no beacon was heard",
      needs: ["beacon_count"],
      vulnerable: true,
    },
  },
  start({ live }) {
    const listeners = new Map<string, Listener>();
    const presence = new Presence();
    return {
      event: (event) => presence.event(event),
      record(record, t) {
        if (isKind(record, beaconCount)) {
          const listener = entry(listeners, record.node, () => new Listener());
          listener.add(record, live ? t : listener.stamps.next(record));
          presence.record(record, t);
        } else if (isKind(record, sync) && record.adjusted !== undefined) {
          const listener = listeners.get(record.node);
          const errorS = wrapped(record.adjusted - record.master, record.layout.wrap.master);
          if (listener?.isInGap) listener.holdoverS.push(Math.abs(errorS));
        }
      },
      measure(node) {
        const listener = listeners.get(node);
        return listener ? estimatesOf(listener).map((estimate) => ({ ...estimate, doubt: presence.doubt(node) })) : [];
      },
    };
  },
});
