/**
 * What an instrument can do. A driver only sends and reads. The run compares each read-back with what it asked for,
 * waits for moves to end, keeps travel limits and applies the safe state, the same way for every driver.
 */

import type { Sample } from "../core/samples.ts";

export interface Supply {
  voltageV?: number | undefined;
  currentLimitA?: number | undefined;
}

export interface PowerSwitch {
  /** The longest that the output can lag behind its command. */
  readonly delayS: number;
  /** Does what must come before a `set` with these arguments, so that it is not timed as the board's. */
  ready?(channel?: number, on?: boolean, supply?: Supply): Promise<void>;
  /** Channels count from 1, whatever the device calls them. */
  set(channel: number, on: boolean, supply: Supply): Promise<void>;
  /** Absent when the device cannot report its state. */
  read?(channel: number): Promise<boolean>;
  /** In amperes. A rig with this has the meter named `current`. */
  current?(channel: number): Promise<number>;
  /** The smallest step of that reading. */
  readonly currentStepA?: number;
}

export interface Attenuator {
  readonly maxDb: number;
  readonly stepDb: number;
  /** True when `read` only repeats what was set. */
  readonly isBlind?: boolean;
  set(channel: number, db: number): Promise<void>;
  read(channel: number): Promise<number>;
}

export interface Position {
  readonly angleDeg: number;
  readonly tiltDeg: number;
}

export interface Turntable {
  /** The coarsest step that the device reports. */
  readonly resolutionDeg: number;
  /** Starts a move. It may return before the move ends. */
  move(to: Position): Promise<void>;
  read(): Promise<Position>;
  /** True when `read` only repeats where it was sent. */
  readonly isBlind?: boolean;
  /** Ends any motion, homing included. Unless it returns `"still"`, on the device's word, the run watches the position. */
  stop(): Promise<unknown>;
  /** Finds the home position, and returns once it is there. A run calls it if the rig says `home: true`. */
  home?(): Promise<void>;
  /** True when its angles do not depend on where its home is, so that the home may lie outside `travel`. */
  readonly isAbsolute?: boolean;
  /** A sentence that says how to make the home position its zero. */
  readonly zeroing?: string;
}

/** Which board a stimulus or a reading is for. Without one, it is for the whole bench. */
export interface Target {
  readonly board: string;
  /** The board's place in the rig file, from 1. */
  readonly channel: number;
}

/** Anything else that acts on a board: a shaker, a pulse source, an interferer. */
export interface Stimulus {
  set(name: string, value: string, target: Target | undefined): Promise<void>;
  read?(name: string, target: Target | undefined): Promise<string>;
}

/** Anything else that observes a board: a beeper input, a force plate. */
export interface Meter {
  /** Samples also say how fine each reading is, and which ones the meter lacks. */
  read(name: string, target: Target): Promise<number | readonly Sample[]>;
}

export interface Capabilities {
  power: PowerSwitch;
  attenuator: Attenuator;
  turntable: Turntable;
  stimulus: Stimulus;
  meter: Meter;
}

export type Capability = keyof Capabilities;
