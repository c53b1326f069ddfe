import { entry, RunMap } from "../../core/collections.ts";
import { join, packet } from "../../core/kinds.ts";
import type { Plot } from "../../core/plot.ts";
import { isKind, type Layout } from "../../core/records.ts";
import { integer } from "../../core/schema.ts";
import { Histogram } from "../../stats/histogram.ts";
import { Misses } from "../../stats/misses.ts";
import { defineCheck, type Estimate, type MeasurementSpec } from "../check.ts";
import { LOSS } from "../kit/index.ts";
import type { Due } from "../spans.ts";
import { COUNTED_KINDS, Counts } from "./counts/counts.ts";
import { Outages } from "./outages.ts";
import { Sequence } from "./sequence.ts";
import { estimatesOf } from "./summary.ts";

/** The receiver of a packet that names none: the rig's own receivers, taken together. */
const BASE = "";

/** The most of a recording that a board may spend joining before its silence counts as loss. */
const BOOT_S = 3;

interface Recording {
  fromS: number;
  toS: number | undefined;
  /** When each board that was switched on for this recording joined. It owes no packets before that. */
  readonly joinedAtS: Map<string, number>;
  /** By node, then by who heard it. */
  readonly sequences: Map<string, Map<string, Sequence>>;
}

const LOSS_NAMES = ["link.per", "link.expected", "link.received", "link.longest_gap", "link.rssi"];
const WEAK_LINK = ["a bad antenna or matching network", "a radio off frequency", "interference near the bench"];
const RESTARTS = ["a supply that dips, or a loose contact", "a watchdog reset or a firmware crash"];

const count = (title: string, meaning: string, causes: readonly string[]): MeasurementSpec => ({
  unit: "",
  title,
  meaning,
  causes,
  needs: ["packet"],
  vulnerable: true,
});

function distribution(rssi: Histogram): Plot {
  const series = [{ name: "packets", style: "bars", points: rssi.entries() } as const];
  return {
    type: "xy",
    title: "Signal strength",
    x: { name: "RSSI", unit: "dBm", limits: [{ of: "link.rssi" }] },
    y: { name: "packets" },
    series,
  };
}

