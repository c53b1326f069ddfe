/** All that differs between SQLite and PostgreSQL. Each driver is loaded only when it is used. */
import { mkdirSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { Kysely, PostgresDialect, type SqliteDatabase, SqliteDialect, sql } from "kysely";
import { messageOf } from "../core/errors.ts";
import type { Database, Tables } from "./schema.ts";
import type { Target } from "./target.ts";

export interface Connection {
  readonly db: Database;
  /** One transaction. Writers take turns, so what `work` has read stays true until it ends. */
  write<T>(work: (db: Database) => Promise<T>): Promise<T>;
  hasTable(db: Database, name: string): Promise<boolean>;
  close(): Promise<void>;
}

const CONNECT_MS = 3000;
/** The key of PostgreSQL's advisory lock: "bsnb" in ASCII. */
const WRITE_LOCK = 0x62736e62;

/** SQLite waits for a lock without yielding, so two writers in one process would wait on each other. */
let lastSqliteWrite: Promise<unknown> = Promise.resolve();

/** SQLite is native code, and the loader's own message for a failure names no remedy. */
function explainNoSqlite(error: unknown): never {
  const system = `${process.platform}-${process.arch}`;
  const remedies: Record<string, string> = {
    "win32-x64": "Install the Microsoft Visual C++ Redistributable (x64), which it needs",
    "win32-arm64": "It has no build for Windows on Arm: use the x64 build of Node",
    "win32-ia32": "It has no build for 32-bit Windows: use the x64 build of Node",
  };
  const remedy = remedies[system] ?? "Install bsnbench again on this computer, with its optional dependencies";
  const [cause] = messageOf(error).split(/\r?\n/);
  throw new Error(`SQLite did not load on ${system} (${cause}). ${remedy}. A postgres:// history works without it.`);
}

async function sqlite(path: string, patienceMs: number): Promise<Connection> {
  const { default: Sqlite } = await import("libsql").catch(explainNoSqlite);
  mkdirSync(dirname(path), { recursive: true });
  // The rollback journal stays: unlike WAL, it leaves one file that can be copied.
  const database = new Sqlite(path);
  database.exec(`pragma busy_timeout = ${patienceMs}`);
  const db = new Kysely<Tables>({ dialect: new SqliteDialect({ database: database as unknown as SqliteDatabase }) });
  const transact = async <T>(held: Database, work: (db: Database) => Promise<T>): Promise<T> => {
    // A plain `begin` takes the write lock late, and then fails at once if another station has it.
    database.exec("begin immediate");
    try {
      const outcome = await work(held);
      database.exec("commit");
      return outcome;
    } finally {
      if (database.inTransaction) database.exec("rollback");
    }
  };
  return {
    db,
    close: () => db.destroy(),
    write(work) {
      const turn = lastSqliteWrite.then(() => db.connection().execute((held) => transact(held, work)));
      lastSqliteWrite = turn.catch(() => {});
      return turn;
    },
    hasTable: async (on, name) =>
      (await sql`select name from sqlite_master where name = ${name}`.execute(on)).rows.length > 0,
  };
}

async function postgres(url: string, patienceMs: number): Promise<Connection> {
  const { default: pg } = await import("pg");
  const pool = new pg.Pool({
    connectionString: url,
    application_name: "bsnbench",
    connectionTimeoutMillis: CONNECT_MS,
    query_timeout: patienceMs,
    allowExitOnIdle: true,
  });
  // A lost connection fails the query that uses it. Its `error` event, unheard, would end the process too.
  pool.on("error", () => {}).on("connect", (client) => client.on("error", () => {}));
  const db = new Kysely<Tables>({ dialect: new PostgresDialect({ pool }) });
  return {
    db,
    close: () => db.destroy(),
    write: (work) =>
      db.transaction().execute(async (held) => {
        // A station that loses power while it holds the lock must not keep the others out.
        await sql`set local idle_in_transaction_session_timeout = ${sql.lit(patienceMs)}`.execute(held);
        await sql`select pg_advisory_xact_lock(${sql.lit(WRITE_LOCK)})`.execute(held);
        return work(held);
      }),
    hasTable: async (on, name) =>
      (await sql`select 1 from pg_class where relname = ${name} and pg_table_is_visible(oid)`.execute(on)).rows.length >
      0,
  };
}

/** `patienceMs` is how long to wait for a lock or for an answer. */
export function connect({ kind, address }: Target, patienceMs: number): Promise<Connection> {
  return kind === "postgres" ? postgres(address, patienceMs) : sqlite(resolve(address), patienceMs);
}
