import { resolve } from "node:path";
import { commonChecks } from "../checks/index.ts";
import { type Catalog, measurementsOf } from "../config/catalog.ts";
import { mapValues } from "../core/collections.ts";
import { InputError, pick } from "../core/errors.ts";
import { commonKinds } from "../core/kinds.ts";
import { packageRoot } from "../core/shipped.ts";
import * as listed from "../networks/index.ts";
import type { Plugin } from "../networks/plugin.ts";
import type { ShippedNetwork } from "../networks/shipped.ts";
import { commonFaults } from "../virtual/faults.ts";
import type { VirtualParts } from "../virtual/world.ts";

/** What files may name, what a virtual rig may be built from, and the selftests. */
export interface FullCatalog extends Catalog, VirtualParts {
  /** The path of each selftest's table. */
  readonly selftests: Readonly<Record<string, string>>;
  /** The real path of each lab's plugin that is in this catalog. */
  readonly pluginPaths: readonly string[];
}

/**
 * Adds a plugin whose paths start from `folder`. A plugin only adds: if it could replace `link.per`, one name would mean
 * two things in a lab's history.
 */
export function extend(catalog: FullCatalog, plugin: Plugin, folder: string): FullCatalog {
  const { drivers = {}, checks = [], kinds = [], networks = {}, twins = {}, faults = {}, selftests = {} } = plugin;
  const allChecks = [...catalog.checks, ...checks];
  const keysOf = (...tables: object[]): string[] => tables.flatMap(Object.keys);
  const names = {
    driver: keysOf(catalog.drivers, drivers),
    network: keysOf(catalog.networks, networks),
    fault: keysOf(commonFaults, catalog.faults, faults),
    selftest: keysOf(catalog.selftests, selftests),
    check: allChecks.map(({ name }) => name),
    measurement: keysOf(measurementsOf(catalog.checks), ...checks.map((one) => one.measurements)),
    "record kind": [...Object.keys(catalog.kinds), ...kinds.map(({ name }) => name)],
  };
  for (const [what, all] of Object.entries(names)) {
    const repeated = all.find((name, index) => all.indexOf(name) < index);
    if (repeated !== undefined) throw new InputError(`there is already a ${what} named "${repeated}"`);
  }
  const allKinds = { ...catalog.kinds, ...Object.fromEntries(kinds.map((kind) => [kind.name, kind])) };
  for (const kind of checks.flatMap((family) => family.kinds)) pick("record kind", kind, allKinds);
  return {
    ...catalog,
    drivers: { ...catalog.drivers, ...drivers },
    checks: allChecks,
    kinds: allKinds,
    networks: {
      ...catalog.networks,
      ...mapValues(networks, (network) => (typeof network === "function" ? network : async () => network)),
    },
    twins: { ...catalog.twins, ...twins },
    faults: { ...catalog.faults, ...faults },
    selftests: { ...catalog.selftests, ...mapValues(selftests, (path) => resolve(folder, path)) },
  };
}

const engine: FullCatalog = {
  kinds: commonKinds,
  drivers: {},
  checks: commonChecks,
  steps: {},
  networks: {
    console: async () => (await import("../virtual/console.ts")).consoleNetwork,
    crystal: async () => (await import("../virtual/crystal.ts")).crystalNetwork,
    radio: async () => (await import("../virtual/radio/network.ts")).radioNetwork,
  },
  twins: {},
  faults: {},
  selftests: {},
  pluginPaths: [],
};

export const shippedNetworks: readonly ShippedNetwork[] = Object.values(listed);

/**
 * All that judging a log needs. The shipped networks go in the same way as a lab's plugins. `built-in.ts` adds the
 * drivers and the steps, so a command that touches no bench does not wait for them to load.
 */
export const forLogs: FullCatalog = shippedNetworks.reduce(
  (catalog, network) => extend(catalog, network, packageRoot),
  engine,
);
