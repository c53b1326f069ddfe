/** What the bench's extra equipment does to the nodes: a wearer, an interferer, a rail, and sensor stimuli. */
import type { RadioPath } from "../../../config/instrument.ts";
import { every } from "../../../core/clock.ts";
import { pick } from "../../../core/errors.ts";
import { parseQuantity } from "../../../core/units.ts";
import type { VirtualBoard } from "../../../virtual/board.ts";
import { Motion } from "../../../virtual/motion.ts";
import type { World } from "../../../virtual/world.ts";
import { FRAME_S } from "./protocol.ts";
import { type Footfall, footfall, treadmillMovements } from "./walker.ts";

export const AXES = ["x", "y", "z"] as const;
const OFF = "off";
const BODY_WEIGHT_N = 700;
/** A played recording is taken to be in newtons, and this much fills the insole's converter. */
const FULL_LOAD_N = 2000;
/** What a body takes from the link, chosen to give the mean levels of the paper's Table 3. */
const BODY_LOSS_DB: Readonly<Record<string, number>> = { wrist: 8.6, thigh: 9.2, chest: 2.8, insole: 14.1 };
const SHADOWING_DB = { resting: 8, moving: 10 };

export class Surroundings {
  readonly motion: Motion;
  readonly #world: World;
  readonly #imposed = new Map<string, Map<VirtualBoard, number | undefined>>();
  readonly #axes = new Map<VirtualBoard, number>();

  constructor(world: World) {
    const { air, stimuli } = world;
    this.#world = world;
    this.motion = new Motion(world, treadmillMovements, ["force"]);
    stimuli.on("interferer", (value) => {
      air.noiseDbm = value === OFF ? Number.NEGATIVE_INFINITY : parseQuantity(value, "dBm");
    });
    stimuli.meter("force_plate", (board) => this.foot(board, world.clock.now()).plate * BODY_WEIGHT_N);
    for (const [name, unit] of Object.entries({ centrifuge: "g", spin: "deg/s", pressure: "Pa" })) {
      const values = new Map<VirtualBoard, number | undefined>();
      this.#imposed.set(name, values);
      stimuli.on(name, (value, boards) => {
        for (const board of boards) values.set(board, value === OFF ? undefined : parseQuantity(value, unit));
      });
    }
    stimuli.on("axis", (value, boards) => {
      for (const board of boards) this.#axes.set(board, pick("axis", value, { x: 0, y: 1, z: 2 }));
    });
    this.#addDistance();
    this.#addWearer();
  }

  /** What a centrifuge, a rate table or a pressure chamber holds a board at, if it is on. */
  imposed(name: "centrifuge" | "spin" | "pressure", board: VirtualBoard): number | undefined {
    return this.#imposed.get(name)?.get(board);
  }

  /** Which of a board's axes the centrifuge and the rate table act on, counted from 0. */
  axisOf(board: VirtualBoard): number {
    return this.#axes.get(board) ?? AXES.indexOf("z");
  }

  foot(board: VirtualBoard, atS: number): Footfall {
    const playedN = this.motion.column(board, "force", atS);
    if (playedN !== undefined) {
      return { sensors: new Array(4).fill(playedN / FULL_LOAD_N), plate: playedN / BODY_WEIGHT_N };
    }
    const { name, sinceS } = this.motion.current(board);
    return footfall(name, atS - sinceS) ?? { sensors: [0, 0, 0, 0], plate: 0 };
  }

  /** A way to put further loss between each board and the master. */
  #extraLoss(): (board: VirtualBoard, db: number) => void {
    const { air, boards } = this.#world;
    const pathOf = ({ config }: VirtualBoard): RadioPath => ({
      instrument: "",
      channel: 0,
      boards: [config.name],
      cuts: "base",
      lossDb: 0,
    });
    const paths = new Map(boards.map((board) => [board, pathOf(board)]));
    return (board, db) => air.propagation.attenuate(paths.get(board) as RadioPath, db);
  }

  #addDistance(): void {
    const lose = this.#extraLoss();
    this.#world.stimuli.on("distance", (value, boards) => {
      for (const board of boards) lose(board, 20 * Math.log10(parseQuantity(value, "m") / board.distanceM));
    });
  }

  #addWearer(): void {
    const { clock, random, stimuli } = this.#world;
    const lose = this.#extraLoss();
    const shadows = random.fork("wearer");
    const stops = new Map<VirtualBoard, () => void>();
    const shade = (board: VirtualBoard): void => {
      const isResting = ["still", "standing"].includes(this.motion.current(board).name);
      const meanDb = BODY_LOSS_DB[board.config.location ?? ""] ?? 7;
      lose(board, meanDb + shadows.normal(isResting ? SHADOWING_DB.resting : SHADOWING_DB.moving));
    };
    stimuli.on("worn", (value, boards) => {
      const isWorn = pick("setting of worn", value, { on: true, off: false });
      for (const board of boards) {
        stops.get(board)?.();
        lose(board, 0);
        if (isWorn)
          stops.set(
            board,
            every(clock, FRAME_S, () => shade(board)),
          );
      }
    });
  }
}
