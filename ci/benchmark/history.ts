/** The summary of a lot of 100,000 runs, beside the same figures worked out from each run's stored result. */
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Random } from "../../bench/core/random.ts";
import type { Result } from "../../bench/run/result.ts";
import { rowsOf } from "../../bench/store/add.ts";
import { type Connection, connect } from "../../bench/store/connect.ts";
import { spreadOf } from "../../bench/store/spread.ts";
import { openStore } from "../../bench/store/store.ts";
import { targetOf } from "../../bench/store/target.ts";
import { resultOf } from "../../bench/store/testing.ts";
import { startPostgres } from "../peers/postgres.ts";
import type { Row } from "./measure.ts";

const RUNS = 100_000;
/** As many as `ipanema/inspection` judges. */
const MEASUREMENTS = 9;
const BATCH = 500;
const LIMIT = { min: -50, max: 50 };

const idOf = (run: number): string => String(run).padStart(36, "0");

/** In batches, because a transaction for each run would take minutes. The rows are those that `add` writes. */
async function fill({ write }: Connection): Promise<void> {
  const random = new Random(1);
  const result = (run: number): Result => {
    const measurements = Array.from({ length: MEASUREMENTS }, (_, index) => {
      const value = random.normal(19);
      return {
        name: `m${index}`,
        value,
        limit: LIMIT,
        verdict: Math.abs(value) > LIMIT.max ? "fail" : "pass",
      } as const;
    });
    const verdict = measurements.some((one) => one.verdict === "fail") ? "fail" : "pass";
    return resultOf({ id: idOf(run), minute: run, serial: String(run), verdict, measurements });
  };
  await write(async (db) => {
    for (let first = 0; first < RUNS; first += BATCH) {
      const rows = Array.from({ length: BATCH }, (_, index) => rowsOf(result(first + index), "run"));
      const [runs, boards] = [rows.map(({ run }) => run), rows.flatMap((row) => row.boards)];
      if (first === 0)
        await db
          .insertInto("sheets")
          .values(rows[0]?.sheets ?? [])
          .execute();
      await db.insertInto("runs").values(runs).execute();
      await db.insertInto("boards").values(boards).execute();
    }
  });
}

async function fromResults({ db }: Connection): Promise<{ pass: number; cpks: (number | null)[] }> {
  const columns = Array.from({ length: MEASUREMENTS }, (): number[] => []);
  let pass = 0;
  for (let first = 0; first < RUNS; first += BATCH) {
    const batch = db.selectFrom("runs").select("result").where("id", ">=", idOf(first)).orderBy("id").limit(BATCH);
    for (const row of await batch.execute()) {
      const { verdict, measurements }: Result = JSON.parse(row.result);
      if (verdict === "pass") pass++;
      for (const [index, { value }] of measurements.entries()) columns[index]?.push(value ?? Number.NaN);
    }
  }
  return { pass, cpks: columns.map((values) => spreadOf(values, LIMIT).cpk) };
}

/** The median of three. */
async function timed<T>(work: () => Promise<T>): Promise<{ seconds: number; answer: T }> {
  const tries: { seconds: number; answer: T }[] = [];
  while (tries.length < 3) {
    const startMs = performance.now();
    const answer = await work();
    tries.push({ seconds: (performance.now() - startMs) / 1000, answer });
  }
  return tries.sort((a, b) => a.seconds - b.seconds)[1] as (typeof tries)[number];
}

async function measure(kind: string, target: string): Promise<Row> {
  const store = await openStore(target);
  const connection = await connect(targetOf(target), 600_000);
  try {
    await fill(connection);
    const ours = await timed(async () => (await store.lot("L1")).rows[0]);
    const plain = await timed(() => fromResults(connection));
    const figures = { pass: ours.answer?.first_pass.pass, cpks: ours.answer?.measurements.map(({ cpk }) => cpk) };
    if (JSON.stringify(figures) !== JSON.stringify(plain.answer)) throw new Error(`${kind}: the two summaries differ`);
    return {
      case: `Lot summary of ${RUNS.toLocaleString("en")} runs with ${MEASUREMENTS} limits each, ${kind}`,
      measured: `${ours.seconds.toFixed(2)} s`,
      baseline: `${plain.seconds.toFixed(2)} s from each stored result`,
    };
  } finally {
    await Promise.all([store.close(), connection.db.destroy()]);
  }
}

export async function history(): Promise<Row[]> {
  const folder = mkdtempSync(join(tmpdir(), "bsnbench-history-"));
  const sqlite = await measure("SQLite", join(folder, "history.sqlite")).finally(() =>
    rmSync(folder, { recursive: true }),
  );
  const server = await startPostgres();
  try {
    return [sqlite, await measure("PostgreSQL", await server.create())];
  } finally {
    await server.remove();
  }
}
