/** Kysely's own migrator takes no lock between SQLite processes, and many stations may start at once. */
import { InputError } from "../core/errors.ts";
import type { Connection } from "./connect.ts";
import { type Database, HISTORY_FORMAT, MIGRATIONS } from "./schema.ts";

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
export async function migrate(connection: Connection, name: string): Promise<void> {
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
