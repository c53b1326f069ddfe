import type { RigBoard } from "../config/rig.ts";
import type { Search, Test } from "../config/suite.ts";
import { countPoints, pointAt } from "../config/sweep.ts";
import type { Point } from "../core/events.ts";
import type { RoundJudge } from "./judge/round.ts";

export interface NextPoint {
  readonly point: Point;
  /** The boards that this point is for. */
  readonly awaited: readonly RigBoard[];
}

/**
 * Bisects for each board, and takes the widest bracket first. Every board hears every level, so boards that are alike
 * share the work.
 */
function nextLevel(
  { levelsDb }: Search,
  boards: readonly RigBoard[],
  probes: RoundJudge["probes"],
): NextPoint | undefined {
  const brackets = boards.map((board) => {
    const holds = levelsDb.map((db) => probes.get(db)?.get(board.name)?.holds);
    const breaks = holds.includes(false) ? holds.indexOf(false) : levelsDb.length;
    return { board, low: holds.slice(0, breaks).lastIndexOf(true), high: breaks };
  });
  const at = (index: number, awaited: readonly RigBoard[]): NextPoint => ({
    point: { attenuation: levelsDb[index] as number },
    awaited,
  });
  const [widest] = brackets.toSorted((a, b) => b.high - b.low - (a.high - a.low));
  if (widest && widest.high - widest.low > 1) {
    const middle = (widest.low + widest.high) >> 1;
    return at(
      middle,
      brackets.filter(({ low, high }) => low < middle && middle < high).map(({ board }) => board),
    );
  }
  // An edge whose outcome is open bounds nothing, so the search steps outwards until a level is sure.
  for (const { board, low, high } of brackets) {
    const outcomeAt = (index: number): string | undefined =>
      probes.get(levelsDb[index] ?? Number.NaN)?.get(board.name)?.outcome;
    for (const [edge, direction] of [
      [low, -1],
      [high, 1],
    ] as const) {
      let index = edge;
      while (outcomeAt(index) === "inconclusive") index += direction;
      if (index in levelsDb && outcomeAt(index) === undefined) return at(index, [board]);
    }
  }
  return undefined;
}

/** The point to take next, from what has been judged so far, so that a resumed run goes on where it stopped. */
export function nextPoint(test: Test, boards: readonly RigBoard[], judged: RoundJudge): NextPoint | undefined {
  if (test.search) return nextLevel(test.search, boards, judged.probes);
  const index = judged.finishedPoints;
  return index < countPoints(test.sweep) ? { point: pointAt(test.sweep, index), awaited: boards } : undefined;
}
