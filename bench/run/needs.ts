/** Holds a test against a rig, to find beforehand what could not work. */
import { dirname } from "node:path";
import { BenchState } from "../checks/bench-state.ts";
import { sourceName } from "../checks/reading/reading.ts";
import { inUnit, type Limit } from "../config/limits.ts";
import { type Measuring, specOf } from "../config/measuring.ts";
import type { Rig, RigBoard } from "../config/rig.ts";
import type { Step, Suite, Test } from "../config/suite.ts";
import { unique } from "../core/collections.ts";
import { InputError, located, unknownName } from "../core/errors.ts";
import { meterFor } from "./rig/meters.ts";
import { scenesOf } from "./rig/scene.ts";
import { definitionOf, stepForAxis } from "./steps/index.ts";
import type { RecordArgs } from "./steps/record.ts";

/** The test's steps, and a step for each end of each axis that it sweeps. */
function everyStep(test: Test): Step[] {
  const search = test.search
    ? [{ name: "attenuation", values: test.search.levelsDb, where: test.where("search") }]
    : [];
  const sweeping = [...test.sweep, ...search].flatMap(({ name, values, where }) => {
    const sorted = values.toSorted((a, b) => Number(a) - Number(b));
    return unique([sorted[0], sorted.at(-1)]).map((value) => ({
      ...stepForAxis(name, value as number | string),
      where,
    }));
  });
  return [...sweeping, ...test.steps];
}

export function recordingsOf(test: Test): RecordArgs[] {
  return test.steps.filter((step) => step.name === "record").map((step) => step.args as RecordArgs);
}

/** Throws if a reading's limit does not fit its source. `meter` is the one that the test reads, if it does. */
function lackOfReading(name: string, limit: Limit, meter: string | undefined, rig: Rig, tested: readonly RigBoard[]) {
  const source = sourceName(name) as string;
  const layouts = rig.receivers.flatMap(({ profile }) => profile.layouts);
  const units = meter
    ? tested.map((board) => meterFor(rig, meter, board)?.meter.unit)
    : layouts.filter(({ fields }) => fields.includes(source)).map((layout) => layout.units?.[source]);
  for (const unit of units) {
    if (unit !== undefined) inUnit(limit, name, unit);
    else if (limit.text === undefined || name !== `reading.${source}`)
      throw new InputError(
        `${source} is text, so the only limits on it are "equals" and "matches", on reading.${source}`,
      );
  }
  if (units.length > 0) return undefined;
  if (tested.some((board) => meterFor(rig, source, board)))
    throw new InputError(`${name} needs "read: ${source}" in a record step`);
  const known = unique([
    ...rig.instruments.flatMap(({ meters }) => meters),
    ...layouts.flatMap(({ fields }) => fields),
  ]);
  return `a meter or a profile's field named "${source}"${known.length > 0 ? ` (it has ${known.join(", ")})` : ""}`;
}

/** What the rig lacks for a test, and where the suite asks for it. */
export function lackOf(
  test: Test,
  suite: Suite,
  rig: Rig,
  attended: boolean,
): { where: string; what: string } | undefined {
  const stranger =
    Array.isArray(test.boards) && test.boards.find((name) => !rig.boards.some((board) => board.name === name));
  if (stranger && !test.optional) {
    throw new InputError(
      `${test.where("boards")}  ${unknownName(
        "board",
        stranger,
        rig.boards.map(({ name }) => name),
      )}`,
    );
  }
  if (stranger) return { where: test.where("boards"), what: `a board named ${stranger}` };
  const scenes = scenesOf(test, rig);
  if (test.boards && "location" in test.boards && !scenes[0]?.tested.length) {
    return { where: test.where("boards"), what: `a board with "location: ${test.boards.location}"` };
  }
  for (const [what, has] of Object.entries({ boards: rig.boards.length, receivers: rig.receivers.length })) {
    const needed = test.needs[what as keyof Test["needs"]] ?? 0;
    if (has < needed) return { where: test.where("needs", what), what: `${needed} ${what}` };
  }
  for (const step of everyStep(test)) {
    const definition = definitionOf(step);
    if (definition.attended && !attended) return { where: step.where, what: "an operator at a terminal" };
    for (const scene of scenes) {
      const what = located(step.where, () => definition.lacks?.(step.args, scene, dirname(suite.source.path)));
      if (what) return { where: step.where, what };
    }
  }
  const layouts = rig.receivers.flatMap(({ profile }) => profile.layouts);
  for (const [name, limit] of Object.entries({ ...test.limits, ...test.search?.limits })) {
    const measuring = test.measuring.find(({ family }) => name in family.measurements) as Measuring;
    const { needs: [kind, ...fields] = [], or = [], meter, isOfSource } = specOf(name, measuring, layouts);
    const where = test.where("expect", name);
    if (isOfSource) {
      const tested = scenes.flatMap((scene) => scene.tested);
      const what = located(where, () => lackOfReading(name, limit, meter, rig, tested));
      if (what) return { where, what };
    }
    if (meter && !recordingsOf(test).some(({ read }) => read.includes(meter))) {
      throw new InputError(`${where}  ${name} needs "read: ${meter}" in a record step`);
    }
    if (
      kind &&
      !layouts.some(
        (layout) => [kind, ...or].includes(layout.kind) && fields.every((field) => layout.fields.includes(field)),
      )
    ) {
      return {
        where,
        what: `a profile with ${kind} records${fields.length > 0 ? ` that hold ${fields.join(" and ")}` : ""}, for ${name}`,
      };
    }
  }
  return undefined;
}

/** A check that refuses its settings should do so now. */
export function tryChecks(test: Test, rig: Rig): void {
  const layouts = rig.receivers.flatMap(({ profile }) => profile.layouts);
  for (const { family, settings } of test.measuring) {
    const context = { live: true, latencyS: 0, layouts, boards: rig.boards, bench: new BenchState(), settings };
    located(test.where("with", family.name), () => family.start(context));
  }
}
