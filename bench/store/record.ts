import { messageOf } from "../core/errors.ts";
import type { Result } from "../run/result.ts";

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
