/** Moving, homing and stopping a turntable, the same for every driver. */
import type { Travel } from "../../config/instrument.ts";
import { sleep } from "../../core/clock.ts";
import { RigError } from "../../core/errors.ts";
import { tidy } from "../../core/units.ts";
import type { Position } from "../../instruments/capabilities.ts";
import type { Connected, Wiring } from "./instruments.ts";
import { heeding } from "./patience.ts";

const TOLERANCE_DEG = 0.5;
/** Two readings are of a table at rest if they differ by no more than this share of the tolerance. */
const STEADY_SHARE = 0.2;
/** A controller that counts whole degrees may stop one short. The default tolerance allows for one step of up to this. */
const SHORT_DEG = 1;
/** A table that stops this near its target more likely needs a wider tolerance than has met something. */
const NEAR_MISS_DEG = 5;
const POLL_S = 0.25;
/** A reading that a table could also give before it sets off, or on its way, counts once it has lasted this long. */
const DWELL_S = 1.5;
/** A table that reads the same for this long, away from its target, is stuck. */
const STUCK_S = 5;
/** A stopped table must read the same twice, this far apart, within `BRAKE_S`. */
const STILL_S = 0.5;
const BRAKE_S = 3;

type Timing = Pick<Wiring, "clock" | "signal">;

/** From one bearing to another by the shorter way, so 360 is no distance from 0. */
function turnBetween(fromDeg: number, toDeg: number): number {
  return toDeg - fromDeg - 360 * Math.round((toDeg - fromDeg) / 360);
}

function apart(a: Position, b: Position): number {
  return Math.max(Math.abs(turnBetween(a.angleDeg, b.angleDeg)), Math.abs(a.tiltDeg - b.tiltDeg));
}

function isSteady({ config }: Connected, a: Position, b: Position): boolean {
  return apart(a, b) <= (config.toleranceDeg ?? TOLERANCE_DEG) * STEADY_SHARE;
}

function show({ config }: Connected, { angleDeg, tiltDeg }: Position): string {
  return `${angleDeg} deg${config.travel.tilt ? `, tilt ${tiltDeg} deg` : ""}`;
}

/** Moves the axes that are given. The move ends when the position reads back at its target, and steady. */
export async function moveTo(
  table: Connected,
  axes: Partial<Position>,
  lastSentDeg: number | undefined,
  { clock, signal }: Timing,
): Promise<Position> {
  const turntable = table.use("turntable");
  const read = (): Promise<Position> => heeding(signal, () => turntable.read());
  const { toleranceDeg, moveTimeoutS, travel } = table.config;
  const exactDeg = Math.max(toleranceDeg ?? TOLERANCE_DEG, turntable.resolutionDeg / 2);
  const nearDeg = exactDeg + (toleranceDeg === undefined ? Math.min(turntable.resolutionDeg, SHORT_DEG) : 0);
  let last = await read();
  const target = { ...last, ...axes };
  const missOf = (position: Position): number =>
    apart(travel.tilt ? position : { ...position, tiltDeg: target.tiltDeg }, target);
  // Before a whole turn, the table already reads as its target.
  const isWholeTurn = missOf(last) <= nearDeg && Math.abs(target.angleDeg - (lastSentDeg ?? last.angleDeg)) > 180;
  await heeding(signal, () => turntable.move(target));
  // A driver whose move blocks keeps its own time-out, and a person has none.
  const startedAtS = clock.now();
  let movedAtS = startedAtS;
  for (;;) {
    const position = await read();
    const missDeg = missOf(position);
    if (!isSteady(table, position, last)) [last, movedAtS] = [position, clock.now()];
    else if ((missDeg <= exactDeg && !isWholeTurn) || (missDeg <= nearDeg && clock.now() - movedAtS >= DWELL_S)) {
      const turns = Math.round((target.angleDeg - position.angleDeg) / 360);
      return turns === 0 ? position : { ...position, angleDeg: tidy(position.angleDeg + 360 * turns) };
    }
    const isStuck = clock.now() - movedAtS > STUCK_S;
    if (isStuck || clock.now() - startedAtS > moveTimeoutS) {
      const how = isStuck ? "and stopped at" : `and after ${moveTimeoutS} s is at`;
      const advice =
        missDeg <= NEAR_MISS_DEG ? 'If that is near enough, widen its "tolerance".' : "Is something in its way?";
      throw new RigError(
        `${table.label} was sent to ${show(table, target)} ${how} ${show(table, position)}. ${advice}`,
      );
    }
    await sleep(clock, POLL_S, signal);
  }
}

/** `travel` bounds a table only if its angles count from its home, so the home must be its zero or lie within `travel`. */
export async function checkHome(table: Connected, signal: AbortSignal): Promise<void> {
  const turntable = table.use("turntable");
  const { travel, toleranceDeg = TOLERANCE_DEG } = table.config;
  const home = await heeding(signal, () => turntable.read());
  const fits = (degrees: number, range: Travel | undefined): boolean =>
    !range ||
    Math.abs(degrees) <= toleranceDeg ||
    (degrees >= range.min - toleranceDeg && degrees <= range.max + toleranceDeg);
  if (turntable.isAbsolute || (fits(home.angleDeg, travel.angle) && fits(home.tiltDeg, travel.tilt))) return;
  const advice = turntable.zeroing ?? 'Make the home position its zero, or correct "travel".';
  throw new RigError(`${table.label} is at ${show(table, home)} after homing, which is outside its travel. ${advice}`);
}

/** Watches a table that was told to stop, until it stands. */
export async function awaitRest(table: Connected, { clock, signal }: Timing): Promise<void> {
  const turntable = table.use("turntable");
  const untilS = clock.now() + BRAKE_S;
  for (let last = await turntable.read(); ; ) {
    await sleep(clock, STILL_S, signal);
    const position = await turntable.read();
    if (isSteady(table, position, last)) return;
    if (clock.now() >= untilS)
      throw new RigError(`${table.label} is still moving ${BRAKE_S} s after it was told to stop`);
    last = position;
  }
}
