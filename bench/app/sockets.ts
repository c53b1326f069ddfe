/** Which boards sit in a rig's sockets for one run. */
import type { Rig } from "../config/rig.ts";
import type { Tagging } from "../config/tags.ts";
import { InputError, pick } from "../core/errors.ts";

export interface Loading extends Tagging {
  /** By board name. */
  readonly serials?: Readonly<Record<string, string>> | undefined;
  /** The names of the rig's boards whose sockets hold nothing in this run. */
  readonly empty?: readonly string[] | undefined;
}

/** The rig with its boards' serial numbers. */
export function withSerials(rig: Rig, { serials = {}, empty = [], boardTags = {} }: Loading): Rig {
  const byName = Object.fromEntries(rig.boards.map((board) => [board.name, board]));
  for (const name of [...Object.keys(serials), ...Object.keys(boardTags), ...empty]) pick("board", name, byName);
  for (const [name, serial] of Object.entries(serials)) {
    if (serial.trim() === "") throw new InputError(`the serial number of ${name} is blank`);
    if (empty.includes(name)) throw new InputError(`${name} is left empty, so it takes no serial number`);
  }
  return {
    ...rig,
    boards: rig.boards.map((board) => ({ ...board, serial: (serials[board.name] ?? board.serial)?.trim() })),
  };
}

/** The rig less its empty sockets, and less the receivers that hear only those. The other boards keep their channels. */
export function withoutEmpty(rig: Rig, empty: readonly string[] = []): Rig {
  if (empty.length === 0) return rig;
  const boards = rig.boards.filter(({ name }) => !empty.includes(name));
  if (boards.every(({ reference }) => reference)) throw new InputError("every socket is empty, so no board is tested");
  const receivers = rig.receivers
    .map((receiver) => ({ ...receiver, boards: receiver.boards.filter((name) => !empty.includes(name)) }))
    .filter((receiver) => receiver.boards.length > 0);
  return { ...rig, boards, receivers };
}
