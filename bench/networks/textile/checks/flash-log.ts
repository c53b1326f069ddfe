import type { Estimate } from "../../../checks/check.ts";
import { defineStoredCheck, flashReach, largest, PerNode } from "../../../checks/kit/index.ts";
import { entry } from "../../../core/collections.ts";
import { accel } from "../../../core/kinds.ts";
import { isKind, type RecordOf } from "../../../core/records.ts";
import { flashSample, flashStatus } from "../kinds.ts";
import { RATE_HZ, spoilable } from "./common.ts";

/** A sample that is still absent after the log has been sent this many times was not lost on the air. */
const ENOUGH_ROUNDS = 3;

interface Log {
  status?: RecordOf<typeof flashStatus>;
  /** The samples read back, by time in milliseconds. */
  readonly samples: Map<number, { readonly sample: RecordOf<typeof flashSample>; copies: number }>;
  rounds: number;
}

const keyOf = (timeS = Number.NaN): number => Math.round(1000 * timeS);

/** Compares what a node's flash gives back with the samples that the node sent before the `read_log` command. */
export const flashLog = defineStoredCheck({
  name: "flash_log",
  kinds: ["accel", "flash_sample", "flash_status"],
  measurements: {
    "flash_log.errors": {
      title: "Errors in the flash log",
      causes: ["a faulty or badly soldered flash chip", "a smaller chip than the firmware expects"],
      ...spoilable("", "samples that were sent, and are wrong or absent in the log", "flash_sample"),
    },
    "flash_log.holds": {
      title: "Length of log that fits",
      causes: ["a smaller flash chip", "a wasteful log format"],
      ...spoilable("h", "how long a log the flash has room for, at 25 samples a second", "flash_status"),
    },
    "flash_log.reach": {
      title: "Share of the flash tested",
      causes: ["firmware that lacks the `spread` command"],
      ...spoilable("%", "the furthest place in the flash that was read back and compared", "flash_sample"),
    },
  },
  start({ keep, timeline }) {
    const live = keep(accel, (sample) => (timeline.hasSent("read_log") ? undefined : sample));
    const logs = new PerNode((): Log => ({ samples: new Map(), rounds: 0 }));

    const errors = (node: string, { samples, status, rounds }: Log): Estimate[] => {
      const sent = live.of(node);
      if (sent.length === 0) return [];
      let [wrong, absent] = [0, 0];
      for (const { time, x, y, z } of sent) {
        const stored = samples.get(keyOf(time))?.sample;
        if (!stored) absent++;
        else if (stored.x !== x || stored.y !== y || stored.z !== z) wrong++;
      }
      const [name, n] = ["flash_log.errors", sent.length];
      const isWhole = rounds >= ENOUGH_ROUNDS || samples.size >= (status?.log_samples ?? Number.POSITIVE_INFINITY);
      if (isWhole || absent === 0) return [{ name, value: wrong + absent, n }];
      return [{ name, value: wrong, n, doubt: `${absent} samples had not been read back when the recording ended` }];
    };

    const reach = (node: string, { samples }: Log, roomSamples: number): Estimate => {
      const furthest = largest(live.of(node).map(({ time }) => samples.get(keyOf(time))?.sample.log_index ?? 0));
      return flashReach("flash_log.reach", (100 * furthest) / roomSamples);
    };

    return {
      record(record) {
        if (isKind(record, flashStatus)) logs.of(record.node).status = record;
        if (!isKind(record, flashSample)) return;
        const log = logs.of(record.node);
        const stored = entry(log.samples, keyOf(record.time), () => ({ sample: record, copies: 0 }));
        log.rounds = Math.max(log.rounds, ++stored.copies);
      },
      measure(node) {
        const log = logs.get(node);
        if (!log) return [];
        const { flash_size: sizeBytes = 0, log_size: usedBytes = 0, log_samples: count = 0 } = log.status ?? {};
        if (!(usedBytes > 0)) return errors(node, log);
        const roomSamples = (sizeBytes * count) / usedBytes;
        const holds = { name: "flash_log.holds", value: roomSamples / RATE_HZ / 3600 };
        return [...errors(node, log), holds, reach(node, log, roomSamples)];
      },
    };
  },
});
