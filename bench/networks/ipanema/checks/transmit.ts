import type { Estimate } from "../../../checks/check.ts";
import { defineStoredCheck } from "../../../checks/kit/index.ts";
import { packet } from "../../../core/kinds.ts";
import { quantity } from "../../../core/schema.ts";
import { meanOf } from "../../../stats/correlation.ts";
import { fitMean } from "../../../stats/fit.ts";
import { benchLossDb } from "./tracking.ts";

const NAME = "transmit.shortfall";
/** 10 dBm, less 31 dB for a metre of free space at 868 MHz, and the 30 dB more that the paper measured. */
const AT_ONE_METRE_DBM = -51;

/**
 * How much weaker a board is heard than it should be. A search for sensitivity cannot show that, because a weak
 * transmitter breaks the link at the same received level as a strong one.
 */
export const transmit = defineStoredCheck({
  name: "transmit",
  kinds: ["packet"],
  settings: { level: quantity("dBm").default(AT_ONE_METRE_DBM) },
  measurements: {
    [NAME]: {
      title: "Shortfall of transmit level",
      causes: [
        "a wrong or missing part in the antenna's matching network",
        "a badly soldered antenna",
        "firmware set to a lower power",
        "a path that loses more than the rig says, if every board is weak",
      ],
      unit: "dB",
      meaning: "the level due at 1 m, or that of a known-good board, less the board's own mean level at 1 m",
      needs: ["packet", "rssi"],
    },
  },
  start({ bench, boards, keep, settings }) {
    /** Each RSSI as it would be at 1 m, with no attenuator or cable. */
    const levels = keep(packet, ({ node, receiver, rssi }) =>
      rssi === undefined || receiver !== undefined ? undefined : rssi + benchLossDb(bench, node),
    );
    return {
      measure(node): Estimate[] {
        if (!levels.has(node)) return [];
        const { mean: ownDbm, n, interval } = fitMean(levels.of(node));
        const others = boards.filter((board) => board.node !== node && levels.has(board.node));
        const known = others.filter(({ reference }) => reference).map((board) => meanOf(levels.of(board.node)));
        const dueDbm = known.length > 0 ? meanOf(known) : settings.level;
        // A path that loses more than the rig says makes every board weak. So only a stronger neighbour can fail one.
        const strongestDbm = Math.max(...others.map((board) => meanOf(levels.of(board.node))));
        const provenDbm = others.length > 0 ? Math.min(dueDbm, strongestDbm) : dueDbm;
        const beside = others.length > 0 ? `; the strongest neighbour gives ${strongestDbm.toFixed(1)} dBm` : "";
        return [
          {
            name: NAME,
            value: dueDbm - ownDbm,
            n,
            convergence: provenDbm < dueDbm ? 0 : undefined,
            interval: (rule) => [provenDbm - interval(rule)[1], dueDbm - interval(rule)[0]],
            note: `${ownDbm.toFixed(1)} dBm at 1 m${beside}`,
          },
        ];
      },
    };
  },
});
