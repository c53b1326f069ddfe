import type { Estimate } from "../../../checks/check.ts";
import {
  type Arrival,
  defineStoredCheck,
  FLOAT_ERROR_S,
  Lists,
  maxOf,
  meanEstimate,
  PerNode,
  stepsOf,
  withMadeTimes,
} from "../../../checks/kit/index.ts";
import { entry, unique } from "../../../core/collections.ts";
import { isKind } from "../../../core/records.ts";
import { suitUnit } from "../kinds.ts";

/** How much the long link carries, and how steadily. */
export const traffic = defineStoredCheck({
  name: "suit_traffic",
  kinds: ["suit_unit", "heat"],
  measurements: {
    "suit.throughput": {
      title: "Data units a second",
      causes: ["a weak link that needs repeats", "interference", "a radio set to a lower rate"],
      unit: "/s",
      meaning: "distinct data units that arrive in a second",
      needs: ["suit_unit"],
    },
    "suit.longest_silence": {
      title: "Longest silence",
      causes: ["a weak transmitter, or a damaged antenna", "firmware that hangs"],
      unit: "s",
      meaning: "longest wait for a new data unit",
      needs: ["suit_unit"],
      silence: "counted",
    },
    "suit.sample_period": {
      title: "Sample period",
      causes: ["firmware with a wrong timer setting", "samples that are skipped"],
      unit: "s",
      meaning: "mean spacing of the temperature samples",
      needs: ["heat"],
    },
  },
  start({ bench, damaged, live, perRecording }) {
    const recordings = perRecording(() => ({
      /** When each distinct unit first arrived. */
      units: new PerNode(() => new Map<string, number>()),
      samples: new Lists<Arrival>(),
    }));
    return {
      record(record, t) {
        const { units, samples } = recordings.at(-1) as (typeof recordings)[number];
        if (isKind(record, suitUnit)) {
          // Unit numbers may wrap, so a unit is known by its stamp too.
          entry(units.of(record.node), `${record.unit_seq} ${record.time}`, () => t);
        } else {
          samples.add(record.node, { record, t });
        }
      },
      measure(node) {
        const periods = recordings.flatMap(({ samples }) =>
          stepsOf(unique(withMadeTimes(samples.of(node)).map(({ madeS }) => madeS)).sort((a, b) => a - b)),
        );
        const period = periods.length > 0 ? [meanEstimate("suit.sample_period", periods)] : [];
        // A log does not say when anything arrived.
        if (!live || !recordings.some(({ units }) => units.has(node))) return period;
        const perSecond: number[] = [];
        let silenceS = 0;
        for (const { fromS, toS = bench.now, units } of recordings) {
          const times = [...(units.get(node)?.values() ?? [])];
          const counts = new Array<number>(Math.floor(toS - fromS + FLOAT_ERROR_S)).fill(0);
          for (const t of times) if (t - fromS < counts.length) (counts[Math.floor(t - fromS)] as number)++;
          for (const count of counts) perSecond.push(count);
          silenceS = maxOf(stepsOf([fromS, ...times, toS]), silenceS);
        }
        const throughput = meanEstimate("suit.throughput", perSecond, "the recording was too short");
        const { interval } = throughput;
        // A frame that was damaged on its way to the host did cross the link.
        const excused: Estimate["interval"] =
          interval && ((rule) => [interval(rule)[0], interval(rule)[1] + damaged() / perSecond.length]);
        return [{ ...throughput, interval: excused }, { name: "suit.longest_silence", value: silenceS }, ...period];
      },
    };
  },
});
