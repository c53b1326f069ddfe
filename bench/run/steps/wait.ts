import { sleep } from "../../core/clock.ts";
import { duration } from "../../core/schema.ts";
import { defineStep } from "./step.ts";

export const wait = defineStep({
  schema: duration,
  seconds: (delayS) => delayS,
  run: (delayS, { wiring }) => sleep(wiring.clock, delayS, wiring.signal),
});
