import type { RecordKind } from "../records.ts";
import { accel, heartbeat, identity, join, packet, sync } from "./common.ts";
import { eodKinds } from "./eod.ts";
import { homeKinds } from "./home.ts";
import { ipanemaKinds } from "./ipanema.ts";
import { textileKinds } from "./textile.ts";

export type Kinds = Readonly<Record<string, RecordKind>>;

const common: readonly RecordKind[] = [packet, join, sync, accel, heartbeat, identity];

export const kinds: Kinds = Object.fromEntries(
  [...common, ...textileKinds, ...ipanemaKinds, ...homeKinds, ...eodKinds].map((kind) => [kind.name, kind]),
);
