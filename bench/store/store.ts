/** The history of every run, in SQLite or PostgreSQL. */
import { codeOf, InputError, messageOf, RigError } from "../core/errors.ts";
import type { Result } from "../run/result.ts";
import { type Added, addRun } from "./add.ts";
import { connect } from "./connect.ts";
import type { Attempt, Filter, Found, LotEntry, StoredRun } from "./find.ts";
import { findAttempts, findLots, findRun } from "./find.ts";
import type { LotFilter, LotSummary } from "./lot.ts";
import { formatOf, migrate } from "./migrate.ts";
import { lookUp, type Subject } from "./subject.ts";
import { targetOf } from "./target.ts";

export interface Store {
  /** Where it is, with no password. */
  readonly name: string;
  add(result: Result, folder: string): Promise<Added>;
  /** A row for each board of each run, the newest first. */
  find(filter?: Filter, limit?: number): Promise<Found<Attempt>>;
  run(id: string): Promise<StoredRun | undefined>;
  lots(filter?: Filter): Promise<Found<LotEntry>>;
  /** A summary for each suite that the lot went through. */
  lot(name: string, filter?: LotFilter): Promise<Found<LotSummary>>;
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
  const connection = await connect(target, patienceMs).catch(explain);
  const { db } = connection;
  await migrate(connection, name).catch((error) => db.destroy().then(() => explain(error)));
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
    lookUp: (subject, filter = {}) => lookUp(db, subject, filter).catch(explain),
    close: () => db.destroy(),
  };
}
