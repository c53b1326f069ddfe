/** A PostgreSQL server of our own on loopback, from Debian's package. */
import { chownSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { execa } from "execa";
import { freePort } from "./free-port.ts";

export const PASSWORD = "p@ss/hunter2";

export interface Postgres {
  /** Makes an empty database, and returns its URL. */
  create(): Promise<string>;
  /** Asks psql, which shares no code with ours. */
  ask(url: string, query: string): Promise<string>;
  start(): Promise<void>;
  /** Drops every connection, as a crash would. */
  stop(): Promise<void>;
  remove(): Promise<void>;
}

const VERSIONS = "/usr/lib/postgresql";

/** The server refuses to run as root. */
async function owner(): Promise<{ uid: number; gid: number } | undefined> {
  if (process.getuid?.() !== 0) return undefined;
  const id = async (flag: string): Promise<number> => Number((await execa("id", [flag, "postgres"])).stdout);
  return { uid: await id("-u"), gid: await id("-g") };
}

export async function startPostgres(): Promise<Postgres> {
  const bin = join(VERSIONS, String(Math.max(...readdirSync(VERSIONS).map(Number))), "bin");
  const user = await owner();
  // Root's own temporary folder may be closed to the server's user.
  const folder = mkdtempSync(join(user ? "/tmp" : tmpdir(), "bsnbench-postgres-"));
  writeFileSync(join(folder, "password"), PASSWORD);
  if (user) for (const path of [folder, join(folder, "password")]) chownSync(path, user.uid, user.gid);
  const call = async (program: string, args: string[]): Promise<string> =>
    (await execa(join(bin, program), args, { ...user, cwd: folder, env: { LC_ALL: "C", HOME: folder } })).stdout;
  await call("initdb", [
    "-D",
    "data",
    "-U",
    "lab",
    "--pwfile=password",
    "-A",
    "scram-sha-256",
    "-E",
    "UTF8",
    "--no-sync",
  ]);

  const port = await freePort();
  const settings = `-h 127.0.0.1 -p ${port} -k '' -c fsync=off`;
  const urlOf = (database: string): string =>
    `postgres://lab:${encodeURIComponent(PASSWORD)}@127.0.0.1:${port}/${database}`;
  let databases = 0;
  const server: Postgres = {
    ask: (url, query) => call("psql", ["-XAt", "-c", query, url]),
    async create() {
      const name = `history_${++databases}`;
      await server.ask(urlOf("postgres"), `create database ${name}`);
      return urlOf(name);
    },
    start: async () => void (await call("pg_ctl", ["-D", "data", "-l", "log", "-o", settings, "-t", "150", "start"])),
    stop: async () => void (await call("pg_ctl", ["-D", "data", "-m", "immediate", "stop"])),
    remove: () => server.stop().finally(() => rmSync(folder, { recursive: true })),
  };
  await server.start();
  return server;
}
