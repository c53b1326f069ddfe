import type { Command } from "commander";
import type { Plugin } from "./plugin.ts";

/**
 * A plugin that comes with bsnbench, whose paths start from the package's folder. It may also add models to
 * `bsnbench train`, each as a command, and offer the station its default rig.
 */
export interface ShippedNetwork extends Plugin {
  models?(): Promise<(train: Command) => void>;
  readonly demo?: { readonly rig: string };
}
