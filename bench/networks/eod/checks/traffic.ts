import { defineCheck, type Estimate, missing } from "../../../checks/check.ts";
import { entry, unique } from "../../../core/collections.ts";
import { isKind } from "../../../core/records.ts";
import { fitMean } from "../../../stats/fit.ts";
import { suitUnit } from "../kinds.ts";
import { Attendance } from "./attendance.ts";
import { type Arrival, withMadeTimes } from "./timing.ts";

interface Recording {
  readonly fromS: number;
  toS?: number;
  /** When each distinct unit first arrived, by node. */
  readonly units: Map<string, Map<string, number>>;
  readonly samples: Map<string, Arrival[]>;
}

function meanOf(name: string, values: readonly number[]): Estimate {
  if (values.length === 0) return missing(name, "data", "the recording was too short");
  const { mean, n, interval } = fitMean(values);
  return { name, value: mean, n, interval };
}

const stepsOf = (times: readonly number[]): number[] => times.slice(1).map((t, index) => t - (times[index] as number));

/** How much the long link carries, and how steadily. */
export const traffic = defineCheck({
  name: "suit_traffic",
  kinds: ["suit_unit", "heat"],
  measurements: {
    "suit.throughput": { unit: "/s", meaning: "distinct data units that arrive in a second", needs: ["suit_unit"] },
    "suit.longest_silence": { unit: "s", meaning: "longest wait for a new data unit", needs: ["suit_unit"] },
    "suit.sample_period": { unit: "s", meaning: "mean spacing of the temperature samples", needs: ["heat"] },
  },
  start({ bench, live }) {
    const recordings: Recording[] = [];
    const attendance = new Attendance();
    let corrupt = 0;
    return {
      event(event) {
        attendance.event(event);
        if (event.type === "start") recordings.push({ fromS: event.t, units: new Map(), samples: new Map() });
        if (event.type === "stop") (recordings.at(-1) as Recording).toS = event.until;
      },
      record(record, t) {
        const { units, samples } = recordings.at(-1) as Recording;
        if (isKind(record, suitUnit)) {
          const own = entry(units, record.node, () => new Map());
          // Unit numbers may wrap.
          entry(own, `${record.unit_seq} ${record.time}`, () => t);
        } else {
          entry(samples, record.node, () => []).push({ record, t });
          attendance.record(record, t);
        }
      },
      corrupt() {
        corrupt++;
      },
      measure(node) {
        const periods = recordings.flatMap(({ samples }) =>
          stepsOf(unique(withMadeTimes(samples.get(node) ?? []).map(({ madeS }) => madeS)).sort((a, b) => a - b)),
        );
        const period =
          periods.length > 0 ? [{ ...meanOf("suit.sample_period", periods), doubt: attendance.doubt(node) }] : [];
        // A log does not say when anything arrived.
        if (!live || !recordings.some(({ units }) => units.has(node))) return period;
        const perSecond: number[] = [];
        let silenceS = 0;
        for (const { fromS, toS = bench.now, units } of recordings) {
          const times = [...(units.get(node)?.values() ?? [])];
          const counts = new Array<number>(Math.floor(toS - fromS + 1e-6)).fill(0);
          for (const t of times) if (t - fromS < counts.length) (counts[Math.floor(t - fromS)] as number)++;
          for (const count of counts) perSecond.push(count);
          for (const stepS of stepsOf([fromS, ...times, toS])) silenceS = Math.max(silenceS, stepS);
        }
        const throughput = meanOf("suit.throughput", perSecond);
        const { interval } = throughput;
        // A frame that was damaged on its way to the host did cross the link.
        const excused: Estimate["interval"] =
          interval && ((rule) => [interval(rule)[0], interval(rule)[1] + corrupt / perSecond.length]);
        return [{ ...throughput, interval: excused }, { name: "suit.longest_silence", value: silenceS }, ...period];
      },
    };
  },
});
