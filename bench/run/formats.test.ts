/** Runs stored by released versions. These files are never changed. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { builtIn } from "../app/built-in.ts";
import { packageRoot } from "../core/shipped.ts";
import { bsnbench } from "../testing/cli.ts";
import { resultIn } from "../testing/served.ts";
import { scratch } from "../testing/virtual.ts";
import { openJournal } from "./journal/reader.ts";
import { replay } from "./replay.ts";

describe("a run of format 1, killed once and resumed", () => {
  const folder = join(packageRoot, "fixtures/formats/run-1");
  const stored = resultIn(folder);

  it("replays to the values and verdicts that were stored with it", () => {
    const { result } = replay(openJournal(folder), builtIn);
    const essence = ({ measurements }) =>
      measurements.map(({ test, board, point, name, value, verdict }) => ({
        test,
        board,
        point,
        name,
        value,
        verdict,
      }));
    expect(essence(result)).toEqual(expect.arrayContaining(essence(stored)));
    expect(result).toMatchObject({
      verdict: stored.verdict,
      boards: stored.boards,
      run: { id: stored.run.id, lot: "L1" },
    });
  });

  it("has a result.json that the history takes whole, and refuses in a newer format", async () => {
    const text = readFileSync(join(folder, "result.json"), "utf8");
    const cwd = scratch({ "result.json": text });
    expect((await bsnbench(["history", "import", "."], { cwd })).exitCode).toBe(0);
    expect(JSON.parse((await bsnbench(["history", "show", stored.run.id, "--json"], { cwd })).stdout)).toEqual(stored);
    const newer = await bsnbench(["history", "import", "."], {
      cwd: scratch({ "result.json": text.replace('"format": 1', '"format": 2') }),
    });
    expect([newer.exitCode, newer.stderr]).toEqual([2, expect.stringContaining("result format 2")]);
  });
});
