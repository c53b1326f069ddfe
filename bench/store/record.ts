import { existsSync } from "node:fs";
import { hostname } from "node:os";
import type { Rig } from "../config/rig.ts";
import type { Suite } from "../config/suite.ts";
import { messageOf } from "../core/errors.ts";
import type { Result } from "../run/result.ts";
import { targetOf } from "./target.ts";

/** Far longer than eight stations need for their turns, and short enough not to hold a technician up. */
const PATIENCE_MS = 10_000;

/** Adds a run to the history. Never throws: a database that is down gives a warning, and does not spoil the run. */
export async function recordRun(result: Result, folder: string, target?: string): Promise<string | undefined> {
  try {
    const { openStore } = await import("./store.ts");
    const store = await openStore(target, { patienceMs: PATIENCE_MS });
    await store.add(result, folder).finally(() => store.close());
    return undefined;
  } catch (error) {
    const where = target === undefined ? "" : " and the same --db";
    return `${messageOf(error)}\nThe run is not in the history. Add it later with "bsnbench history import ${folder}"${where}.`;
  }
}

/**
 * A warning for each measurement in which this computer's bench has drifted, as of its latest run of the suite. Never
 * throws, and makes no database.
 */
export async function driftWarnings(rig: Rig, suite: Suite, target?: string): Promise<string[]> {
  const { kind, address } = targetOf(target);
  const known = rig.boards.filter(({ reference }) => reference);
  if (known.length === 0 || (kind === "sqlite" && !existsSync(address))) return [];
  try {
    const [{ openStore }, { driftText, titled }] = await Promise.all([import("./store.ts"), import("./words.ts")]);
    const store = await openStore(target, { patienceMs: PATIENCE_MS });
    const bench = { virtual: rig.virtual, rig: rig.name, host: hostname(), suite: suite.name };
    const charts = await store.charts(bench).finally(() => store.close());
    return charts.filter(({ drifted }) => drifted).map((chart) => driftText(titled(chart, suite.measurements)));
  } catch (error) {
    return [`The bench could not be checked for drift: ${messageOf(error)}`];
  }
}
