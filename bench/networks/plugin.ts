import type { CheckFamily } from "../checks/check.ts";
import type { RecordKind } from "../core/records.ts";
import type { Driver } from "../instruments/driver.ts";
import type { Fault, Network, Twin } from "../virtual/world.ts";

/** What a plugin's module exports by default. */
export interface Plugin {
  /** By the name that a rig gives under `driver`. */
  readonly drivers?: Readonly<Record<string, Driver>>;
  readonly checks?: readonly CheckFamily[];
  readonly kinds?: readonly RecordKind[];
  /** Virtual networks, by the name that a rig gives under `virtual.network`. A function loads one when it is needed. */
  readonly networks?: Readonly<Record<string, Network | (() => Promise<Network>)>>;
  /** Virtual instruments, each by the name of the plugin's driver that it answers. */
  readonly twins?: Readonly<Record<string, Twin>>;
  /** Faults for the boards of any virtual network. A network lists the faults of its own firmware itself. */
  readonly faults?: Readonly<Record<string, Fault>>;
  /** The path of each selftest table from the plugin's folder, by the name that `bsnbench selftest` takes. */
  readonly selftests?: Readonly<Record<string, string>>;
}
