import { quantity } from "../../core/schema.ts";
import { defineStep, type StepDefinition } from "./step.ts";

/** A guess for the estimate of a run's length: a short move on a slow rotator. */
const MOVE_S = 3;

function turn(axis: "angle" | "tilt"): StepDefinition<number> {
  return defineStep({
    schema: quantity("deg"),
    lacks(degrees, { rig }) {
      const table = rig.instruments.find(({ offers }) => offers.includes("turntable"));
      const travel = table?.travel[axis];
      if (!travel) return axis === "tilt" ? "a turntable with a tilt axis" : "a turntable";
      if (degrees >= travel.min && degrees <= travel.max) return undefined;
      return `travel to ${degrees} deg: the ${axis} of ${table.name} is limited to ${travel.min} to ${travel.max} deg`;
    },
    seconds: () => MOVE_S,
    leaves(degrees, _, setup) {
      setup.position = { ...setup.position, [`${axis}Deg`]: degrees };
    },
    run: (degrees, { bench }) => bench.move({ [`${axis}Deg`]: degrees }),
  });
}

export const angle = turn("angle");
export const tilt = turn("tilt");
