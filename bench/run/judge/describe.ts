import { createHash } from "node:crypto";
import type { Suite } from "../../config/suite.ts";
import type { Header } from "../journal/entries.ts";
import type { RunInfo } from "../result.ts";
import type { Heard } from "./reception.ts";

export function hashOf(...texts: string[]): string {
  return createHash("sha256").update(texts.join("\0")).digest("hex");
}

/** Who ran what, on which equipment. */
export function describeRun(
  header: Header,
  suite: Suite,
  seen: { durationS: number; identities: ReadonlyMap<string, string | undefined>; heard: Iterable<Heard> },
): RunInfo {
  const { id, version, host, operator, lot, seed, faults, only, shard, rig } = header;
  return {
    id,
    version,
    started_at: header.startedAt,
    duration_s: seen.durationS,
    host,
    operator,
    lot,
    tags: header.tags,
    empty: header.empty,
    seed,
    faults,
    partial: header.selected && true,
    only,
    shard,
    suite: { name: suite.name, path: suite.source.path, hash: hashOf(suite.source.text), parameters: suite.parameters },
    rig,
    instruments: header.instruments.map(({ name, driver, calibratedUntil }) => ({
      name,
      driver,
      identity: seen.identities.get(name),
      calibrated_until: calibratedUntil,
      overdue: (calibratedUntil !== undefined && calibratedUntil < header.startedAt.slice(0, 10)) || undefined,
    })),
    receivers: [...seen.heard].map(({ name, records, unmatched, corrupt, samples }) => ({
      name,
      records,
      unmatched,
      corrupt,
      samples,
    })),
  };
}
