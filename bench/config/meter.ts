import * as z from "zod";
import type { Path, YamlFile } from "../core/document.ts";
import { InputError, pick } from "../core/errors.ts";
import { mapping, quantity } from "../core/schema.ts";
import { factor } from "../core/units.ts";
import { type MeterError, meterKeys, parseMeterError } from "../instruments/meters.ts";

export interface RigMeter {
  readonly name: string;
  /** "" for a plain number. */
  readonly unit: string;
  /** How much too high it is known to read. */
  readonly offset: MeterError | undefined;
  /** How far out it may still be. */
  readonly accuracy: MeterError | undefined;
  /** The step of its readings, where the rig says. Otherwise their digits tell. */
  readonly resolution: number | undefined;
  /** The boards that it is wired to. Undefined when it can be asked about any. */
  readonly boards: readonly string[] | undefined;
}

export const meterSchema = mapping(meterKeys);

/** The units in which these meters read, unless the rig says otherwise. The checks depend on their dimension. */
export const USUAL_UNITS: ReadonlyMap<string, string> = new Map([
  ["current", "A"],
  ["frequency", "Hz"],
]);

export function readMeter(
  file: YamlFile,
  path: Path,
  name: string,
  written: z.infer<typeof meterSchema>,
  boards: Readonly<Record<string, unknown>>,
): RigMeter {
  const usual = USUAL_UNITS.get(name);
  const { unit = usual ?? "" } = written;
  if (usual) file.at([...path, "unit"], () => factor(unit, usual));
  for (const board of written.boards ?? []) file.at([...path, "boards"], () => pick("board", board, boards));
  const error = (key: "offset" | "accuracy"): MeterError | undefined =>
    file.at([...path, key], () => {
      const said = written[key];
      const found = said === undefined ? undefined : parseMeterError(said, unit);
      if (found && key === "accuracy" && Math.min(found.share, found.fixed) < 0)
        throw new InputError("an accuracy cannot be negative");
      if (found && Math.abs(found.share) >= 1) throw new InputError("this is the whole of the reading, or more");
      return found;
    });
  const resolution = file.read(z.optional(quantity(unit, { above: 0 })), [...path, "resolution"], written.resolution);
  return { name, unit, offset: error("offset"), accuracy: error("accuracy"), resolution, boards: written.boards };
}

/** Whether a meter has this name, and can read this board. */
export function reads(meter: RigMeter, name: string, board: string): boolean {
  return meter.name === name && (meter.boards?.includes(board) ?? true);
}
