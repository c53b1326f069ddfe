import * as z from "zod";
import type { Rig } from "../config/rig.ts";
import { InputError, pick } from "../core/errors.ts";
import { Random } from "../core/random.ts";
import { integer, mapping, oneOrMore, quantity, text } from "../core/schema.ts";
import { parseQuantity } from "../core/units.ts";
import { VirtualClock } from "../core/virtual-clock.ts";
import { Air } from "./air.ts";
import { VirtualBoard } from "./board.ts";
import { Propagation } from "./channel.ts";
import type { Device } from "./device.ts";
import { commonFaults, type FaultSpecs, parseFault, rigFaults } from "./faults.ts";
import { masterClock } from "./master-clock.ts";
import { Stimuli } from "./stimuli.ts";
import { Table } from "./turntable.ts";
import { twins } from "./twins/index.ts";
import type { Twin, VirtualParts, World } from "./world.ts";

const distance = quantity("m", { above: 0 }).optional();

export const virtualSchema = mapping({
  network: z.string(),
  seed: integer({ min: 0 }).default(1),
  channel: mapping({
    distance,
    fixed_loss: quantity("dB").optional(),
    fading: quantity("dB", { min: 0 }).optional(),
    loss: quantity("%", { min: 0, max: 50 }).optional(),
    burst: quantity("", { min: 1 }).optional(),
  }).default({}),
  boards: z
    .record(z.string(), mapping({ faults: oneOrMore(text).optional(), drift: quantity("ppm").optional(), distance }))
    .default({}),
  with: z.record(z.string(), z.unknown()).default({}),
});

export interface Variation {
  readonly seed?: number | undefined;
  /** Each is `BOARD=KIND` or `BOARD=KIND:SIZE`, with `rig` as the board for a fault of the bench. */
  readonly faults?: readonly string[] | undefined;
}

/** A world, with the far end of each of its rig's ports. */
export interface Simulation {
  readonly world: World;
  readonly clock: VirtualClock;
  readonly seed: number;
  readonly devices: ReadonlyMap<string, { readonly device: Device; readonly transport: Twin["transport"] }>;
}

/** What `--fault` calls the bench. A board may have the same name, and then the kind of fault tells them apart. */
const RIG = "rig";

/** Each fault with its board, which is undefined for a fault of the bench. */
function injected(
  faults: readonly string[],
  boards: Readonly<Record<string, unknown>>,
  specs: FaultSpecs,
): [board: string | undefined, fault: [string, number]][] {
  return faults.map((written) => {
    const [board = "", fault] = written.split(/=(.*)/);
    if (!fault) throw new InputError(`--fault ${written}: write it as BOARD=KIND or BOARD=KIND:SIZE`);
    pick("board", board, { ...boards, [RIG]: true });
    if (board !== RIG) return [board, parseFault(fault, specs)];
    const ofBoard = RIG in boards ? specs : {};
    const parsed = parseFault(fault, { ...rigFaults, ...ofBoard });
    return [parsed[0] in ofBoard ? board : undefined, parsed];
  });
}

/** Builds the world that a rig's `virtual` section describes. */
export async function buildWorld(rig: Rig, parts: VirtualParts, variation: Variation): Promise<Simulation> {
  const { file } = rig;
  const written = file.read(virtualSchema, ["virtual"]);
  const network = await file.at(["virtual", "network"], () => pick("network", written.network, parts.networks))();
  const specs = { ...commonFaults, ...parts.faults, ...network.faults };
  const byName = Object.fromEntries(rig.boards.map((board) => [board.name, board]));
  for (const name of Object.keys(written.boards))
    file.at(["virtual", "boards", name], () => pick("board", name, byName), "key");
  const added = injected(variation.faults ?? [], byName, specs);
  const seed = variation.seed ?? written.seed;
  const clock = new VirtualClock();
  const random = new Random(seed);
  const { channel } = written;

  const boards = rig.boards.map((config) => {
    const { name } = config;
    if (!/^\d+$/.test(config.node)) throw file.error(["boards", name, "id"], "a virtual board's id is a whole number");
    const own = written.boards[name] ?? {};
    const listed = (own.faults ?? []).map((fault) =>
      file.at(["virtual", "boards", name, "faults"], () => parseFault(fault, specs)),
    );
    const faults = new Map([...listed, ...added.flatMap(([board, fault]) => (board === name ? [fault] : []))]);
    const spread = random.fork(`crystal ${name}`).between(-1, 1);
    const { tolerancePpm, leastPpm = 0 } = network;
    const driftPpm = own.drift ?? Math.sign(spread) * leastPpm + spread * (tolerancePpm - leastPpm);
    const distanceM = own.distance ?? channel.distance ?? network.channel.distanceM;
    return new VirtualBoard({ config, clock, random: random.fork(`board ${name}`), faults, driftPpm, distanceM });
  });
  const table = new Table(clock);
  const propagation = new Propagation({
    ...network.channel,
    fixedLossDb: channel.fixed_loss ?? network.channel.fixedLossDb,
    fadingDb: channel.fading ?? network.channel.fadingDb,
    loss: channel.loss === undefined ? network.channel.loss : channel.loss / 100,
    burst: channel.burst ?? network.channel.burst,
  });
  propagation.angleDeg = () => table.position().angleDeg;
  const air = new Air(clock, random.fork("air"), propagation, network.radio);
  const faults = new Map(added.flatMap(([board, fault]) => (board === undefined ? [fault] : [])));
  if (faults.has("stuck-attenuator") && rig.instruments.every(({ paths }) => paths.length === 0))
    throw new InputError("--fault rig=stuck-attenuator: this rig has no attenuator");
  air.areReceiversDeaf = faults.has("deaf-receiver");
  const master = masterClock(clock, faults.get("master-clock") ?? 0);
  const world: World = { rig, clock, master, faults, random, boards, air, table, stimuli: new Stimuli() };

  const settings = file.read(mapping(network.settings), ["virtual", "with"], written.with);
  const receivers = file.at(["virtual"], () => network.build(world, settings));
  // A network that has a temperature of its own may also have its own words for it.
  if (!world.stimuli.has("temperature"))
    world.stimuli.on("temperature", (value, warmed) => {
      for (const board of warmed) board.warm(parseQuantity(value, "degC"));
    });
  for (const [name, fault] of Object.entries(parts.faults))
    for (const board of boards)
      if (board.has(name) && specs[name] === fault) fault.apply(world, board, board.fault(name));
  const devices = new Map<string, { device: Device; transport: Twin["transport"] }>();
  for (const [index, { name }] of rig.receivers.entries()) {
    const device = receivers[index];
    if (!device)
      throw file.error(
        ["receivers", name],
        `the ${written.network} network has only ${receivers.length} receiver`,
        "key",
      );
    devices.set(name, { device, transport: device.transport ?? "serial" });
  }
  for (const config of rig.instruments.filter(({ port }) => port)) {
    const twin = { ...twins, ...parts.twins }[config.driverName];
    if (!twin)
      throw file.error(
        ["instruments", config.name, "driver"],
        `the driver "${config.driverName}" has no virtual instrument. A plugin gives one under "twins".`,
      );
    devices.set(config.name, { device: twin.create(world, config), transport: twin.transport });
  }
  for (const board of boards) if (!board.config.power) board.power(true);
  return { world, clock, seed, devices };
}
