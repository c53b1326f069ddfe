/** Rig keys that several drivers take. */
import { quantity } from "../core/schema.ts";
import { tidy } from "../core/units.ts";

/** For an attenuator that cannot report its own range. */
export const rangeKeys = { max: quantity("dB", { above: 0 }), step: quantity("dB", { above: 0 }).default(1) };

/** The rig's own key for any turntable. A driver lists it when one of its replies takes as long as a move. */
export const moveKeys = { move_timeout: quantity("s", { above: 0 }).optional() };

export const MOVE_TIMEOUT_S = 180;

/** The setting nearest to `db` that an attenuator with this step has. */
export function nearestStep(db: number, stepDb: number): number {
  return tidy(Math.round(db / stepDb) * stepDb);
}

/** How long a device that may greet a new connection is given to finish, before its first command. */
export const GREETING_S = 0.3;

/** What may end a command, by its name in a rig. */
export const TERMINATORS = { none: "", lf: "\n", cr: "\r", crlf: "\r\n" };
