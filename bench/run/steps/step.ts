import type * as z from "zod";
import type { RigBoard } from "../../config/rig.ts";
import type { Judge } from "../judge/judge.ts";
import type { Bench } from "../rig/bench.ts";
import type { Wiring } from "../rig/instruments.ts";
import type { Receiver } from "../rig/receiver.ts";
import type { Scene } from "../rig/scene.ts";
import type { Setup } from "../rig/setup.ts";

export interface StepContext extends Scene {
  readonly wiring: Wiring;
  readonly bench: Bench;
  readonly receivers: readonly Receiver[];
  readonly judge: Judge;
  /** The folder of the suite file. */
  readonly folder: string;
  /** The boards whose verdicts a recording must settle before it stops early. */
  readonly awaited: readonly RigBoard[];
}

export interface StepDefinition<Args = unknown> {
  readonly schema: z.ZodType<Args>;
  /** True when the step needs a person at the bench. */
  readonly attended?: boolean;
  /** Whether it makes a recording, in which a test's limits can be measured. */
  records?(args: Args): boolean;
  /** The boards that it needs switched on, besides those under test. */
  uses?(args: Args, scene: Scene): readonly RigBoard[];
  /** What the rig lacks for it, if anything. Throws an InputError for a mistake that no rig could mend. */
  lacks?(args: Args, scene: Scene, folder: string): string | undefined;
  /** The most time that it takes, as far as that is known beforehand. */
  seconds?(args: Args, scene: Scene): number;
  /** Notes the state that it leaves the instruments in. */
  leaves?(args: Args, scene: Scene, setup: Setup): void;
  run(args: Args, context: StepContext): Promise<void>;
}

export function defineStep<Args>(step: StepDefinition<Args>): StepDefinition<Args> {
  return step;
}
