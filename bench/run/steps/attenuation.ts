import * as z from "zod";
import { InputError } from "../../core/errors.ts";
import { checked, choice, mapping, shortFor } from "../../core/schema.ts";
import { parseQuantity } from "../../core/units.ts";
import { pathsOf, select, selector } from "../rig/scene.ts";
import { defineStep } from "./step.ts";

const level = z.union([z.string(), z.number()]).transform(
  checked((input): number | "max" => {
    const db = input === "max" ? input : parseQuantity(input, "dB");
    if (db !== "max" && db < 0) throw new InputError("attenuation cannot be negative");
    return db;
  }),
);

/** `attenuation: 20 dB`, or `attenuation: { to: max, boards: first, cuts: all }`. */
export const attenuation = defineStep({
  schema: shortFor(
    "to",
    mapping({ to: level, boards: selector, cuts: choice("kind of path", ["base", "all"]).optional() }),
  ),
  lacks({ to, boards, cuts }, scene) {
    if (to !== "max" && to < 0) throw new InputError("attenuation cannot be negative");
    const chosen = select(scene, boards);
    const names = chosen.map(({ name }) => name);
    const paths = pathsOf(scene.rig, chosen, cuts);
    const kind = cuts === undefined ? "an attenuator" : `an attenuator path with "cuts: ${cuts}"`;
    if (paths.includes(undefined)) return `${kind} for ${names.join(", ")}`;
    const bystander = scene.tested.find(
      ({ name }) => !names.includes(name) && paths.some((path) => path?.boards.includes(name)),
    );
    return bystander && `${kind} for ${names.join(", ")} that leaves ${bystander.name} alone`;
  },
  leaves({ to, boards, cuts }, scene, setup) {
    for (const path of pathsOf(scene.rig, select(scene, boards), cuts)) if (path) setup.attenuation.set(path, to);
  },
  async run({ to, boards, cuts }, context) {
    for (const path of pathsOf(context.rig, select(context, boards), cuts))
      if (path) await context.bench.attenuate(path, to);
  },
});
