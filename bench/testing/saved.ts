/** Files for the readers' tests. */
import { join } from "node:path";
import { builtIn } from "../app/built-in.ts";
import type { Layout } from "../core/records.ts";
import { type LogOptions, type LogSummary, readLog } from "../wire/log/log.ts";
import { scratch } from "./virtual.ts";

/** Saves a file that lasts until the test ends. */
export function saved(content: string | Uint8Array, name = "log.csv"): string {
  return join(scratch({ [name]: content }), name);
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
