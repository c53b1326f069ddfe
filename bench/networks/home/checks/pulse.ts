import { defineCheck, type Estimate, type MeasurementSpec, missing } from "../../../checks/check.ts";
import { isKind } from "../../../core/records.ts";
import { beat } from "../kinds.ts";
import { DELIVERY_S, ENOUGH_HEARD, EventLogs, spacingErrors, worst } from "./log.ts";
import { NO_PULSE, pulsePeriodS } from "./sources.ts";
import { Watch } from "./watch.ts";

/** This many beats in a row may be lost on the air at the end of a recording. */
const LOST_IN_A_ROW = 8;

const measurements: Record<string, MeasurementSpec> = {
  "pulse.rr_error": {
    unit: "s",
    meaning: "largest error of an RR interval against the pulse source",
    needs: ["beat", "rr"],
  },
  "pulse.stamp_error": {
    unit: "s",
    meaning: "largest error of the time between two beats' stamps against the pulse source",
    needs: ["beat"],
  },
  "pulse.rebuild_error": {
    unit: "s",
    meaning: "largest error of a beat that is rebuilt from the next one's stamp and RR interval",
    needs: ["beat", "rr"],
  },
};

/** A heart sensor against a pulse source at a steady rate. */
export const pulse = defineCheck({
  name: "pulse",
  kinds: ["beat"],
  measurements,
  start({ bench }) {
    const logs = new EventLogs();
    const watch = new Watch(bench);
    return {
      event: (event) => watch.event(event),
      record(record, t) {
        if (isKind(record, beat)) logs.of(record.node).add(record, t, record.rr);
      },
      measure(node) {
        const periodS = pulsePeriodS(watch, node);
        if (!periodS) return Object.keys(measurements).map((name) => missing(name, "data", NO_PULSE));
        const fromS = watch.steadyFromS("pulse", node) + periodS;
        const log = logs.of(node);
        const beats = log.between(fromS, watch.toS);
        if (beats.length < 2) return [];
        const sinceS = Math.max(fromS, watch.fromS);
        const due = Math.floor((watch.toS - DELIVERY_S - sinceS) / periodS);
        // A stamp that is wrong by so much falls outside the recording, and would look like a lost beat.
        const strays = log
          .distinct()
          .filter(({ time, t }) => time - log.offsetS < sinceS && t > sinceS + 2 * DELIVERY_S);
        // The first beat that a board sees has none before it.
        const bare = beats.slice(1).filter(({ value }) => Number.isNaN(value));
        const doubt =
          (beats.length < ENOUGH_HEARD * due ? `only ${beats.length} of ${due} pulses came` : undefined) ??
          log.stopped(watch.toS, LOST_IN_A_ROW * periodS) ??
          (strays.length > 0 ? `${strays.length} beats came with stamps from before the recording` : undefined);
        const rrDoubt = doubt ?? (bare.length > 0 ? `${bare.length} beats had no RR interval` : undefined);
        const stampErrors = spacingErrors(beats, periodS);
        const rrErrors = beats.map(({ value }) => value - periodS);
        // Every beat is rebuilt as if it had been lost, since a clean link would leave nothing to judge.
        const rebuildErrors = stampErrors.map((error, index) => error - (rrErrors[index + 1] as number));
        const largest = (name: string, errors: number[], doubt: string | undefined): Estimate[] => {
          const known = errors.filter(Number.isFinite);
          return known.length > 0 ? [{ name, value: worst(known), n: known.length, doubt }] : [];
        };
        return [
          ...largest("pulse.rr_error", rrErrors, rrDoubt),
          ...largest("pulse.stamp_error", stampErrors, doubt),
          ...largest("pulse.rebuild_error", rebuildErrors, rrDoubt),
        ];
      },
    };
  },
});
