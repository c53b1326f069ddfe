import type { RecordKind } from "../records.ts";

export const ipanemaKinds: readonly RecordKind[] = [];
