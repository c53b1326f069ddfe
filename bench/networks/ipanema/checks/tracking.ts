import type { BenchState } from "../../../checks/bench-state.ts";
import { defineCheck, type Estimate, missing } from "../../../checks/check.ts";
import { Lists, quantityOf } from "../../../checks/kit/index.ts";
import { packet } from "../../../core/kinds.ts";
import { isKind } from "../../../core/records.ts";
import { fitMean } from "../../../stats/fit.ts";
import { around, type Rule } from "../../../stats/interval.ts";

const NAME = "tracking.error";

/** One recording of one board. `gainDb` is what the bench had done to its level, from an arbitrary zero. */
interface Setting {
  readonly gainDb: number;
  readonly rssi: number[];
}

/** What the bench takes from a board's level: attenuators, their cables, and free space beyond 1 m. */
export function benchLossDb(bench: BenchState, node: string): number {
  return bench.attenuationDb(node) + 20 * Math.log10(quantityOf(bench.stimulus("distance", node), "m") ?? 1);
}

function errorBetween(first: Setting, other: Setting): Estimate {
  const stepDb = other.gainDb - first.gainDb;
  const part = `step of ${stepDb.toFixed(1)} dB`;
  if (first.rssi.length === 0 || other.rssi.length === 0) {
    return { ...missing(NAME, "data", "no packet came in one of the two recordings"), part };
  }
  const [from, to] = [fitMean(first.rssi), fitMean(other.rssi)];
  const value = to.mean - from.mean - stepDb;
  const half = (rule: Rule): number => Math.hypot(from.interval(rule)[1] - from.mean, to.interval(rule)[1] - to.mean);
  return { name: NAME, part, value, n: to.n, interval: (rule) => around(value, half(rule)) };
}

/** Whether RSSI follows the `tx_power` command, the attenuator and, as in free space, the `distance` stimulus. */
export const tracking = defineCheck({
  name: "tracking",
  kinds: ["packet"],
  scope: "test",
  measurements: {
    [NAME]: {
      title: "Error in following the level",
      causes: [
        "firmware that ignores the power setting",
        "a signal that leaks round the attenuator",
        "reflections in the room",
      ],
      unit: "dB",
      meaning: "change of mean RSSI since the first recording, less the change that the bench made",
      needs: ["packet", "rssi"],
    },
  },
  start({ bench, boards }) {
    const settings = new Lists<Setting>();
    let powerDbm = 0;
    return {
      event(event) {
        if (event.type === "command" && event.name === "tx_power") powerDbm = quantityOf(event.args.level, "dBm") ?? 0;
        if (event.type !== "start") return;
        for (const { node } of boards) settings.add(node, { gainDb: powerDbm - benchLossDb(bench, node), rssi: [] });
      },
      record(record) {
        if (!isKind(record, packet) || record.rssi === undefined || record.receiver !== undefined) return;
        settings.of(record.node).at(-1)?.rssi.push(record.rssi);
      },
      measure(node) {
        const [first, ...rest] = settings.of(node);
        const changed = rest.filter(({ gainDb }) => gainDb !== first?.gainDb);
        if (!first || changed.length === 0) return [missing(NAME, "data", "it needs recordings at two levels")];
        return changed.map((other) => errorBetween(first, other));
      },
    };
  },
});
