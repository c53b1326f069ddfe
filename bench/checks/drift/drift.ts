/** `clock.drift` has one name however it is measured, so that a lot's history is one series. */
import { sync, tick } from "../../core/kinds.ts";
import { quantity } from "../../core/schema.ts";
import { againstMaster } from "../clock.ts";
import { Jumps } from "../jumps.ts";
import { defineStoredCheck } from "../kit/index.ts";
import { Ticks } from "./ticks.ts";

const DRIFT = "clock.drift";

export const clock = defineStoredCheck({
  name: "clock",
  kinds: [sync.name, tick.name],
  general: true,
  settings: { timer: quantity("s", { min: 0, max: 0.255 }).default(0.016) },
  measurements: {
    [DRIFT]: {
      title: "Oscillator error",
      causes: ["a wrong or damaged crystal", "wrong load capacitors", "firmware that runs from the RC oscillator"],
      unit: "ppm",
      meaning: "how fast the board's clock runs, against the master's or the computer's",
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
  sourceOf(name, _, layouts) {
    const has = (kind: string): boolean => layouts.some((layout) => layout.kind === kind);
    if (name !== DRIFT || has(sync.name) || !has(tick.name)) return undefined;
    return { needs: [tick.name], against: undefined };
  },
  start({ settings, collect, shared }) {
    const stamps = againstMaster({ shared });
    const ticks = collect(tick, () => new Ticks());
    const jumps = new Jumps();
    return {
      record: stamps.record,
      event(event) {
        stamps.event?.(event);
        jumps.event(event);
      },
      measure(node) {
        const paired = stamps.measure(node);
        if (paired.length > 0) return paired;
        return jumps.across(
          node,
          ticks
            .get(node)
            ?.drifts(settings.timer)
            .map((drift) => [drift]) ?? [],
        );
      },
      plots(node) {
        const paired = stamps.plots?.(node) ?? [];
        const [longest] = (ticks.get(node)?.stretches ?? []).toSorted((a, b) => b.n - a.n);
        return paired.length > 0 ? paired : (longest?.plots() ?? []);
      },
    };
  },
});
