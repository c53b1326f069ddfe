import type { MeasurementSpec } from "../../../checks/check.ts";
import { allMissing, defineStoredCheck } from "../../../checks/kit/index.ts";
import { beat } from "../kinds.ts";
import { DELIVERY_S, ENOUGH_HEARD, EventLog, spacingErrors, steadyFromS, TWO_DELIVERIES_S, worstOf } from "./log.ts";
import { NO_PULSE, pulsePeriodS } from "./sources.ts";

const measurements: Record<string, MeasurementSpec> = {
  "pulse.rr_error": {
    title: "Error of RR intervals",
    causes: ["a detector that triggers on the T wave", "a wrong timer scale"],
    unit: "s",
    meaning: "largest error of an RR interval against the pulse source",
    needs: ["beat", "rr"],
  },
  "pulse.stamp_error": {
    title: "Error between beat stamps",
    causes: ["a detector that triggers on the T wave", "a noisy input"],
    unit: "s",
    meaning: "largest error of the time between two beats' stamps against the pulse source",
    needs: ["beat"],
  },
  "pulse.rebuild_error": {
    title: "Error of rebuilt beats",
    causes: ["RR intervals and stamps from different clocks"],
    unit: "s",
    meaning: "largest error of a beat that is rebuilt from the next one's stamp and RR interval",
    needs: ["beat", "rr"],
  },
};

/** A heart sensor against a pulse source at a steady rate. */
export const pulse = defineStoredCheck({
  name: "pulse",
  kinds: ["beat"],
  measurements,
  start({ collect, timeline }) {
    const logs = collect(beat, () => new EventLog("rr"));
    return {
      measure(node) {
        const periodS = pulsePeriodS(timeline, node);
        if (!periodS) return allMissing(Object.keys(measurements), "data", NO_PULSE);
        const fromS = steadyFromS(timeline, "pulse", node) + periodS;
        const log = logs.of(node);
        const beats = log.between(fromS, timeline.toS);
        if (beats.length < 2) return [];
        const sinceS = Math.max(fromS, timeline.fromS);
        const due = Math.floor((timeline.toS - DELIVERY_S - sinceS) / periodS);
        // A stamp that is far out falls outside the recording, and would look like a lost beat.
        const strays = log
          .distinct()
          .filter(({ time, t }) => time - log.offsetS < sinceS && t > sinceS + TWO_DELIVERIES_S);
        // The first beat that a board sees has none before it.
        const bare = beats.slice(1).filter(({ value }) => Number.isNaN(value));
        const doubt =
          (beats.length < ENOUGH_HEARD * due ? `only ${beats.length} of ${due} pulses came` : undefined) ??
          (strays.length > 0 ? `${strays.length} beats came with stamps from before the recording` : undefined);
        const rrDoubt = doubt ?? (bare.length > 0 ? `${bare.length} beats had no RR interval` : undefined);
        const stampErrors = spacingErrors(beats, periodS);
        const rrErrors = beats.map(({ value }) => value - periodS);
        // Every beat is rebuilt as if it had been lost, since a clean link would leave nothing to judge.
        const rebuildErrors = stampErrors.map((error, index) => error - (rrErrors[index + 1] as number));
        return [
          ...worstOf("pulse.rr_error", rrErrors.filter(Number.isFinite), rrDoubt),
          ...worstOf("pulse.stamp_error", stampErrors.filter(Number.isFinite), doubt),
          ...worstOf("pulse.rebuild_error", rebuildErrors.filter(Number.isFinite), rrDoubt),
        ];
      },
    };
  },
});
