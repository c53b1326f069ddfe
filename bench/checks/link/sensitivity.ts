import { entry, sum } from "../../core/collections.ts";
import type { XY } from "../../core/plot.ts";
import type { Interval } from "../../stats/interval.ts";
import { defineCheck, type Estimate, missing, type Probe } from "../check.ts";
import { COUNTED_KINDS } from "./counts/counts.ts";

type Level = Probe & { readonly db: number };

const NAMES = ["sensitivity.attenuation", "sensitivity.level"];

/**
 * The level that would arrive with no attenuation. It comes from levels at which the link held, because RSSI exists
 * only for packets that arrived, and so reads high near the floor.
 */
function unattenuatedDbm(levels: readonly Level[]): number {
  const readings = levels.flatMap(({ holds, values, db }) => {
    const rssi = values["link.rssi"];
    return holds && typeof rssi === "number" ? [rssi + db] : [];
  });
  return sum(readings) / readings.length;
}

/** Whether the signal fell by at least half of the attenuation that the search added. */
function isAttenuationSeen(levels: readonly Level[]): boolean {
  const sorted = levels.toSorted((a, b) => a.db - b.db);
  const [strong, weak] = [sorted[0], sorted.at(-1)] as [Level, Level];
  const fallDb = (strong.values["link.rssi"] ?? Number.NaN) - (weak.values["link.rssi"] ?? Number.NaN);
  return fallDb >= (weak.db - strong.db) / 2;
}

/** The result of a test's `search`: where the link stops meeting its limits. */
export const sensitivity = defineCheck({
  name: "sensitivity",
  kinds: [],
  scope: "test",
  measurements: {
    "sensitivity.attenuation": {
      title: "Link budget",
      causes: ["a bad antenna or matching network", "low transmit power", "a radio off frequency"],
      unit: "dB",
      meaning: "most attenuation, cables included, at which the search's limits hold",
      needs: ["packet"],
      or: COUNTED_KINDS,
      vulnerable: true,
      silence: "provoked",
      against: "attenuator",
    },
    "sensitivity.level": {
      title: "Weakest usable signal",
      causes: ["a radio off frequency", "a distorted signal", "interference near the bench"],
      unit: "dBm",
      meaning: "the received level at that attenuation, worked out from RSSI",
      needs: ["packet", "rssi"],
      or: COUNTED_KINDS,
      vulnerable: true,
      silence: "provoked",
      against: "attenuator",
    },
  },
  start({ bench }) {
    const boards = new Map<string, Level[]>();
    // An exchange gives too few readings of the signal for the run's own check on the attenuator.
    let isExchange = false;
    return {
      record() {},
      event({ type }) {
        isExchange ||= type === "exchange";
      },
      probe: (probe) => entry(boards, probe.node, () => []).push({ ...probe, db: bench.attenuationDb(probe.node) }),
      measure(node): Estimate[] {
        const levels = boards.get(node) ?? [];
        if (levels.length === 0) return NAMES.map((name) => missing(name, "data", "the test has no search"));
        const dbs = (keep: (level: Level) => boolean): number[] => levels.filter(keep).map((level) => level.db);
        const failsAt = Math.min(...dbs((level) => level.outcome === "fail"));
        const value = Math.max(...dbs((level) => level.holds && level.db < failsAt));
        if (!Number.isFinite(value)) {
          const blame = failsAt === Math.min(...dbs(() => true)) ? "board" : "data";
          return NAMES.map((name) => missing(name, blame, "the link held at no level of the search"));
        }
        const bracket: Interval = [
          Math.max(...dbs((level) => level.outcome === "pass" && level.db < failsAt)),
          failsAt,
        ];
        const shared = {
          n: levels.length,
          convergence: 0,
          note: Number.isFinite(failsAt) ? undefined : "no level of the search broke the link",
          doubt:
            isExchange && levels.every(({ holds }) => holds) && !isAttenuationSeen(levels)
              ? "nothing shows that the attenuator works. Is it stuck or bypassed? If not, search further"
              : undefined,
        };
        const strongest = unattenuatedDbm(levels);
        const estimates: Estimate[] = [{ ...shared, name: "sensitivity.attenuation", value, interval: () => bracket }];
        if (Number.isNaN(strongest)) return estimates;
        const interval = (): Interval => [strongest - bracket[1], strongest - bracket[0]];
        return [...estimates, { ...shared, name: "sensitivity.level", value: strongest - value, interval }];
      },
      plots(node) {
        const levels = (boards.get(node) ?? []).toSorted((a, b) => b.db - a.db);
        const strongest = unattenuatedDbm(levels);
        const points = levels.flatMap(({ db, values }): XY[] =>
          typeof values["link.per"] === "number" ? [[strongest - db, values["link.per"]]] : [],
        );
        if (points.length === 0 || Number.isNaN(strongest)) return [];
        const axes = {
          x: { name: "level", unit: "dBm", limits: [{ of: "sensitivity.level" }] },
          y: { name: "PER", unit: "%" },
        };
        return [{ type: "xy", title: "PER against level", ...axes, series: [{ name: "PER", style: "line", points }] }];
      },
    };
  },
});
