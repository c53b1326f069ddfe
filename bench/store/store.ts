/** The history of every run, in SQLite or PostgreSQL. */

import { codeOf, InputError, messageOf, RigError } from "../core/errors.ts";
import type { Result } from "../run/result.ts";
import { type Added, addRun } from "./add.ts";
import type { BenchFilter, ControlChart } from "./control.ts";
import type { Attempt, Filter, Found, LotEntry, StoredRun } from "./find.ts";
import { findAttempts, findLots, findRun } from "./find.ts";
import type { LotFilter, LotSummary } from "./lot.ts";
import { connectMigrated, formatOf } from "./migrate.ts";
import type { Study, StudyFilter } from "./study.ts";
import { lookUp, type Subject } from "./subject.ts";
import { targetOf } from "./target.ts";

export interface Store {
  /** Where the history is, with no password. */
  readonly name: string;
  add(result: Result, folder: string): Promise<Added>;
  /** A row for each board of each run, the newest first. */
  find(filter?: Filter, limit?: number): Promise<Found<Attempt>>;
  run(id: string): Promise<StoredRun | undefined>;
  lots(filter?: Filter): Promise<Found<LotEntry>>;
  /** A summary for each suite that the lot went through. */
  lot(name: string, filter?: LotFilter): Promise<Found<LotSummary>>;
  charts(filter?: BenchFilter): Promise<ControlChart[]>;
  studies(filter: StudyFilter): Promise<Study[]>;
  /** What a person means by `name`: the start of a run's id, a firmware version, or the start of an image's hash. */
  lookUp(name: string, filter?: Filter): Promise<Subject>;
  close(): Promise<void>;
}

/** Opens the history, and makes or migrates its tables. A database that cannot be used is a RigError. */
export async function openStore(written?: string, { patienceMs = 60_000 } = {}): Promise<Store> {
  const target = targetOf(written);
  const { name } = target;
  const explain = (error: unknown): never => {
    if (error instanceof InputError) throw error;
    // A refused connection to a host with two addresses has a code and no message.
    const message = `cannot use the history at ${name}: ${messageOf(error) || codeOf(error)}`;
    throw codeOf(error) === "SQLITE_NOTADB" ? new InputError(message) : new RigError(message);
  };
  const connection = await connectMigrated(target, patienceMs).catch(explain);
  const { db } = connection;
  return {
    name,
    add: (result, folder) =>
      connection
        .write(async (held) => {
          // A newer station may have migrated it since it was opened.
          await formatOf(connection, held, name);
          return addRun(held, result, folder);
        })
        .catch(explain),
    find: (filter = {}, limit) => findAttempts(db, filter, limit).catch(explain),
    run: (id) => findRun(db, id).catch(explain),
    lots: (filter = {}) => findLots(db, filter).catch(explain),
    lot: async (lot, filter = {}) => (await import("./lot.ts")).summariseLot(db, lot, filter).catch(explain),
    charts: async (filter = {}) => (await import("./control.ts")).controlCharts(db, filter).catch(explain),
    studies: async (filter) => (await import("./study.ts")).gaugeStudies(db, filter).catch(explain),
    lookUp: (subject, filter = {}) => lookUp(db, subject, filter).catch(explain),
    close: connection.close,
  };
}