export const link = defineCheck({
  name: "link",
  kinds: ["packet", "arrival", "tally", "join"],
  settings: { sent: integer({ min: 1 }).optional() },
  general: true,
  measurements: {
    "link.per": {
      ...count("Packet loss", "packets lost over packets expected", WEAK_LINK),
      or: COUNTED_KINDS,
      silence: "counted",
      ...LOSS,
    },
    "link.expected": {
      ...count("Packets expected", "packets that should have arrived", [
        "a wrong packet rate",
        "a board that started late or stopped",
      ]),
      or: COUNTED_KINDS,
      silence: "counted",
    },
    "link.received": {
      ...count("Packets received", "distinct packets that arrived", [
        "a board that started late or stopped",
        ...WEAK_LINK,
      ]),
      or: COUNTED_KINDS,
      silence: "wanted",
    },
    "link.unsent": {
      ...count("Sends that failed", "packets that the sender says never went on the air", [
        "another radio on the channel",
        "a radio that does not start",
      ]),
      needs: ["tally", "failed"],
    },
    "link.duplicates": count("Repeated packets", "further copies of packets", [
      "a board that does not hear acknowledgements",
      "a stuck packet counter",
    ]),
    "link.longest_gap": {
      ...count("Longest run of lost packets", "most packets lost in a row", [
        "firmware that stalls",
        "a loose contact",
        "interference near the bench",
      ]),
      silence: "counted",
    },
    "link.late": count("Packets out of order", "first copies that arrived after a higher number", [
      "many retries on a weak link",
      "a fault in the firmware's send queue",
    ]),
    "link.restarts": {
      ...count("Restarts", "times that the packet counter started again", RESTARTS),
      silence: "restarts",
    },
    "link.corrupt": count("Damaged serial frames", "frames damaged between the receiver and the host, of any board", [
      "the receiver's cable or baud rate, and not the board",
    ]),
    "link.rssi": {
      title: "Signal strength",
      causes: ["a bad antenna or matching network", "low transmit power", "a board badly seated in its socket"],
      unit: "dBm",
      meaning: "median signal strength of first copies",
      needs: ["packet", "rssi"],
      or: COUNTED_KINDS,
    },
  },
  start(context) {
    const { live, latencyS, layouts, bench } = context;
    const counts = new Counts(context);
    // The packets of a burst may come while a step waits, and they count all the same.
    const isOverheard = live && counts.isExpected;
    const recordings: Recording[] = [];
    const levels = new Map<string, Map<string, Histogram>>();
    const baseRateHz = layouts.find(({ kind, fields }) => kind === "packet" && !fields.includes("receiver"))?.rateHz;
    const outages = new Outages();
    let corrupt = 0;

    const dueIn = ({ fromS, toS = bench.now, joinedAtS }: Recording, node: string, receiver: string): Due => {
      if (!live) return bench.spansOf(packet.name).due(node);
      // A neighbour that stops reporting says nothing about the board that it was listening to.
      if (receiver !== BASE) return { fromS: Number.NaN, toS: Number.NaN, isUnsure: false };
      return { fromS: Math.min(joinedAtS.get(node) ?? fromS, fromS + BOOT_S), toS, isUnsure: false };
    };

    const follow = (recording: Recording, node: string, receiver: string, layout: Layout): Sequence => {
      const rssi = entry(
        entry(levels, node, () => new Map()),
        receiver,
        () => new Histogram(),
      );
      const stream = { period: layout.wrap.seq, rateHz: layout.rateHz, latencyS };
      if (receiver === BASE) outages.heard(node);
      const sequence = new Sequence(stream, {
        firstCopy: (level) => level === undefined || rssi.add(level),
        lost: (fromS, toS, count) => receiver === BASE && outages.lost(node, { fromS, toS, count }),
      });
      entry(recording.sequences, node, () => new RunMap()).set(receiver, sequence);
      return sequence;
    };

    const measureLink = (node: string, receiver: string): Estimate[] => {
      const misses = new Misses();
      const heard: Sequence[] = [];
      let [unlistened, possible] = [0, 0];
      for (const recording of recordings) {
        const sequence = recording.sequences.get(node)?.get(receiver);
        const { fromS, toS, isUnsure } = dueIn(recording, node, receiver);
        possible += (toS - fromS) * (sequence?.rateHz ?? baseRateHz ?? Number.NaN);
        if (!sequence) {
          if (live && receiver === BASE) misses.miss(Math.floor((toS - fromS - latencyS) * (baseRateHz ?? 0)));
          continue;
        }
        heard.push(sequence);
        const atEnds = sequence.tally(misses, fromS, toS);
        if (isUnsure) unlistened += atEnds;
        else if (!live) unlistened += sequence.dueBeforeZero(fromS);
      }
      if (!live && heard.length === 0) return [];
      const rssi = levels.get(node)?.get(receiver);
      const estimates = estimatesOf({
        misses,
        sequences: heard,
        rssi,
        corrupt,
        unlistened,
        possible,
        shared: receiver === BASE ? outages.shared(node) : 0,
      });
      return receiver === BASE ? estimates : estimates.map((estimate) => ({ ...estimate, receiver }));
    };

    return {
      ...(isOverheard && { overhear: (record, t) => counts.record(record, t) }),
      event(event) {
        counts.event(event);
        if (event.type === "start") {
          recordings.push({ fromS: event.t, toS: undefined, joinedAtS: new Map(), sequences: new Map() });
        }
        const recording = recordings.at(-1);
        if (event.type !== "stop" || !recording) return;
        recording.toS = event.until;
        for (const links of recording.sequences.values()) for (const sequence of links.values()) sequence.finish();
      },
      record(record, t) {
        const recording = recordings[recordings.length - 1] as Recording;
        const { node, layout } = record;
        if (!isOverheard) counts.record(record, t);
        if (!isKind(record, packet)) {
          const isJoining = live && isKind(record, join) && !bench.joined.has(node);
          if (isJoining && !recording.sequences.has(node)) recording.joinedAtS.set(node, t);
          return;
        }
        const receiver = record.receiver ?? BASE;
        const sequence = recording.sequences.get(node)?.get(receiver) ?? follow(recording, node, receiver, layout);
        sequence.add({ seq: record.seq, t, rssi: record.rssi });
      },
      corrupt() {
        corrupt++;
      },
      measure(node) {
        const receivers = new Set([BASE, ...(levels.get(node)?.keys() ?? [])]);
        const numbered = [...receivers].flatMap((receiver) => measureLink(node, receiver));
        const counted = counts.measure(node, corrupt, levels.get(node)?.has(BASE) === true);
        if (!counted) return numbered;
        // The counts take the place of what the packets' numbers say of the loss, and leave the rest.
        const rest = numbered.filter(({ name, receiver }) => receiver !== undefined || !LOSS_NAMES.includes(name));
        return [...counted, ...rest.map((one) => (one.receiver ? one : { ...one, isFinite: counted[0]?.isFinite }))];
      },
      plots(node) {
        const rssi = levels.get(node)?.get(BASE);
        return rssi?.n ? [distribution(rssi)] : [];
      },
    };
  },
});
