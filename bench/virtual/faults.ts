import { InputError, pick } from "../core/errors.ts";
import { parseDecimal, parseQuantity } from "../core/units.ts";

/** A way in which a virtual board or bench can be bad. It changes what the hardware does, and the checks cannot see it. */
export interface FaultSpec {
  readonly does: string;
  /** For a fault with a size: its unit, and the size when none is given. */
  readonly unit?: string;
  readonly size?: number;
  /** The smallest size that it takes, when that is not 0. */
  readonly least?: number;
}

export type FaultSpecs = Readonly<Record<string, FaultSpec>>;

const SLOWEST_PPM = -900_000;

/** Faults of the hardware that every network's boards share. A network may list one again, to give it another size. */
export const commonFaults: FaultSpecs = {
  dead: { does: "never starts" },
  dies: { does: "stops for good this long after power-on", unit: "s", size: 8 },
  hangs: { does: "freezes for this long after each 4 s of work, and leaves no gap in its counter", unit: "s", size: 8 },
  reboots: { does: "a watchdog resets it this long after each start", unit: "s", size: 5, least: 0.01 },
  "stuck-counter": { does: "its packet counter sticks this long after power-on", unit: "s", size: 3 },
  oscillator: { does: "its clock runs this fast", unit: "ppm", size: 46_446, least: SLOWEST_PPM },
  wander: { does: "its clock's rate swings by this much, every 20 minutes", unit: "ppm", size: 20 },
  lossy: { does: "this share of its transmissions is damaged", unit: "%", size: 10 },
  "weak-transmitter": { does: "transmits this much weaker", unit: "dB", size: 35 },
  insensitive: { does: "needs this much more signal to hear", unit: "dB", size: 25 },
  "antenna-null": { does: "its antenna has a null this deep", unit: "dB", size: 25 },
  leaky: { does: "draws this much more current", unit: "mA", size: 5 },
};

/** Faults of the bench, which are written `rig=KIND`. */
export const rigFaults: FaultSpecs = {
  "deaf-receiver": { does: "the receivers hear no board, and still send their heartbeats and beacons" },
  "master-clock": {
    does: "the receivers' clock, or a counter's, runs this fast",
    unit: "ppm",
    size: 3000,
    least: SLOWEST_PPM,
  },
  "stuck-attenuator": { does: "the attenuators stay at this level, and read back what was set", unit: "dB", size: 0 },
};

/** Reads `KIND` or `KIND:SIZE`. A bare size is in the fault's own unit. */
export function parseFault(written: string, specs: FaultSpecs): [kind: string, size: number] {
  const [kind = "", size] = written.split(/:(.*)/).map((part) => part.trim());
  const spec = pick("fault", kind, specs);
  if (size === undefined) return [kind, spec.size ?? 1];
  if (spec.size === undefined) throw new InputError(`the fault "${kind}" has no size`);
  const value = parseDecimal(size) ?? parseQuantity(size, spec.unit ?? "");
  const lowest = spec.least ?? commonFaults[kind]?.least ?? 0;
  if (value < lowest) throw new InputError(`the size of "${kind}" is at least ${lowest} ${spec.unit ?? ""}`);
  return [kind, value];
}
