import { commonChecks } from "../checks/index.ts";
import { type Catalog, measurementsOf } from "../config/catalog.ts";
import { InputError, pick } from "../core/errors.ts";
import { commonKinds } from "../core/kinds.ts";
import { drivers } from "../instruments/drivers/index.ts";
import * as listed from "../networks/index.ts";
import type { Plugin, ShippedNetwork } from "../networks/plugin.ts";
import { steps } from "../run/steps/index.ts";
import type { Networks } from "../virtual/world.ts";

/** What files may name, and what a virtual rig may be built from. */
export interface FullCatalog extends Catalog {
  readonly networks: Networks;
}

/** A plugin only adds. If it could replace `link.per`, one name would mean two things in a lab's history. */
export function extend(catalog: FullCatalog, plugin: Plugin): FullCatalog {
  const { drivers = {}, checks = [], kinds = [], networks = {} } = plugin;
  const allChecks = [...catalog.checks, ...checks];
  const names = {
    driver: [...Object.keys(catalog.drivers), ...Object.keys(drivers)],
    network: [...Object.keys(catalog.networks), ...Object.keys(networks)],
    check: allChecks.map(({ name }) => name),
    measurement: [measurementsOf(catalog.checks), ...checks.map((one) => one.measurements)].flatMap(Object.keys),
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
    networks: { ...catalog.networks, ...networks },
  };
}

const engine: FullCatalog = {
  kinds: commonKinds,
  drivers,
  checks: commonChecks,
  steps,
  networks: { console: async () => (await import("../virtual/console.ts")).consoleNetwork },
};

export const shippedNetworks: readonly ShippedNetwork[] = Object.values(listed);

/** The shipped networks go in the same way as a lab's plugins. */
export const builtIn: FullCatalog = shippedNetworks.reduce(extend, engine);
