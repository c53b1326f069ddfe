import type { Estimate } from "../../../checks/check.ts";
import { defineStoredCheck, LOSS, PerNode, shareMissed } from "../../../checks/kit/index.ts";
import { Sequence } from "../../../checks/link/sequence.ts";
import { entry } from "../../../core/collections.ts";
import { isKind, type RecordOf, wrapped } from "../../../core/records.ts";
import { Misses } from "../../../stats/misses.ts";
import { turn } from "../kinds.ts";
import { FEWEST_WITNESSES, RATE_HZ, SLOT_S, spoilable } from "./common.ts";

const PAIR_NODES = 2;

type Turn = RecordOf<typeof turn>;

/** Older packets than this say nothing of where a slot is now. */
const RECENT_CYCLES = 4;

interface Pace {
  slots: number;
  seconds: number;
}

interface Tally {
  readonly together: Pace;
  readonly alone: Pace;
  errorS?: number;
  highest: number;
  strays: number;
}

function secondsBetween(earlier: Turn, later: Turn): number {
  return wrapped((later.time ?? Number.NaN) - (earlier.time ?? Number.NaN), later.layout.wrap.time);
}

/**
 * How far a packet is from its slot, by the other node that it agrees with best, so that a node out of step moves no
 * other's result. Of two nodes, the second must follow the first.
 */
function slotError(packet: Turn, latest: Iterable<Turn>): number | undefined {
  const cycleS = packet.highest * SLOT_S;
  const recent = [...latest].filter(
    (other) =>
      other.channel === packet.channel &&
      other.highest === packet.highest &&
      secondsBetween(other, packet) < RECENT_CYCLES * cycleS,
  );
  const isPair = packet.highest <= PAIR_NODES;
  const witnesses = recent.filter((other) => (isPair ? other.soft_id === 1 : other.node !== packet.node));
  if (witnesses.length < (isPair ? 1 : FEWEST_WITNESSES)) return undefined;
  return witnesses
    .map((other) => wrapped(secondsBetween(other, packet) - (packet.soft_id - other.soft_id) * SLOT_S, cycleS))
    .reduce((best, error) => (Math.abs(error) < Math.abs(best) ? error : best));
}

/** The round of slots, timed by the base station's clock. */
export const cycle = defineStoredCheck({
  name: "cycle",
  kinds: ["turn"],
  measurements: {
    "cycle.rate": {
      title: "Packet rate",
      causes: ["a wrong timer setting", "a faulty crystal"],
      ...spoilable("Hz", "slots a second, from this node's packets", "turn", "time"),
    },
    "cycle.rate_alone": {
      title: "Packet rate when alone",
      causes: ["a wrong timer setting", "a faulty crystal"],
      unit: "Hz",
      meaning: "cycle.rate, with no other node on the air",
      needs: ["turn", "time"],
      disturbs: true,
    },
    "cycle.slot_error": {
      title: "Timing of its slot",
      causes: ["firmware that does not follow the network's time", "a faulty crystal"],
      ...spoilable("ms", "the furthest that a packet began from its slot", "turn", "time"),
      disturbs: true,
    },
    "cycle.missed": {
      title: "Slots missed at the base",
      causes: ["a damaged antenna or feed line", "a weak transmitter", "firmware that skips slots"],
      ...spoilable("%", "the node's slots in which the base heard nothing from it", "turn"),
      ...LOSS,
    },
    "cycle.highest": {
      title: "Highest ID announced",
      causes: ["firmware that counts the base as a node"],
      unit: "",
      meaning: "the highest soft ID that it announced",
      needs: ["turn"],
      disturbs: true,
    },
    "cycle.off_channel": {
      title: "Packets on a wrong channel",
      causes: ["a wrong channel table in the firmware"],
      ...spoilable("", "packets on another channel than the one it was sent to", "turn", "channel"),
    },
  },
  start({ bench, boards, damaged, latencyS, perRecording }) {
    const recordings = perRecording(() => ({
      sequences: new Map<string, Sequence>(),
      latest: new Map<string, Turn>(),
    }));
    const tallies = new PerNode(
      (): Tally => ({ together: { slots: 0, seconds: 0 }, alone: { slots: 0, seconds: 0 }, highest: 0, strays: 0 }),
    );
    const channels = new Map<string | undefined, number>();

    const missesOf = (node: string, rateHz: number): Misses => {
      const misses = new Misses();
      // A recording stops up to a slot after its last entry, and a loss in that time must not undo an early decision.
      for (const { fromS, toS = bench.now + SLOT_S, sequences } of recordings) {
        const sequence = sequences.get(node);
        if (sequence) sequence.tally(misses, fromS, toS);
        else misses.miss(Math.floor((toS - fromS - latencyS) * rateHz) || 0);
      }
      return misses;
    };

    /** A silent node has a share of slots missed too, so that a recording need not wait for it to the end. */
    const silent = (node: string): Estimate[] => {
      const misses = missesOf(node, RATE_HZ / Math.max(1, boards.length));
      return misses.trials > 0 ? [shareMissed("cycle.missed", misses, damaged())] : [];
    };

    return {
      event(event) {
        if (event.type === "command" && event.name === "channel") channels.set(event.node, Number(event.args.channel));
        if (event.type === "stop")
          for (const sequence of recordings.at(-1)?.sequences.values() ?? []) sequence.finish();
      },
      record(record, t) {
        if (!isKind(record, turn)) return;
        const { node, seq, highest, layout } = record;
        const { sequences, latest } = recordings.at(-1) as (typeof recordings)[number];
        const stream = { period: layout.wrap.seq, rateHz: RATE_HZ / highest, latencyS };
        entry(sequences, node, () => new Sequence(stream, {})).add({ seq, t, rssi: undefined });
        const tally = tallies.of(node);
        tally.highest = Math.max(tally.highest, highest);
        if (channels.has(node) && channels.get(node) !== record.channel) tally.strays++;
        if (record.polarisation) return;
        const errorS = slotError(record, latest.values());
        if (errorS !== undefined && Math.abs(errorS) >= Math.abs(tally.errorS ?? 0)) tally.errorS = errorS;
        const last = latest.get(node);
        latest.set(node, record);
        const cycles = last?.highest === highest ? wrapped(seq - last.seq, layout.wrap.seq) : 0;
        if (!last || cycles <= 0) return;
        for (const pace of highest === 1 ? [tally.together, tally.alone] : [tally.together]) {
          pace.slots += cycles * highest;
          pace.seconds += secondsBetween(last, record);
        }
      },
      measure(node) {
        const tally = tallies.get(node);
        if (!tally) return silent(node);
        const rate = (name: string, { slots, seconds }: Pace): Estimate[] =>
          seconds > 0 ? [{ name, value: slots / seconds, n: slots }] : [];
        return [
          ...rate("cycle.rate", tally.together),
          ...rate("cycle.rate_alone", tally.alone),
          ...(tally.errorS === undefined
            ? []
            : [{ name: "cycle.slot_error", value: Math.round(1e6 * tally.errorS) / 1000 }]),
          shareMissed("cycle.missed", missesOf(node, RATE_HZ / tally.highest), damaged()),
          { name: "cycle.highest", value: tally.highest },
          ...(channels.has(node) ? [{ name: "cycle.off_channel", value: tally.strays }] : []),
        ];
      },
    };
  },
});
