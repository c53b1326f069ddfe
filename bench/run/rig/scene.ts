import type * as z from "zod";
import type { RadioPath } from "../../config/instrument.ts";
import type { Rig, RigBoard } from "../../config/rig.ts";
import type { Test } from "../../config/suite.ts";
import { pick } from "../../core/errors.ts";
import type { Cut } from "../../core/events.ts";
import { oneOrMore, text } from "../../core/schema.ts";

/** The boards that one round of a test deals with. */
export interface Scene {
  readonly rig: Rig;
  /** The boards that the round judges. */
  readonly tested: readonly RigBoard[];
  /** The boards that the round may switch on: the whole rig, less any that a retest leaves out. */
  readonly present: readonly RigBoard[];
}

/** The known-good board at the other end of each exchange. */
export function partnerIn(rig: Rig): RigBoard | undefined {
  return rig.boards.find(({ reference }) => reference);
}

function testedBy({ boards, steps }: Test, rig: Rig): readonly RigBoard[] {
  // In an exchange the partner is an instrument. Judged too, it would fail along with every bad board.
  const partner = steps.some(({ name }) => name === "exchange") ? partnerIn(rig) : undefined;
  const all = rig.boards.filter((board) => board !== partner);
  if (boards === undefined) return all;
  if ("first" in boards) return all.slice(0, boards.first);
  if ("location" in boards) return all.filter(({ location }) => location === boards.location);
  return boards.flatMap((name) => all.filter((board) => board.name === name));
}

/** One scene for all of a test's boards or, with `each`, one for each of them. */
export function scenesOf(test: Test, rig: Rig): Scene[] {
  const boards = testedBy(test, rig);
  return (test.each ? boards.map((board) => [board]) : [boards]).map((tested) => ({
    rig,
    tested,
    present: rig.boards,
  }));
}

/** A step's `boards`: names from the rig, or one of the words in `select`. */
export const selector: z.ZodType<string[]> = oneOrMore(text).default(["tested"]);

export function select({ rig, tested, present }: Scene, words: readonly string[]): RigBoard[] {
  const groups: Record<string, readonly RigBoard[]> = {
    tested,
    all: present,
    others: present.filter((board) => !tested.includes(board)),
    first: tested.slice(0, 1),
    rest: tested.slice(1),
    ...Object.fromEntries(rig.boards.map((board) => [board.name, present.includes(board) ? [board] : []])),
  };
  return [...new Set(words.flatMap((word) => pick("board", word, groups)))];
}

/** The attenuator channels that act on these boards. Unless told which, a path to the base comes before an isolating one. */
export function pathsOf(rig: Rig, boards: readonly RigBoard[], cuts?: Cut): (RadioPath | undefined)[] {
  const paths = rig.instruments.flatMap((instrument) => instrument.paths);
  const find = (board: string, kind: Cut): RadioPath | undefined =>
    paths.find((path) => path.cuts === kind && path.boards.includes(board));
  return [...new Set(boards.map(({ name }) => (cuts ? find(name, cuts) : (find(name, "base") ?? find(name, "all")))))];
}
