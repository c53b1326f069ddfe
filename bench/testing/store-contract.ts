/** What the history does on any database. The same tests run on SQLite and on PostgreSQL. */
import { expect, onTestFinished, test } from "vitest";
import { compare } from "../store/compare.ts";
import { connect } from "../store/connect.ts";
import type { Filter } from "../store/find.ts";
import { HISTORY_FORMAT } from "../store/schema.ts";
import { openStore, type Store } from "../store/store.ts";
import { targetOf } from "../store/target.ts";
import { resultOf, type Sketch } from "../store/testing.ts";

/** `empty` gives the target of a new database. */
export function testStore(empty: () => string | Promise<string>): void {
  async function holding(sketches: Sketch[] = [], target?: string): Promise<Store> {
    const store = await openStore(target ?? (await empty()));
    onTestFinished(() => store.close());
    for (const sketch of sketches) await store.add(resultOf(sketch), "run");
    return store;
  }

  test("a run is added once, and comes back whole", async () => {
    const store = await holding();
    const result = resultOf({ id: "one", measurements: [{ value: 0.1 + 0.2, interval: [null, 1e-300] }] });
    expect([await store.add(result, "a"), await store.add(result, "b")]).toEqual(["added", "known"]);
    expect(await store.run("one")).toEqual({ result, folder: expect.stringMatching(/a$/) });
    expect((await store.find()).rows).toHaveLength(1);
  });

  test.for([
    ["aborted", "pass", "1", "pass"],
    ["error", "fail", "1", "fail"],
    ["aborted", "error", "1", "aborted"],
    ["fail", "pass", "1", "fail"],
    ["inconclusive", "pass", "1", "inconclusive"],
    ["pass", "aborted", "1", "pass"],
    ["error", "pass", "2", "error"],
  ] as const)("a stored %s, given again as %s under suite %s, is %s", async ([first, verdict, hash, kept]) => {
    const store = await holding([{ id: "one", verdict: first }]);
    expect(await store.add(resultOf({ id: "one", verdict, hash }), "run")).toBe(kept === first ? "known" : "replaced");
    expect((await store.find()).rows.map((row) => row.verdict)).toEqual([kept]);
    expect((await store.run("one"))?.result.verdict).toBe(kept);
  });

  test("a write that fails leaves nothing behind", async () => {
    const store = await holding([{ id: "one", verdict: "aborted" }]);
    const result = resultOf({ id: "one" });
    await expect(store.add({ ...result, boards: [...result.boards, ...result.boards] }, "run")).rejects.toThrow();
    expect((await store.find()).rows).toMatchObject([{ verdict: "aborted" }]);
    expect(await store.add(result, "run")).toBe("replaced");
  });

  test("finds by serial, lot, suite, verdict and time, the newest first", async () => {
    const store = await holding([
      { id: "b", minute: 2, serial: "417", verdict: "fail" },
      { id: "a", minute: 1, serial: "00417" },
      { id: "c", minute: 3, serial: "00417", lot: "L2", suite: "Range" },
    ]);
    const ids = async (filter: Filter, limit?: number): Promise<string> =>
      (await store.find(filter, limit)).rows.map(({ run }) => run).join("");
    const at = new Date("2026-12-01T12:02Z");
    expect([await ids({}), await ids({}, 2), await ids({ serial: "00417" })]).toEqual(["cba", "cb", "ca"]);
    expect([await ids({ lot: "L1" }), await ids({ suite: "Range" })]).toEqual(["ba", "c"]);
    expect([await ids({ verdict: "fail" }), await ids({ since: at }), await ids({ before: at })]).toEqual([
      "b",
      "cb",
      "a",
    ]);
    expect((await store.lots()).rows).toMatchObject([
      { lot: "L2", runs: 1 },
      { lot: "L1", runs: 2, first_at: "2026-12-01T12:01:00.000Z" },
    ]);
  });

  test("text stays text", async () => {
    const texts = [
      "'; drop table runs; --",
      '"<b>"',
      "=1+1",
      "00417",
      "1e3",
      "%",
      "_",
      "$1 ? \\",
      "Ærø µ 温度 🔋",
      "a\0b",
    ];
    const store = await holding(texts.map((text) => ({ serial: text, lot: text, operator: text, firmware: text })));
    for (const text of texts) {
      const kept = text.replace("\0", "\ufffd");
      const { rows } = await store.find({ serial: text, lot: text });
      expect(rows).toMatchObject([{ serial: kept, lot: kept, operator: kept, firmware: kept }]);
      expect((await store.lot(text)).rows).toMatchObject([{ boards: 1 }]);
      expect((await store.lookUp(text)).results).toMatchObject([{ boards: [{ serial: text }] }]);
    }
    await expect(store.lookUp("%%%%%%")).rejects.toThrow("has no run or firmware build");
  });

  test("yield counts each board once, by its first and its last finished attempt", async () => {
    const store = await holding([
      // Imported late, so the order of arrival is not the order of testing.
      { serial: "1", minute: 9 },
      { serial: "1", minute: 1, verdict: "fail", measurements: [{ value: 70 }] },
      { serial: "2", minute: 1, verdict: "error" },
      { serial: "2", minute: 2, verdict: "aborted" },
      { serial: "2", minute: 3 },
      { serial: "3", minute: 1, verdict: "inconclusive" },
      { serial: "3", minute: 2 },
      { serial: "4", minute: 1, verdict: "fail", measurements: [{ value: null }] },
      { serial: "4", minute: 2, partial: true },
      { serial: "4", minute: 3, suite: "Range" },
      { serial: "4", minute: 4, virtual: true },
      { serial: "5", minute: 1 },
      { serial: "5", minute: 2, verdict: "fail" },
      { serial: "6", reference: true },
      { serial: "7", lot: "L2" },
      {},
      {},
      {},
    ]);
    const { rows } = await store.lot("L1");
    expect(rows.map(({ suite }) => suite)).toEqual(["Inspection", "Range"]);
    expect(rows[0]).toMatchObject({
      boards: 8,
      retested: 3,
      unnamed: 3,
      first_pass: { pass: 5, fail: 2, inconclusive: 1, percent: 62.5 },
      final: { pass: 6, fail: 2, inconclusive: 0, percent: 75 },
      excluded: { aborted: 1, error: 1, partial: 1, reference: 1 },
      causes: [{ name: "clock.drift", boards: 2 }],
      measurements: [{ n: 7, missing: 1, mean: expect.closeTo(130 / 7) }],
    });
  });

  test("causes are ranked by boards, then by their place in the suite, and a sweep counts once", async () => {
    const failing = (...failed: string[]): Sketch => ({
      verdict: "fail",
      measurements: ["join", "drift", "per", "per"].map((name, angle) => ({
        name,
        point: { angle },
        verdict: failed.includes(name) ? "fail" : "pass",
      })),
    });
    const store = await holding([failing("per"), failing("join", "drift"), failing("drift", "per")]);
    const [summary] = (await store.lot("L1")).rows;
    expect(summary?.causes.map(({ name, boards }) => `${name} ${boards}`)).toEqual(["drift 2", "per 2", "join 1"]);
  });

  test("values judged by different limits are not pooled", async () => {
    const store = await holding([{}, {}, { measurements: [{ limit: { max: 20 } }] }]);
    expect((await store.lot("L1")).rows[0]?.measurements).toMatchObject([
      { n: 2, limit: { max: 50 } },
      { n: 1, limit: { max: 20 } },
    ]);
  });

  test("virtual runs are apart from real ones, and a query says when only the other sort matches", async () => {
    const store = await holding([
      { id: "simulated", virtual: true, firmware: "2.0" },
      { id: "measured", lot: "L2" },
    ]);
    expect(await store.find({ lot: "L1" })).toEqual({ rows: [], otherSort: 1 });
    expect(await store.lot("L2", { virtual: true })).toEqual({ rows: [], otherSort: 1 });
    expect(await store.find({ lot: "L3" })).toEqual({ rows: [], otherSort: 0 });
    expect((await store.lots({ virtual: true })).rows).toMatchObject([{ lot: "L1" }]);
    await expect(store.lookUp("2.0")).rejects.toThrow("add --virtual");
    const [a, b] = [await store.lookUp("measur"), await store.lookUp("simula")];
    expect(() => compare(a, b)).toThrow("simulated is virtual and measured is real");
  });

  test("a build is named by its version or its image, and leaves unfinished runs out", async () => {
    const store = await holding([
      { id: "abcdef-1", firmware: "1.0", sha256: "0123456789" },
      { id: "abcdef-2", firmware: "1.0", sha256: "9876543210" },
      { firmware: "1.0", verdict: "error" },
    ]);
    expect((await store.lookUp("1.0")).results).toHaveLength(2);
    expect(await store.lookUp("012345")).toMatchObject({ kind: "build", results: [{ run: { id: "abcdef-1" } }] });
    await expect(store.lookUp("abcdef")).rejects.toThrow("more than one");
  });

  test("eight connections migrate and write at once", async () => {
    const target = await empty();
    const station = async (number: number): Promise<string> => {
      const store = await holding([], target);
      for (let run = 0; run < 3; run++) await store.add(resultOf({ serial: `${number}-${run}` }), "run");
      return store.add(resultOf({ id: "shared" }), "run");
    };
    const outcomes = await Promise.all([...Array(8).keys()].map(station));
    expect(outcomes.sort()).toEqual(["added", ...Array(7).fill("known")]);
    expect((await (await holding([], target)).lot("L1")).rows).toMatchObject([{ boards: 25 }]);
  });

  test("a newer format is refused, also by a station that had it open", async () => {
    const target = await empty();
    const early = await holding([], target);
    const { db } = await connect(targetOf(target), 60_000);
    await db
      .updateTable("bsnbench_format")
      .set({ version: HISTORY_FORMAT + 1 })
      .execute();
    await db.destroy();
    const message = `has history format ${HISTORY_FORMAT + 1}, and this bsnbench reads up to ${HISTORY_FORMAT}. Upgrade`;
    await expect(openStore(target)).rejects.toThrow(message);
    await expect(early.add(resultOf(), "run")).rejects.toThrow(message);
  });
}
