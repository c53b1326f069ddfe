/** An open port is not a ready receiver: it may be starting, and may still hold what the last board sent. */
import type { RigReceiver } from "../../config/rig.ts";
import { sleep } from "../../core/clock.ts";
import type { Link } from "../../instruments/link.ts";
import type { Heard } from "../judge/reception.ts";
import { heartbeatAllowedS, missedHeartbeat } from "./health.ts";
import type { Wiring } from "./instruments.ts";
import { retrying, USUAL_STARTUP_S } from "./patience.ts";

const LOOK_S = 0.02;
/** A port is drained once no stale record has come for this long. */
const QUIET_S = 0.5;
/** A board on a neighbouring bench never falls quiet, so draining ends after this long. */
const MAX_DRAIN_S = 3;

export interface Opened {
  readonly config: RigReceiver;
  readonly link: Link;
  readonly heard: Heard;
  readonly wiring: Pick<Wiring, "clock" | "signal">;
}

/** Whether `holds` came true within the time. */
async function within(forS: number, holds: () => boolean, { clock, signal }: Opened["wiring"]): Promise<boolean> {
  for (const untilS = clock.now() + forS; !holds(); await sleep(clock, LOOK_S, signal))
    if (clock.now() >= untilS) return false;
  return true;
}

/** Sends the profile's `start`, once the rig's `startup` is over or a heartbeat has come, and again if it is not answered. */
export async function setUp({ config, link, heard, wiring }: Opened): Promise<void> {
  const { port, profile, settings } = config;
  const untilS = wiring.clock.now() + (port.startup ?? USUAL_STARTUP_S);
  const before = heard.heartbeats;
  await within(port.startup ?? 0, () => heard.heartbeats > before, wiring);
  await retrying(async () => profile.start?.(link, settings), { ...wiring, untilS, isHopeless: () => link.isLost });
  link.ignoreReplies();
}

/** Waits until the port has been quiet, apart from heartbeats and boards that have power. */
export async function awaitQuiet({ config, heard, wiring }: Opened): Promise<void> {
  const quietS = QUIET_S + config.latencyS;
  const staleCount = (): number => (heard.stale ?? 0) + heard.unmatched;
  let [count, atS] = [staleCount(), wiring.clock.now()];
  const isQuiet = (): boolean => {
    if (staleCount() !== count) [count, atS] = [staleCount(), wiring.clock.now()];
    return wiring.clock.now() - atS >= quietS;
  };
  await within(Math.max(MAX_DRAIN_S, quietS), isQuiet, wiring);
}

/** Waits for a heartbeat or a fresh record, if the profile promises a heartbeat. Throws if none comes. */
export async function awaitLife(opened: Opened): Promise<void> {
  const { config, link, heard, wiring } = opened;
  const { profile, latencyS, port, settings } = config;
  if (profile.heartbeatS === undefined) return;
  const fresh = (): number => heard.records - (heard.stale ?? 0);
  const before = fresh();
  const isAlive = (): boolean => fresh() > before;
  const allowedS = heartbeatAllowedS(config);
  if (await within(profile.heartbeatS + latencyS, isAlive, wiring)) return;
  const restS = allowedS + (port.startup === undefined ? USUAL_STARTUP_S : 0);
  // The receiver was still starting, so it missed its `start`. Its heartbeat may wait for that, or may come first.
  if (profile.start) {
    await within(restS - allowedS, isAlive, wiring);
    await profile.start(link, settings);
    link.ignoreReplies();
  }
  if (!(await within(profile.start ? allowedS : restS, isAlive, wiring)))
    throw link.error(`${missedHeartbeat(restS)} If it is slow to start, give it a longer "startup".`);
}
