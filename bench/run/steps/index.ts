import { attenuation } from "./attenuation.ts";
import { exchange } from "./exchange.ts";
import { flash } from "./flash.ts";
import { power } from "./power.ts";
import { prompt } from "./prompt.ts";
import { record } from "./record.ts";
import { send } from "./send.ts";
import { set } from "./set.ts";
import type { StepDefinition } from "./step.ts";
import { angle, tilt } from "./turn.ts";
import { wait } from "./wait.ts";
import { waitFor } from "./wait-for.ts";

export const steps: Readonly<Record<string, StepDefinition>> = {
  power,
  attenuation,
  angle,
  tilt,
  set,
  send,
  wait,
  wait_for: waitFor,
  prompt,
  flash,
  record,
  exchange,
};

export function definitionOf({ name }: { name: string }): StepDefinition {
  return steps[name] as StepDefinition;
}

/** The step that takes one axis of a sweep to a value. */
export function stepForAxis(name: string, value: number | string): { name: string; args: unknown } {
  if (name === "angle" || name === "tilt") return { name, args: value };
  if (name === "attenuation") return { name, args: { to: value, boards: ["tested"] } };
  return { name: "set", args: { values: [[name, value]], boards: ["tested"] } };
}
