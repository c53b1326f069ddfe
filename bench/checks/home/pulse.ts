import { beat } from "../../core/kinds/home.ts";
import { isKind } from "../../core/records.ts";
import { defineCheck, type Estimate, type MeasurementSpec, missing } from "../check.ts";
import { DELIVERY_S, EventLogs, spacingErrors, worst } from "./log.ts";
import { NO_PULSE, pulsePeriodS } from "./sources.ts";
import { Watch } from "./watch.ts";

/** A largest error says little about a board that reported fewer of the pulses than this. */
const ENOUGH_HEARD = 0.8;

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
        const beats = logs.of(node).between(fromS, watch.toS);
        if (beats.length < 2) return [];
        const due = Math.floor((watch.toS - DELIVERY_S - Math.max(fromS, watch.fromS)) / periodS);
        const doubt = beats.length < ENOUGH_HEARD * due ? `only ${beats.length} of ${due} pulses came` : undefined;
        const stampErrors = spacingErrors(beats, periodS);
        const rrErrors = beats.map(({ value }) => value - periodS);
        // Every beat is rebuilt as if it had been lost, since a clean link would leave nothing to judge.
        const rebuildErrors = stampErrors.map((error, index) => error - (rrErrors[index + 1] as number));
        const largest = (name: string, errors: number[]): Estimate[] => {
          const known = errors.filter(Number.isFinite);
          return known.length > 0 ? [{ name, value: worst(known), n: known.length, doubt }] : [];
        };
        return [
          ...largest("pulse.rr_error", rrErrors),
          ...largest("pulse.stamp_error", stampErrors),
          ...largest("pulse.rebuild_error", rebuildErrors),
        ];
      },
    };
  },
});
