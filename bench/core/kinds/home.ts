import type { RecordKind } from "../records.ts";

export const homeKinds: readonly RecordKind[] = [];
