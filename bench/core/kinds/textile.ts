import type { RecordKind } from "../records.ts";

export const textileKinds: readonly RecordKind[] = [];
