/** `clock.drift` has one name however it is measured, so that a lot's history is one series. */
import { packet, sync, tick } from "../../core/kinds.ts";
import { quantity } from "../../core/schema.ts";
import { againstMaster } from "../clock.ts";
import { Jumps } from "../jumps.ts";
import { defineStoredCheck, usualDrift } from "../kit/index.ts";
import { Metered } from "../reading/series.ts";
import { countedDrift, countedPlots, TIME_BASE } from "./counter.ts";
import { pacedStamps } from "./paced.ts";
import { referred } from "./reference.ts";
import { Ticks } from "./ticks.ts";

const DRIFT = "clock.drift";
/** The meter that gives the drift, once a test says what it should read. */
const COUNTER = "frequency";

export const clock = defineStoredCheck({
  name: "clock",
  kinds: [sync.name, tick.name],
  kindsOf: ({ period }) => (period ? [packet.name] : undefined),
  general: true,
  settings: {
    timer: quantity("s", { min: 0, max: 0.255 }).default(0.016),
    nominal: quantity("Hz", { above: 0 }).optional(),
    /** The board sends a packet each `period` of its own clock, and the receiver stamps it. */
    period: quantity("s", { above: 0 }).optional(),
  },
  measurements: {
    [DRIFT]: {
      title: "Oscillator error",
      causes: ["a wrong or damaged crystal", "wrong load capacitors", "firmware that runs from the RC oscillator"],
      unit: "ppm",
      meaning: "how fast the board's clock runs, against the master's, the computer's or a counter's",
      needs: ["sync"],
      disturbs: true,
      against: "master",
      usual: usualDrift,
    },
    "clock.residual": {
      title: "Clock jitter",
      causes: ["an unstable oscillator", "a noisy supply", "time stamps taken late"],
      unit: "s",
      meaning: "root mean square of local - master about its line",
      needs: ["sync"],
    },
  },
  sourceOf(name, { nominal, period }, layouts) {
    if (name === DRIFT && nominal) return { needs: undefined, meter: COUNTER, against: undefined, usual: undefined };
    if (period) return { needs: [packet.name, "time"], usual: undefined };
    const has = (kind: string): boolean => layouts.some((layout) => layout.kind === kind);
    if (name !== DRIFT || has(sync.name) || !has(tick.name)) return undefined;
    return { needs: [tick.name], against: undefined, usual: undefined };
  },
  start({ settings: { timer, nominal, period }, collect, shared, clockError, live }) {
    // Stamps that are made from packets must not mix with those that other checks hold.
    const stamps = againstMaster(period ? {} : { shared });
    const paced = period ? pacedStamps(period) : undefined;
    const ticks = collect(tick, () => new Ticks());
    const jumps = new Jumps();
    const counted = new Metered(COUNTER, { unit: "Hz", usualUnit: "Hz" });
    let nominalHz = nominal;
    return {
      record(record, t) {
        stamps.record(paced?.(record) ?? record, t);
        // The stamps of a counter's saved series carry its readings, so that a file is judged as a run would be.
        if (typeof record.counted !== "number") return;
        nominalHz = Number(record.nominal);
        counted.of(record.node).add(Number(record.master), record.counted, Number(record.step));
      },
      event(event) {
        stamps.event?.(event);
        jumps.event(event);
        if (nominal) counted.event(event);
      },
      measure(node) {
        const paired = stamps.measure(node);
        const error = clockError?.(node);
        if (nominalHz) {
          const drift = countedDrift(counted.of(node), nominalHz);
          // In a run, a receiver's clock has no part in what the counter reads.
          const own = live ? drift : referred(drift, TIME_BASE, error);
          return [own, ...paired.filter(({ name }) => name !== DRIFT)];
        }
        if (paired.length > 0)
          return paired.map((one) => (one.name === DRIFT ? referred(one, "the master's clock", error) : one));
        const stretches = ticks.get(node)?.drifts(timer) ?? [];
        return jumps.across(
          node,
          stretches.map((drift) => [referred(drift, "the computer's clock", error)]),
        );
      },
      plots(node) {
        if (nominalHz) return countedPlots(counted.of(node), nominalHz);
        const paired = stamps.plots?.(node) ?? [];
        const [longest] = (ticks.get(node)?.stretches ?? []).toSorted((a, b) => b.n - a.n);
        return paired.length > 0 ? paired : (longest?.plots() ?? []);
      },
    };
  },
});
