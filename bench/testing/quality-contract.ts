/** Tags, outliers, control charts, gauge studies and old formats, on any database. The same tests run on both. */
import { copyFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { packageRoot } from "../core/shipped.ts";
import { connect } from "../store/connect.ts";
import { MIGRATIONS } from "../store/schema.ts";
import { openStore, type Store } from "../store/store.ts";
import { targetOf } from "../store/target.ts";
import { resultOf, type Sketch } from "../store/testing.ts";
import { scratch } from "./virtual.ts";

const valued = (value: number, rest: Sketch = {}): Sketch => ({ measurements: [{ value }], ...rest });

/** `empty` gives the target of a new database. */
export function testQuality(empty: () => string | Promise<string>): void {
  async function holding(sketches: Sketch[], target?: string): Promise<Store> {
    const store = await openStore(target ?? (await empty()));
    onTestFinished(() => store.close());
    for (const sketch of sketches) await store.add(resultOf(sketch), "run");
    return store;
  }

  test("the rows of format 1 are migrated whole, with their hosts, and with lots and serial numbers trimmed", async () => {
    const [path, target] = [join(scratch(), "old.sqlite"), await empty()];
    copyFileSync(join(packageRoot, "fixtures", "formats", "history-1.sqlite"), path);
    const [sample, old] = [await connect(targetOf(path), 60_000), await connect(targetOf(target), 60_000)];
    onTestFinished(async () => void (await Promise.all([sample.close(), old.close()])));
    await MIGRATIONS[0]?.(old.db);
    await old.db.schema.createTable("bsnbench_format").addColumn("version", "integer").execute();
    for (const table of ["bsnbench_format", "runs", "sheets", "boards"] as const)
      await old.db
        .insertInto(table)
        .values(await sample.db.selectFrom(table).selectAll().execute())
        .execute();
    await old.db
      .updateTable("boards")
      .set({ lot: " sample", serial: "00417\t" })
      .where("serial", "=", "00417")
      .execute();

    const store = await holding([], target);
    for (const { id, result } of await sample.db.selectFrom("runs").select(["id", "result"]).execute()) {
      const row = await old.db.selectFrom("runs").selectAll().where("id", "=", id).executeTakeFirst();
      expect(row).toMatchObject({ result, host: JSON.parse(result).run.host });
    }
    const { rows } = await store.find({ virtual: true, lot: "sample" });
    expect(rows.map(({ serial }) => serial)).toEqual(["00419", "00418", "00418", "00417"]);
    expect(await store.add(resultOf({ tags: { rev: "B" } }), "run")).toBe("added");
  });

  test("tags stay text, find boards, and split a lot, in which a retest need not repeat them", async () => {
    const odd = `'); drop table boards; -- %_\\ "rev":"B" <b>\0`;
    const store = await holding([
      { serial: "1", tags: { rev: "B" } },
      { serial: "2", tags: { rev: "B" }, boardTags: { rev: odd }, verdict: "fail" },
      { serial: " 2 ", lot: "L1 " },
      { serial: "3", tags: { rev: "BB" } },
      { serial: "4" },
    ]);
    const serials = async (rev: string): Promise<unknown> =>
      (await store.find({ tags: { rev } })).rows.map(({ serial }) => serial);
    expect([await serials("B"), await serials(odd), await serials("%")]).toEqual([["1"], ["2"], []]);
    const { rows } = await store.lot(" L1", { by: "rev" });
    expect(rows.map(({ group, first_pass, final }) => [group?.value, first_pass.percent, final.percent])).toEqual([
      ["B", 100, 100],
      [odd, 0, 100],
      ["BB", 100, 100],
      [null, 100, 100],
    ]);
    expect((await store.lot("L1", { tags: { rev: odd } })).rows).toMatchObject([{ boards: 1, retested: 1 }]);
    await expect(store.lot("L1", { by: "constructor" })).rejects.toThrow("unknown tag");
  });

  test("an outlier has passed, lies outside the lot's band, and is measured well enough to say so", async () => {
    const crystal = (serial: string, value: number, interval?: [number, number]): Sketch => ({
      serial,
      measurements: [{ value, interval, limit: { min: -1000, max: 1000 } }],
    });
    const store = await holding([
      ...[-30, -20, -10, 0, 10, 20, 30].map((value) => crystal(`good ${value}`, value)),
      crystal("far", 400, [390, 410]),
      crystal("uncertain", -400, [-900, 100]),
      { ...crystal("failed", 5000), verdict: "fail" },
    ]);
    // The quartiles of the nine are -20 and 20, and 6 × 40 / 1.35 is 177.8.
    const band = { centre: 0, low: expect.closeTo(-177.8, 1), high: expect.closeTo(177.8, 1) };
    expect((await store.lot("L1")).rows[0]?.outliers).toMatchObject([{ serial: "far", measurements: [band] }]);
  });

  test("among equal counts, only a board that is past half way to its limit is an outlier", async () => {
    const counts = [0, 0, 0, 0, 0, 0, 0, 0, 1, 8];
    const store = await holding(counts.map((value) => ({ measurements: [{ value, limit: { max: 10 } }] })));
    expect((await store.lot("L1")).rows[0]?.outliers).toMatchObject([{ measurements: [{ value: 8 }] }]);
  });

  test("a control chart keeps its first limits, warns of its own bench alone, and starts afresh when told", async () => {
    const golden = (value: number, rest?: Sketch): Sketch => valued(value, { reference: true, ...rest });
    const steady = Array.from({ length: 20 }, (_, run) => golden(run % 2 ? 10.564 : 9.436));
    const store = await holding([...steady, golden(30, { host: "other" }), golden(31, { host: "other" }), valued(45)]);
    const after = async (...runs: Sketch[]) => {
      for (const run of runs) await store.add(resultOf(run), "run");
      return (await store.charts({ host: "station" }))[0];
    };
    const limits = { low: expect.closeTo(7, 9), high: expect.closeTo(13, 9) };
    expect(await after(golden(13.5))).toMatchObject({ ...limits, drifted: false });
    expect(await after(golden(13.6))).toMatchObject({ ...limits, drifted: true });
    expect(await after(golden(6.5))).toMatchObject({ drifted: false });
    expect(await after(golden(10), golden(17))).toMatchObject({ drifted: true });
    expect(await after(golden(17, { serial: "spare" }))).toMatchObject({ serial: null, drifted: false });
    const fresh = await after(golden(17, { tags: { baseline: "repaired" } }), golden(18));
    expect(fresh).toMatchObject({ centre: 17.5, drifted: false });
  });

  test("a gauge study finds a socket's bias in the runs that balance, and none between operators", async () => {
    const runs = ["left", "right"].flatMap((board, bias) =>
      [0, 10, 20].flatMap((size) =>
        ["Ann", "Ben"].flatMap((operator) =>
          [0, 0].map(() => valued(size + 2 * bias, { board, operator, serial: `SN${size}` })),
        ),
      ),
    );
    const store = await holding([...runs, valued(40, { board: "left", serial: "once" })]);
    // Two sockets 2 apart have a variance of 2, and the three boards one of 100.
    expect(await store.studies({ over: "socket" })).toMatchObject([
      { parts: 3, trials: 4, left_out: 1, ndc: 9, grr_percent: expect.closeTo(100 * Math.sqrt(2 / 102), 9) },
    ]);
    expect(await store.studies({ over: "operator" })).toMatchObject([{ appraisers: 2, reproducibility_percent: 0 }]);
    await expect(store.studies({ over: "socket", serial: "once" })).rejects.toThrow("no gauge study");
  });
}
