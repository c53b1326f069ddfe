import type { RecordKind } from "../records.ts";

export const eodKinds: readonly RecordKind[] = [];
