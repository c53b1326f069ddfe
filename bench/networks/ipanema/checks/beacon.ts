import { defineCheck, type Estimate, missing } from "../../../checks/check.ts";
import { LOSS, largest, PerNode, SampleTimes, shareMissed } from "../../../checks/kit/index.ts";
import { sync } from "../../../core/kinds.ts";
import { isKind, type RecordOf, wrapped } from "../../../core/records.ts";
import { fitLine } from "../../../stats/fit.ts";
import { Misses } from "../../../stats/misses.ts";
import { beaconCount } from "../kinds.ts";

/** A node that restarts at once is heard again within this many beacons. */
const RESTART_BEACONS = 3;
/** The first report in a gap may be the first of the recording, which has none before it to compare with. */
const UNCOMPARED_REPORTS = 1;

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
  /** Beacons sent between the reports on either side of a restart of the node. */
  uncounted = 0;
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
    if (sent > 0 && heard < 0) this.uncounted += sent;
    if (sent < 0 || heard < 0) return;
    this.misses.miss(sent - heard);
    this.misses.hit(Math.min(sent, heard));
  }
}

function estimatesOf({ misses, sent, times, holdoverS, uncounted }: Listener, skipped: number): Estimate[] {
  const { slope, n, slopeInterval } = fitLine(sent, times);
  const stamps = holdoverS.length;
  const partial =
    stamps < skipped - UNCOMPARED_REPORTS
      ? `the board reported in only ${stamps} of the ${skipped} skipped beacons`
      : undefined;
  const estimates: Estimate[] = [
    stamps === 0
      ? missing("beacon.holdover", "data", "the board missed no beacon, so it had no gap to bridge")
      : { name: "beacon.holdover", value: largest(holdoverS), n: stamps, doubt: partial },
  ];
  if (Number.isFinite(slope)) estimates.unshift({ name: "beacon.period", value: slope, n, interval: slopeInterval });
  if (misses.trials === 0) return estimates;
  const doubt =
    uncounted > RESTART_BEACONS ? `the board restarted, and ${uncounted} beacons went uncounted` : undefined;
  return [{ ...shareMissed("beacon.missed", misses), doubt }, ...estimates];
}

export const beacon = defineCheck({
  name: "beacon",
  kinds: ["beacon_count", "sync"],
  measurements: {
    "beacon.missed": {
      title: "Beacons missed",
      causes: ["a crystal that is far off, so the node listens at the wrong time", "a deaf receiver", "interference"],
      ...LOSS,
      meaning: "share of the master's beacons that the node did not hear",
      needs: ["beacon_count"],
      vulnerable: true,
    },
    "beacon.period": {
      title: "Beacon period",
      causes: ["a fault in the master's crystal or firmware"],
      unit: "s",
      meaning: "time between beacons, by the host's clock",
      needs: ["beacon_count"],
    },
    "beacon.holdover": {
      title: "Time error without beacons",
      causes: ["firmware that drops its correction when a beacon is missed", "a crystal that is far off"],
      unit: "s",
      meaning: "largest absolute adjusted - master while no beacon was heard",
      needs: ["beacon_count"],
      vulnerable: true,
    },
  },
  start({ live }) {
    const listeners = new PerNode(() => new Listener());
    let skipped = 0;
    return {
      event(event) {
        if (event.type === "command" && event.name === "skip_beacons") skipped = Number(event.args.count);
      },
      record(record, t) {
        if (isKind(record, beaconCount)) {
          const listener = listeners.of(record.node);
          listener.add(record, live ? t : listener.stamps.next(record));
        } else if (isKind(record, sync) && record.adjusted !== undefined) {
          const listener = listeners.get(record.node);
          const errorS = wrapped(record.adjusted - record.master, record.layout.wrap.master);
          if (listener?.isInGap) listener.holdoverS.push(Math.abs(errorS));
        }
      },
      measure(node) {
        const listener = listeners.get(node);
        return listener ? estimatesOf(listener, skipped) : [];
      },
    };
  },
});
