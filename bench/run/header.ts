import { randomUUID } from "node:crypto";
import { hostname } from "node:os";
import { InputError } from "../core/errors.ts";
import { packageVersion } from "../core/shipped.ts";
import { type Header, JOURNAL_FORMAT } from "./journal/entries.ts";
import { hashOf } from "./judge/describe.ts";
import type { Plan } from "./plan.ts";

/** What is stored with a run and does not steer it. */
export type Labels = Pick<Header, "operator" | "lot" | "tags" | "boardTags" | "empty" | "seed" | "faults">;

export function headerOf({ suite, rig, selected, only, shard }: Plan, labels: Labels): Header {
  const { source } = rig.file;
  return {
    type: "run",
    format: JOURNAL_FORMAT,
    version: packageVersion(),
    id: randomUUID(),
    startedAt: new Date().toISOString(),
    host: hostname(),
    ...labels,
    virtual: rig.virtual,
    suite: suite.source,
    parameters: suite.parameters,
    files: suite.files,
    selected,
    only,
    shard,
    waive: Object.keys(rig.waive).length > 0 ? rig.waive : undefined,
    // The rig's text is left out, because it may hold an instrument's password.
    rig: {
      name: rig.name,
      path: source.path,
      hash: hashOf(source.text, ...rig.receivers.map(({ profile }) => profile.source.text)),
    },
    boards: rig.boards.map(({ name, node, serial, location, reference }) => ({
      name,
      node,
      serial,
      location,
      reference,
    })),
    instruments: rig.instruments.map(({ name, driverName, calibratedUntil }) => ({
      name,
      driver: driverName,
      calibratedUntil,
    })),
    receivers: rig.receivers.map(({ name, profile, boards, latencyS, settings, clock }) => ({
      settings,
      name,
      profile: profile.source,
      boards,
      latencyS,
      clock,
    })),
  };
}

/** A run may go on only with what it began with. */
export function checkUnchanged(stored: Header, fresh: Header): void {
  const parts: Record<string, (header: Header) => unknown> = {
    "the suite has": ({ suite, files }) => [suite.text, files],
    "the suite's parameters have": ({ parameters }) => parameters,
    "the choice of tests has": ({ selected }) => selected,
    "the rig or a profile has": ({ rig }) => rig.hash,
    "the boards have": ({ boards, faults }) => [
      boards.map((board) => ({ ...board, serial: board.serial?.trim() })),
      faults,
    ],
  };
  for (const [what, read] of Object.entries(parts)) {
    if (JSON.stringify(read(stored)) !== JSON.stringify(read(fresh))) {
      throw new InputError(`cannot resume: ${what} changed since the run began. Start a new run.`);
    }
  }
}
