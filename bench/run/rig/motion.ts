import { type Clock, sleep } from "../../core/clock.ts";
import { RigError } from "../../core/errors.ts";
import type { Position } from "../../instruments/capabilities.ts";
import type { Connected } from "./instruments.ts";

const POLL_S = 0.25;
/** A table that reads the same for this long, away from its target, is stuck. */
const STUCK_S = 5;

function apart(a: Position, b: Position): number {
  return Math.max(Math.abs(a.angleDeg - b.angleDeg), Math.abs(a.tiltDeg - b.tiltDeg));
}

/** Moves the axes that are given. The move ends when the position reads back at its target, and steady. */
export async function moveTo(
  table: Connected,
  axes: Partial<Position>,
  clock: Clock,
  signal: AbortSignal,
): Promise<Position> {
  const turntable = table.use("turntable");
  const { toleranceDeg, moveTimeoutS, travel } = table.config;
  let last = await turntable.read();
  const target = { ...last, ...axes };
  const isAt = (position: Position): boolean =>
    apart(travel.tilt ? position : { ...position, tiltDeg: target.tiltDeg }, target) <=
    Math.max(toleranceDeg, turntable.resolutionDeg / 2);
  await turntable.move(target);
  // A driver whose move blocks keeps its own time-out, and a person has none.
  const startedAtS = clock.now();
  let movedAtS = startedAtS;
  for (;;) {
    const position = await turntable.read();
    const isSteady = apart(position, last) <= toleranceDeg / 5;
    if (isAt(position) && isSteady) return position;
    if (!isSteady) [last, movedAtS] = [position, clock.now()];
    const isStuck = clock.now() - movedAtS > STUCK_S;
    if (isStuck || clock.now() - startedAtS > moveTimeoutS) {
      const show = ({ angleDeg, tiltDeg }: Position): string =>
        `${angleDeg} deg${travel.tilt ? `, tilt ${tiltDeg} deg` : ""}`;
      const how = isStuck ? "and stopped at" : `and after ${moveTimeoutS} s is at`;
      throw new RigError(
        `${table.label} was sent to ${show(target)} ${how} ${show(position)}. Is something in its way?`,
      );
    }
    await sleep(clock, POLL_S, signal);
  }
}
