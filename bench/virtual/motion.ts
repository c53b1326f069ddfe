/** The `motion` stimulus: what each board truly feels, before its own accelerometer has a say. */
import { InputError, unknownName } from "../core/errors.ts";
import { parseQuantity } from "../core/units.ts";
import type { VirtualBoard } from "./board.ts";
import { Recording } from "./recording.ts";
import type { World } from "./world.ts";

/** In g. At rest it points at the ground: z is -1 upright, and x is +1 face down. */
export type Vector = readonly [x: number, y: number, z: number];

/** The acceleration of a board, this long after the motion was set. */
export type Movement = (elapsedS: number, board: VirtualBoard) => Vector;

const RADIANS = Math.PI / 180;
const JOLT = { afterS: 1, widthS: 0.08, peakG: 1.8 };
/** Which way a worn board faces, by its `location`. Any other faces forward. */
const FACING_DEG: Readonly<Record<string, number>> = { left: 90, back: 180, right: 270 };

const wave = (frequencyHz: number, t: number): number => Math.sin(2 * Math.PI * frequencyHz * t);

function fixed(...vector: Vector): Movement {
  return () => vector;
}

/** A movement of the torso, as a board on one side of it feels it. */
export function worn(torso: Movement): Movement {
  return (t, board) => {
    const [x, y, z] = torso(t, board);
    const angle = (FACING_DEG[board.config.location ?? ""] ?? 0) * RADIANS;
    return [x * Math.cos(angle) + y * Math.sin(angle), y * Math.cos(angle) - x * Math.sin(angle), z];
  };
}

/** A bounce at each step, with a harmonic for the heel strike, and a sway at each stride. */
export function gait(stepHz: number, bounceG: number): Movement {
  return worn((t) => [
    0.4 * bounceG * wave(stepHz, t + 0.1),
    0.3 * bounceG * wave(stepHz / 2, t),
    -1 + bounceG * (wave(stepHz, t) + 0.25 * wave(2 * stepHz, t)),
  ]);
}

const upright = fixed(0, 0, -1);

const MOVEMENTS: Readonly<Record<string, Movement>> = {
  still: upright,
  standing: worn((t) => [0.01 * wave(0.3, t), 0.01 * wave(0.2, t), -1]),
  walking: gait(2, 0.25),
  running: gait(3, 0.9),
  bending: worn(fixed(Math.sin(45 * RADIANS), 0, -Math.cos(45 * RADIANS))),
  lying: worn(fixed(-1, 0, 0)),
  "face-down": worn(fixed(1, 0, 0)),
  // Free fall for a third of each jump, and a push that makes the mean 1 g.
  jumping: (t) => [0, 0, -0.75 * Math.PI * Math.max(0, Math.sin(1.5 * Math.PI * (t % 1)))],
  climbing: worn((t) => [0.4 + 0.3 * wave(0.4, t), 0.3 * wave(0.2, t), -0.85 + 0.2 * wave(0.8, t)]),
  jolt: (t) => [0, 0, -1 + JOLT.peakG * Math.exp(-(((t - JOLT.afterS) / JOLT.widthS) ** 2))],
  "+x": fixed(1, 0, 0),
  "-x": fixed(-1, 0, 0),
  "+y": fixed(0, 1, 0),
  "-y": fixed(0, -1, 0),
  "+z": fixed(0, 0, 1),
  "-z": upright,
};

/** A shaker: `sine 2 Hz 0.2 g`, along z unless an axis follows. `xyz` is the diagonal between all three. */
function shaker(written: string): Movement {
  const [, frequency, amplitude, axis = "z"] = /^sine\s+(.+?Hz)\s+(.+?)(?:\s+([xyz]|xyz))?$/.exec(written) ?? [];
  if (!frequency || !amplitude) throw new InputError(`write a shaker as "sine 2 Hz 0.2 g", and not "${written}"`);
  const [frequencyHz, amplitudeG] = [parseQuantity(frequency, "Hz"), parseQuantity(amplitude, "g")];
  const shareOf = (name: string): number => Number(axis.includes(name)) / Math.sqrt(axis.length);
  const [x, y, z] = [shareOf("x"), shareOf("y"), shareOf("z")];
  return (t) => {
    const g = amplitudeG * wave(frequencyHz, t);
    return [x * g, y * g, z * g - 1];
  };
}

function played(recording: Recording): Movement {
  return (t) => [recording.value("x", t) ?? 0, recording.value("y", t) ?? 0, recording.value("z", t) ?? -1];
}

interface Setting {
  readonly name: string;
  readonly sinceS: number;
  readonly movement: Movement;
  readonly recording?: Recording | undefined;
}

const AT_REST: Setting = { name: "still", sinceS: 0, movement: upright };

/**
 * Make one for a world. `own` adds a network's motions, or replaces common ones. `columns` are the columns of a played
 * recording that the network reads, besides the acceleration.
 */
export class Motion {
  readonly #world: World;
  readonly #settings = new Map<VirtualBoard, Setting>();

  constructor(world: World, own: Readonly<Record<string, Movement>> = {}, columns: readonly string[] = []) {
    this.#world = world;
    const named = new Map(Object.entries({ ...MOVEMENTS, ...own }));
    world.stimuli.on("motion", (name, boards) => {
      const recording = name.startsWith("play:") ? new Recording(name.slice("play:".length), columns) : undefined;
      const movement = recording ? played(recording) : /^sine\b/.test(name) ? shaker(name) : named.get(name);
      if (!movement) throw new InputError(unknownName("motion", name, [...named.keys(), "sine", "play:FILE"]));
      for (const board of boards) this.#settings.set(board, { name, sinceS: world.clock.now(), movement, recording });
    });
  }

  /** The motion as it was written, and the true time at which it was set. */
  current(board: VirtualBoard): Pick<Setting, "name" | "sinceS"> {
    return this.#settings.get(board) ?? AT_REST;
  }

  /** The turntable's present tilt is included: 90° takes an upright board face down. */
  acceleration(board: VirtualBoard, atS = this.#world.clock.now()): Vector {
    const { movement, sinceS } = this.#settings.get(board) ?? AT_REST;
    const vector = movement(atS - sinceS, board);
    const tilt = this.#world.table.position().tiltDeg * RADIANS;
    if (tilt === 0) return vector;
    const [x, y, z] = vector;
    return [x * Math.cos(tilt) - z * Math.sin(tilt), y, z * Math.cos(tilt) + x * Math.sin(tilt)];
  }

  /** Another column of the recording that the board plays, if there is one. */
  column(board: VirtualBoard, name: string, atS = this.#world.clock.now()): number | undefined {
    const { recording, sinceS } = this.#settings.get(board) ?? AT_REST;
    return recording?.value(name, atS - sinceS);
  }
}
