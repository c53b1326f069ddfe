import type * as z from "zod";
import type { RigInstrument } from "../config/instrument.ts";
import type { Rig } from "../config/rig.ts";
import type { Clock } from "../core/clock.ts";
import type { Random } from "../core/random.ts";
import type { Air, RadioSettings } from "./air.ts";
import type { VirtualBoard } from "./board.ts";
import type { ChannelSettings } from "./channel.ts";
import type { Device } from "./device.ts";
import type { FaultSpec, FaultSpecs } from "./faults.ts";
import type { MasterClock } from "./master-clock.ts";
import type { Stimuli } from "./stimuli.ts";
import type { Table } from "./turntable.ts";

/** The physical side of a virtual rig. Its clock is true time. */
export interface World {
  readonly rig: Rig;
  readonly clock: Clock;
  readonly master: MasterClock;
  /** The size of each fault of the bench. */
  readonly faults: ReadonlyMap<string, number>;
  readonly random: Random;
  readonly boards: readonly VirtualBoard[];
  readonly air: Air;
  readonly table: Table;
  readonly stimuli: Stimuli;
}

/** A virtual instrument, which speaks the wire protocol of the driver of the same name. */
export interface Twin {
  /** How `sim` serves the device. */
  readonly transport: "serial" | "tcp";
  create(world: World, config: RigInstrument): Device;
}

/** The firmware of one kind of network. */
export interface Network<Shape extends z.ZodRawShape = z.ZodRawShape> {
  /** The network's own faults, beside the common ones. */
  readonly faults: FaultSpecs;
  readonly radio: RadioSettings;
  /** A rig's `virtual.channel` changes these. */
  readonly channel: ChannelSettings & { readonly distanceM: number };
  /** Good boards' crystals are spread evenly over plus and minus this. */
  readonly tolerancePpm: number;
  /** No good crystal is closer to the master's than this. */
  readonly leastPpm?: number;
  /** The network's keys under `virtual.with`. */
  readonly settings: Shape;
  /** Installs firmware on the boards, and returns a device for each receiver of the rig, in order. Each is serial unless it says. */
  build(
    world: World,
    settings: z.infer<z.ZodObject<Shape>>,
  ): readonly (Device & { readonly transport?: Twin["transport"] })[];
}

/** A fault that needs no help from the firmware, so that a board of any network can have it. */
export interface Fault extends FaultSpec {
  /** Called once for each board that has the fault, after its firmware is installed and before it has power. */
  apply(world: World, board: VirtualBoard, size: number): void;
}

/** What a virtual rig may name, beside the twins and the faults that every world has. */
export interface VirtualParts {
  /** Each network's firmware is loaded when a rig names it. */
  readonly networks: Readonly<Record<string, () => Promise<Network>>>;
  readonly twins: Readonly<Record<string, Twin>>;
  readonly faults: Readonly<Record<string, Fault>>;
}

export function defineNetwork<Shape extends z.ZodRawShape>(network: Network<Shape>): Network<Shape> {
  return network;
}

/** The boards on one channel of a power instrument. */
export function boardsOn({ boards }: World, instrument: RigInstrument, channel: number): VirtualBoard[] {
  return boards.filter(({ config: { power } }) => power?.instrument === instrument.name && power.channel === channel);
}

/** Sets one channel of an attenuator, in whichever radio paths the rig puts it. */
export function attenuate({ air, faults }: World, instrument: RigInstrument, channel: number, db: number): void {
  const trueDb = faults.get("stuck-attenuator") ?? db;
  for (const path of instrument.paths) if (path.channel === channel) air.propagation.attenuate(path, trueDb);
}
