/** What moved between two runs, or between two firmware builds. */
import { entry, unique } from "../core/collections.ts";
import { InputError } from "../core/errors.ts";
import { nameText } from "../reports/words.ts";
import type { BoardResult, Measurement, Result } from "../run/result.ts";
import { type Difference, differenceOf, type Reading } from "./difference.ts";
import type { Subject } from "./subject.ts";

export interface Side {
  /** The mean, when there are several. Null when there is no value. */
  value: number | null;
  n: number;
  /** How many boards failed their limit, those with no value included. */
  failed: number;
}

export interface Change {
  suite: string;
  test: string;
  /** Null between builds, whose boards are taken together. */
  board: string | null;
  label: string;
  unit: string;
  has_limit: boolean;
  a: Side;
  b: Side;
  difference: number | null;
  uncertainty: number | null;
  method: Difference["method"] | null;
  /** `unknown`: the values differ, and nothing says how uncertain they are. `missing`: one side has no value. */
  status: "moved" | "steady" | "unknown" | "missing";
}

/** `history compare --json` prints this. */
export interface Comparison {
  kind: Subject["kind"];
  a: string;
  b: string;
  virtual: boolean;
  changes: Change[];
}

/** The chance that scatter alone makes any of a comparison's measurements seem to move. */
const RISK = 0.05;

interface Series {
  readonly names: Pick<Change, "suite" | "test" | "board" | "label" | "unit">;
  readonly sides: Record<"a" | "b", { board: string; measurement: Measurement }[]>;
}

/** Between runs a board is followed by its serial number, in case it moved to another place on the rig. */
function placeOf(board: BoardResult, [other]: readonly Result[]): string {
  const isInBoth = board.serial !== undefined && other?.boards.some(({ serial }) => serial === board.serial);
  return isInBoth ? `SN ${board.serial}` : board.name;
}

/** Boards with no serial number are taken as all different, unless there is only one run to go by. */
function unnamed({ name }: BoardResult, results: readonly Result[], runId: string | undefined): string {
  return results.length === 1 ? name : `${runId} ${name}`;
}

function seriesOf(subjects: Record<"a" | "b", Subject>): Series[] {
  const series = new Map<string, Series>();
  for (const side of ["a", "b"] as const) {
    const { kind, results } = subjects[side];
    for (const { run, boards, measurements } of results) {
      for (const measurement of measurements) {
        const board = boards.find(({ name }) => name === measurement.board);
        if (!board) continue;
        const { test, unit } = measurement;
        const place = kind === "run" ? placeOf(board, subjects[side === "a" ? "b" : "a"].results) : null;
        const names = { suite: run?.suite.name ?? "", test, board: place, label: nameText(measurement), unit };
        const key = JSON.stringify(kind === "run" ? { ...names, suite: "" } : names);
        entry(series, key, (): Series => ({ names, sides: { a: [], b: [] } })).sides[side].push({
          board: place ?? board.serial ?? unnamed(board, results, run?.id),
          measurement,
        });
      }
    }
  }
  return [...series.values()];
}

function changeOf({ names, sides }: Series, risk: number): Change {
  const readings = (side: "a" | "b"): Reading[] =>
    sides[side].flatMap(({ board, measurement: { value, interval } }) =>
      value === null ? [] : [{ board, value, interval }],
    );
  const own = { a: readings("a"), b: readings("b") };
  const found = own.a.length > 0 && own.b.length > 0 ? differenceOf(own.a, own.b, risk) : undefined;
  const sideOf = (side: "a" | "b"): Side => {
    const n = own[side].length;
    return {
      value: found?.[side] ?? (n > 0 ? own[side].reduce((total, { value }) => total + value, 0) / n : null),
      n,
      failed: sides[side].filter(({ measurement }) => measurement.verdict === "fail").length,
    };
  };
  return {
    ...names,
    has_limit: [...sides.a, ...sides.b].some(({ measurement }) => measurement.limit),
    a: sideOf("a"),
    b: sideOf("b"),
    difference: found ? found.b - found.a : null,
    uncertainty: found?.uncertainty ?? null,
    method: found?.method ?? null,
    status: found ? statusOf(found) : own.a.length + own.b.length > 0 ? "missing" : "steady",
  };
}

function statusOf({ a, b, uncertainty }: Difference): Change["status"] {
  // Means of equal values can differ in their last bits.
  if (Math.abs(b - a) <= Math.max(uncertainty ?? 0, 1e-12 * Math.abs(a))) return "steady";
  return uncertainty === null ? "unknown" : "moved";
}

export function compare(a: Subject, b: Subject): Comparison {
  if (a.kind !== b.kind) {
    throw new InputError(`${a.name} is a ${a.kind} and ${b.name} is a ${b.kind}: compare two runs, or two builds`);
  }
  const [virtual = false, ...others] = unique([...a.results, ...b.results].map((result) => result.virtual));
  if (others.length > 0) {
    const [simulated, real] = virtual ? [a, b] : [b, a];
    throw new InputError(`${simulated.name} is virtual and ${real.name} is real, and the two are never mixed`);
  }
  const series = seriesOf({ a, b });
  const shared = series.filter(({ sides }) => sides.a.length > 0 && sides.b.length > 0).length;
  if (shared === 0) throw new InputError(`${a.name} and ${b.name} have no board, test and measurement in common`);
  return { kind: a.kind, a: a.name, b: b.name, virtual, changes: series.map((one) => changeOf(one, RISK / shared)) };
}
