/** Kysely's own migrator takes no lock between SQLite processes, and many stations may start at once. */
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { codeOf, InputError } from "../core/errors.ts";
import { type Connection, connect } from "./connect.ts";
import { type Database, HISTORY_FORMAT, MIGRATIONS } from "./schema.ts";
import type { Target } from "./target.ts";

/** The format that the database has, 0 when it is new. Throws if that is newer than ours. */
export async function formatOf({ hasTable }: Connection, db: Database, name: string): Promise<number> {
  if (!(await hasTable(db, "bsnbench_format"))) return 0;
  const { version } = await db.selectFrom("bsnbench_format").select("version").executeTakeFirstOrThrow();
  if (version > HISTORY_FORMAT) {
    throw new InputError(
      `${name} has history format ${version}, and this bsnbench reads up to ${HISTORY_FORMAT}. Upgrade bsnbench.`,
    );
  }
  return version;
}

/** Writes nothing to a database that is up to date, so that one which is read-only can be opened. */
async function migrate(connection: Connection, name: string): Promise<void> {
  if ((await formatOf(connection, connection.db, name)) === HISTORY_FORMAT) return;
  await connection.write(async (db) => {
    const version = await formatOf(connection, db, name);
    if (version === 0) {
      await db.schema.createTable("bsnbench_format").addColumn("version", "integer").execute();
      await db.insertInto("bsnbench_format").values({ version }).execute();
    }
    for (const migration of MIGRATIONS.slice(version)) await migration(db);
    await db.updateTable("bsnbench_format").set({ version: HISTORY_FORMAT }).execute();
  });
}

/** An archived file cannot be migrated where it lies. It is read from a migrated copy, and refuses writes as it would. */
async function connectToCopy(target: Target, patienceMs: number, refusal: unknown): Promise<Connection> {
  const folder = mkdtempSync(join(tmpdir(), "bsnbench-history-"));
  const address = join(folder, "copy.sqlite");
  // A plain copy would keep the file's permissions.
  writeFileSync(address, readFileSync(target.address));
  const copy = await connectMigrated({ ...target, address }, patienceMs);
  const close = (): Promise<void> => copy.close().finally(() => rmSync(folder, { recursive: true, force: true }));
  return { ...copy, write: () => Promise.reject(refusal), close };
}

/** Connects to a history, and brings it to the format of this bsnbench. */
export async function connectMigrated(target: Target, patienceMs: number): Promise<Connection> {
  const connection = await connect(target, patienceMs);
  try {
    await migrate(connection, target.name);
    return connection;
  } catch (error) {
    await connection.close();
    if (codeOf(error)?.startsWith("SQLITE_READONLY")) return connectToCopy(target, patienceMs, error);
    throw error;
  }
}
