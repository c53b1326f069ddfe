/** Files for the readers' tests. */
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll } from "vitest";
import { builtIn } from "../app/catalog.ts";
import type { Layout } from "../core/records.ts";
import { type LogOptions, type LogSummary, readLog } from "../wire/log/log.ts";

const folder = mkdtempSync(join(tmpdir(), "bsnbench-saved-"));
afterAll(() => rmSync(folder, { recursive: true }));

/** Saves a file that lasts until the test file ends, or its name is used again. */
export function saved(content: string | Uint8Array, name = "log.csv"): string {
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

export interface ReadBack extends LogSummary {
  /** Each record's fields, with its kind. */
  rows: Record<string, unknown>[];
  layouts: Layout[];
  corruptCalls: number;
}

export async function readBack(content: string | Uint8Array, options: LogOptions = {}): Promise<ReadBack> {
  const rows: Record<string, unknown>[] = [];
  const layouts = new Set<Layout>();
  let corruptCalls = 0;
  const summary = await readLog(
    saved(content),
    { kinds: builtIn.kinds, ...options },
    {
      record({ layout, ...fields }) {
        layouts.add(layout);
        rows.push({ kind: layout.kind, ...fields });
      },
      corrupt: () => corruptCalls++,
    },
  );
  return { ...summary, rows, layouts: [...layouts], corruptCalls };
}
