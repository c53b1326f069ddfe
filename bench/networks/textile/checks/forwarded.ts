import { missing } from "../../../checks/check.ts";
import { boardName, defineStoredCheck, Lists } from "../../../checks/kit/index.ts";
import { entry } from "../../../core/collections.ts";
import { accel } from "../../../core/kinds.ts";
import { isKind } from "../../../core/records.ts";
import { relay, turn } from "../kinds.ts";
import { AXES, type Sample, spoilable } from "./common.ts";

/** Fewer direct samples than this do not show how far a node's readings spread. */
const FEWEST_DIRECT = 3;
/** Ordinary loss makes a node forward a packet or two, which is too little to pass it on. */
const FEWEST_COPIES = 20;

interface Spread {
  count: number;
  readonly low: number[];
  readonly high: number[];
}

/**
 * Whether forwarded samples still say what their node felt. The base passes on one copy of each sample, so they are
 * compared with those that the same node sent directly, at rest in the same `motion`.
 */
export const forwarded = defineStoredCheck({
  name: "forwarded",
  kinds: ["turn", "relay", "accel"],
  measurements: {
    "forwarded.error": {
      title: "Error of forwarded samples",
      causes: ["firmware that mixes up or keeps old samples", "faulty memory", "a node that moved during the test"],
      ...spoilable(
        "g",
        "the furthest that a sample it forwarded lay outside those that came directly",
        "relay",
        "rssi",
      ),
      disturbs: true,
    },
  },
  start({ bench, boards }) {
    const direct = new Map<string, Spread>();
    const copies = new Lists<{ key: string; sample: Sample & { node: string } }>();
    /** The latest packet's sender, and the nodes that it heard itself. Only their samples count against it. */
    let packet = { sender: "", heard: new Set<string>() };
    return {
      record(record) {
        if (isKind(record, turn)) packet = { sender: record.node, heard: new Set() };
        if (isKind(record, relay) && record.rssi !== undefined) packet.heard.add(record.node);
        if (!isKind(record, accel)) return;
        const key = `${record.node} ${bench.stimulus("motion", record.node)}`;
        if (packet.heard.has(record.node)) copies.add(packet.sender, { key, sample: record });
        if (record.node !== packet.sender) return;
        const spread = entry(direct, key, () => ({ count: 0, low: [], high: [] }));
        spread.count++;
        for (const [index, axis] of AXES.entries()) {
          spread.low[index] = Math.min(spread.low[index] ?? Infinity, record[axis] ?? 0);
          spread.high[index] = Math.max(spread.high[index] ?? -Infinity, record[axis] ?? 0);
        }
      },
      measure(node) {
        const name = "forwarded.error";
        const errors = copies.of(node).flatMap(({ key, sample }) => {
          const spread = direct.get(key);
          if (!spread || spread.count < FEWEST_DIRECT) return [];
          const outside = AXES.map((axis, index) =>
            Math.max(
              (spread.low[index] as number) - (sample[axis] ?? 0),
              (sample[axis] ?? 0) - (spread.high[index] as number),
            ),
          );
          return [{ origin: sample.node, g: Math.max(0, ...outside) }];
        });
        if (errors.length === 0)
          return [missing(name, "data", "it forwarded no sample of a node that was also heard directly")];
        const { origin, g } = errors.reduce((worst, one) => (one.g > worst.g ? one : worst));
        const doubt =
          errors.length < FEWEST_COPIES
            ? `it forwarded only ${errors.length} samples: cut the others off from the base`
            : undefined;
        return [
          {
            name,
            value: g,
            n: errors.length,
            doubt,
            note: g > 0 ? `in a sample of ${boardName(boards, origin)}` : undefined,
          },
        ];
      },
    };
  },
});
