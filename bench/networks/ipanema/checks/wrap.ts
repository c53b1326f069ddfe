import { defineCheck, missing } from "../../../checks/check.ts";
import { entry } from "../../../core/collections.ts";
import { sync } from "../../../core/kinds.ts";
import { isKind, wrapped } from "../../../core/records.ts";

const NAME = "wrap.error";
/** Stamps further apart than this across the wrap could hide a fault that the next beacon mends. */
const WIDEST_STEP_S = 1.5;

/** Network time on both sides of the instant at which the master's counter wraps. */
export const wrap = defineCheck({
  name: "wrap",
  kinds: ["sync"],
  measurements: {
    [NAME]: {
      title: "Time error at the clock's wrap",
      causes: ["firmware that mishandles the overflow of its 32-bit time"],
      unit: "s",
      meaning: "largest absolute adjusted - master, in a recording through the wrap of the master's clock",
      needs: ["sync", "adjusted"],
      vulnerable: true,
    },
  },
  start() {
    const boards = new Map<string, { master: number; errorS: number; n: number; stepS: number | undefined }>();
    return {
      record(record) {
        if (!isKind(record, sync) || record.adjusted === undefined) return;
        const { master, layout } = record;
        const seen = entry(boards, record.node, () => ({ master, errorS: 0, n: 0, stepS: undefined }));
        const stepS = wrapped(master - seen.master, layout.wrap.master);
        if (master < seen.master && stepS > 0) seen.stepS = stepS;
        seen.master = master;
        seen.errorS = Math.max(seen.errorS, Math.abs(wrapped(record.adjusted - master, layout.wrap.master)));
        seen.n++;
      },
      measure(node) {
        const seen = boards.get(node);
        if (!seen) return [];
        if (seen.stepS === undefined) return [missing(NAME, "data", "the master's clock did not wrap between stamps")];
        const doubt = seen.stepS > WIDEST_STEP_S ? "a stamp at the wrap was lost" : undefined;
        return [{ name: NAME, value: seen.errorS, n: seen.n, doubt }];
      },
    };
  },
});
