import type { Command } from "commander";
import type { CheckFamily } from "../checks/check.ts";
import type { RecordKind } from "../core/records.ts";
import type { Driver } from "../instruments/driver.ts";
import type { Networks } from "../virtual/world.ts";

/** What a plugin's module exports by default. */
export interface Plugin {
  /** By the name that a rig gives under `driver`. */
  readonly drivers?: Readonly<Record<string, Driver>>;
  readonly checks?: readonly CheckFamily[];
  readonly kinds?: readonly RecordKind[];
  /** Virtual networks, by the name that a rig gives under `virtual.network`. */
  readonly networks?: Networks;
}

/** A plugin that comes with bsnbench may also add commands, and offer the station its default rig. */
export interface ShippedNetwork extends Plugin {
  commands?(): Promise<(root: Command) => void>;
  readonly demo?: { readonly rig: string };
}
