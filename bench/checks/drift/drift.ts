/** `clock.drift` has one name however it is measured, so that a lot's history is one series. */
import { sync, tick } from "../../core/kinds.ts";
import { quantity } from "../../core/schema.ts";
import { againstMaster } from "../clock.ts";
import { Jumps } from "../jumps.ts";
import { defineStoredCheck } from "../kit/index.ts";
import { Metered } from "../reading/series.ts";
import { countedDrift, countedPlots } from "./counter.ts";
import { referred } from "./reference.ts";
import { Ticks } from "./ticks.ts";

const DRIFT = "clock.drift";
/** The meter that gives the drift, once a test says what it should read. */
const COUNTER = "frequency";

export const clock = defineStoredCheck({
  name: "clock",
  kinds: [sync.name, tick.name],
  general: true,
  settings: {
    timer: quantity("s", { min: 0, max: 0.255 }).default(0.016),
    nominal: quantity("Hz", { above: 0 }).optional(),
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
    },
    "clock.residual": {
      title: "Clock jitter",
      causes: ["an unstable oscillator", "a noisy supply", "time stamps taken late"],
      unit: "s",
      meaning: "root mean square of local - master about its line",
      needs: ["sync"],
    },
  },
  sourceOf(name, { nominal }, layouts) {
    if (name === DRIFT && nominal) return { needs: undefined, meter: COUNTER, against: undefined };
    const has = (kind: string): boolean => layouts.some((layout) => layout.kind === kind);
    if (name !== DRIFT || has(sync.name) || !has(tick.name)) return undefined;
    return { needs: [tick.name], against: undefined };
  },
  start({ settings: { timer, nominal }, collect, shared, clockError }) {
    const stamps = againstMaster({ shared });
    const ticks = collect(tick, () => new Ticks());
    const jumps = new Jumps();
    const counted = new Metered(COUNTER, { unit: "Hz", usualUnit: "Hz" });
    return {
      record: stamps.record,
      event(event) {
        stamps.event?.(event);
        jumps.event(event);
        if (nominal) counted.event(event);
      },
      measure(node) {
        const paired = stamps.measure(node);
        if (nominal) return [countedDrift(counted.of(node), nominal), ...paired.filter(({ name }) => name !== DRIFT)];
        const error = clockError?.(node);
        if (paired.length > 0)
          return paired.map((one) => (one.name === DRIFT ? referred(one, "the master's clock", error) : one));
        const stretches = ticks.get(node)?.drifts(timer) ?? [];
        return jumps.across(
          node,
          stretches.map((drift) => [referred(drift, "the computer's clock", error)]),
        );
      },
      plots(node) {
        if (nominal) return countedPlots(counted.of(node), nominal);
        const paired = stamps.plots?.(node) ?? [];
        const [longest] = (ticks.get(node)?.stretches ?? []).toSorted((a, b) => b.n - a.n);
        return paired.length > 0 ? paired : (longest?.plots() ?? []);
      },
    };
  },
});
