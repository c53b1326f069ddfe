import type * as z from "zod";
import type { Clock } from "../core/clock.ts";
import type { SerialSettings } from "../ports/port.ts";
import type { Capabilities, Capability } from "./capabilities.ts";
import type { Link } from "./link.ts";

/** A person at the bench. */
export interface Operator {
  /** Shows a message, and resolves with the answer: "" for a plain confirmation. */
  ask(message: string, signal: AbortSignal): Promise<string>;
}

export interface Instrument extends Partial<Capabilities> {
  /** What the device says that it is. Absent when it cannot say. */
  readonly identity?: string | undefined;
}

export interface DriverContext {
  /** The rig's name for the instrument. */
  readonly name: string;
  /** The folder of the rig file. */
  readonly folder: string;
  readonly clock: Clock;
  /** How long the rig allows for a reply. */
  readonly timeoutS: number;
  /** Fires when the run is stopped. Read it at each use: the safe state gets a new one. */
  readonly signal: AbortSignal;
  readonly operator: Operator;
  /** The conversation on the instrument's port. Only a driver with `line` has one. */
  readonly link: Link;
  /** Journals what a driver with no link sends and gets. */
  trace?(direction: "rx" | "tx", bytes: Buffer): void;
}

/** What a driver offers with given settings, known without touching the device. `current` is a supply's ammeter. */
export type Offer = Capability | "current" | "tilt";

export interface Driver<Shape extends z.ZodRawShape = z.ZodRawShape> {
  readonly description: string;
  /** The driver's own keys in a rig file. */
  readonly settings: Shape;
  provides(settings: z.infer<z.ZodObject<Shape>>): readonly Offer[];
  /** Present when the device is on a port: its usual line settings, and what ends a command. */
  readonly line?: SerialSettings & { readonly terminator: string };
  /** The angles that a positioner can turn to, in degrees, when they are not 0 to 360. A rig's `travel` replaces them. */
  readonly travel?: { readonly min: number; readonly max: number };
  /** Whether it asks a person to do the work. */
  readonly attended?: boolean;
  /** `connect` must not move or switch anything. It is tried again if it fails while the device may still be starting. */
  connect(context: DriverContext, settings: z.infer<z.ZodObject<Shape>>): Promise<Instrument>;
}

export function defineDriver<Shape extends z.ZodRawShape>(driver: Driver<Shape>): Driver<Shape> {
  return driver;
}
