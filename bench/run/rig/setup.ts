import type { RadioPath } from "../../config/instrument.ts";
import type { RigBoard } from "../../config/rig.ts";
import type { Position } from "../../instruments/capabilities.ts";

/** What a suite has asked of the instruments so far. It is enough to put the bench back, part-way through a suite. */
export class Setup {
  readonly power = new Map<RigBoard, boolean>();
  readonly attenuation = new Map<RadioPath, number | "max">();
  position: Partial<Position> = {};
  /** The last setting of each stimulus for each set of boards, oldest first. */
  readonly stimuli = new Map<string, { name: string; value: string; boards: readonly RigBoard[] }>();

  stimulate(name: string, value: string, boards: readonly RigBoard[]): void {
    const key = JSON.stringify([name, boards.map((board) => board.name)]);
    this.stimuli.delete(key);
    this.stimuli.set(key, { name, value, boards });
  }
}
