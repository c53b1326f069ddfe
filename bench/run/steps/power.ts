import * as z from "zod";
import { sleep } from "../../core/clock.ts";
import { choice, duration, mapping, shortFor } from "../../core/schema.ts";
import { select, selector } from "../rig/scene.ts";
import { defineStep } from "./step.ts";

const state = z.preprocess(
  (input) => (typeof input === "boolean" ? (input ? "on" : "off") : input),
  choice("power state", ["on", "off"]),
);

/** `power: on`, or `power: { state: on, boards: others, every: 1.5 s }` to switch boards one by one. */
export const power = defineStep({
  schema: shortFor("state", mapping({ state, boards: selector, every: duration.default(0) })),
  lacks({ boards }, scene) {
    const unswitched = select(scene, boards).find((board) => !board.power);
    return unswitched && `a power switch for the board ${unswitched.name}`;
  },
  seconds: ({ boards, every }, scene) => Math.max(0, select(scene, boards).length - 1) * Math.max(every, 0.1),
  leaves({ state, boards }, scene, setup) {
    for (const board of select(scene, boards)) setup.power.set(board, state === "on");
  },
  async run({ state, boards, every }, context) {
    const chosen = select(context, boards);
    for (const [index, group] of (every > 0 ? chosen.map((board) => [board]) : [chosen]).entries()) {
      if (index > 0) await sleep(context.wiring.clock, every, context.wiring.signal);
      await context.bench.power(group, state === "on");
    }
  },
});
