import * as z from "zod";
import { RigError } from "../../core/errors.ts";
import { quantity } from "../../core/schema.ts";
import { tidy } from "../../core/units.ts";
import type { Position } from "../capabilities.ts";
import { defineDriver } from "../driver.ts";
import { matching } from "../replies.ts";
import { MOVE_TIMEOUT_S, moveKeys } from "../settings.ts";

const [STATUS, HOLD, RESET] = [Buffer.from("?"), Buffer.from("!"), Buffer.of(0x18)];
const BANNER = matching(/Grbl \d[^\r\n]*[\r\n]/);
const REPORT_OR_BANNER = matching(/<\w[^\r\n]*>|Grbl \d[^\r\n]*[\r\n]/);
const MOVING = /^<(?:Run|Jog|Hold:1|Door:[23])/;
const BOOT_S = 2.5;
const POLL_S = 0.2;
const BRAKE_S = 3;
/** A controller that gives no report in this time is starting, homing or halted by a limit. */
const SILENT_S = 1;

const ZEROING =
  'Set $23=1 to home at the low end and $130 to the length of the axis, then send $H and "G10 L20 P1 X0" once, to set the work offset.';

const CAUSES: Readonly<Record<string, string>> = {
  "error:5": "homing is disabled",
  "error:9": "it is locked by an alarm",
  "ALARM:1": "a limit switch was hit",
  "ALARM:2": "the move is beyond its soft limits",
  "ALARM:3": "it was reset while moving",
  "ALARM:9": "homing found no switch. The stock build homes Z first, so a table needs one that homes only its own axes",
};

function axes(report: string, field: string): number[] | undefined {
  return new RegExp(`\\|${field}:(-?[\\d.]+),(-?[\\d.]+)[,|>]`).exec(report)?.slice(1).map(Number);
}

interface Reach {
  readonly min: number;
  readonly max: number;
}

/** Machine positions are negative, unless the build makes the home its origin. `$23` has a bit for each axis that homes at its low end. */
function reachOf(homed: number, axis: number, settings: readonly string[]): Reach {
  const mask = settings.find((line) => line.startsWith("$23="))?.slice(4);
  const max = homed < 0 ? 0 : Number.POSITIVE_INFINITY;
  if (mask === undefined) return { min: Number.NEGATIVE_INFINITY, max };
  return (Number.parseInt(mask, 10) >> axis) & 1 ? { min: homed, max } : { min: Number.NEGATIVE_INFINITY, max: homed };
}

/** GRBL 1.1 has no rotary axis, so X is the angle and Y the tilt, with 1 mm for 1 degree, in work coordinates. */
export const grbl = defineDriver({
  description: "GRBL 1.1 stepper controller",
  settings: {
    tilt: z.boolean().default(false),
    home: z.boolean().default(false),
    speed: quantity("deg/s", { above: 0 }).default(15),
    ...moveKeys,
  },
  provides: ({ tilt }) => (tilt ? ["turntable", "tilt"] : ["turntable"]),
  line: { baud: 115200, terminator: "\n" },
  async connect({ link, clock, timeoutS }, { tilt, speed, move_timeout = MOVE_TIMEOUT_S }) {
    const feed = Math.ceil(tidy(speed * 60));
    let offset: number[] | undefined;
    let isHoming = false;
    /** The machine positions of each axis that lie on the near side of its switch. Homing finds them. */
    let reach: Reach[] = [];

    /** The lines up to the one that is `wanted`. An alarm or a restart can come at any time, so nothing is dropped unread. */
    const call = async (command: string | Buffer, wanted: RegExp, waitS = timeoutS): Promise<string[]> => {
      await link.send(command, "keep");
      const [lines, untilS] = [[] as string[], clock.now() + waitS];
      for (;;) {
        const line = await link.line(waitS);
        const cause = CAUSES[line] ? ` (${CAUSES[line]})` : "";
        if (line.startsWith("ALARM:")) throw link.error(`raised ${line}${cause}`);
        if (line.startsWith("Grbl ")) throw link.error("has restarted, so its position is lost. Is its supply steady?");
        if (line.startsWith("error:") || clock.now() > untilS) throw link.unexpected(`${line}${cause}`);
        lines.push(line);
        if (wanted.test(line)) return lines;
      }
    };
    const order = (command: string, waitS?: number): Promise<string[]> => call(command, /^ok$/, waitS);
    const status = async (): Promise<string> => {
      const report = (await call(STATUS, /^<.*>$/)).at(-1) as string;
      // Only some reports carry the offset. The first after a reset does.
      offset = axes(report, "WCO") ?? offset;
      return report;
    };
    const reset = async (): Promise<void> => {
      await link.send(RESET);
      await link.receive(BANNER, Math.max(BOOT_S, timeoutS));
    };
    const read = async (): Promise<Position> => {
      const report = await status();
      if (report.startsWith("<Alarm"))
        throw link.error(
          'is in alarm, so its position is not known. Set "home: true". With no home switch, set $22=0, since $22=1 locks every start; then turn it to zero and restart it.',
        );
      const machine = offset && axes(report, "MPos")?.map((value, axis) => tidy(value - (offset?.[axis] as number)));
      const [angleDeg, tiltDeg = 0] = axes(report, "WPos") ?? machine ?? [];
      if (angleDeg === undefined) throw link.unexpected(report);
      return { angleDeg, tiltDeg: tilt ? tiltDeg : 0 };
    };

    /** Holds the feed, and waits until the table has braked. Returns the last report or banner, or "" for silence. */
    const brake = async (): Promise<string> => {
      await link.send(HOLD, "keep");
      const untilS = clock.now() + BRAKE_S;
      for (;;) {
        // A query that comes with the hold is answered first, with the state before it.
        await link.pause(POLL_S);
        await link.send(STATUS);
        const [report = ""] = (await link.listen(REPORT_OR_BANNER, SILENT_S)) ?? [];
        offset = axes(report, "WCO") ?? offset;
        if (!MOVING.test(report)) return report;
        if (clock.now() > untilS) throw link.error(`has not stopped after ${BRAKE_S} s: ${report}`);
      }
    };

    // Opening the port restarts most boards. One that does not greet may be in mid-move, where a reset loses the position.
    if (!(await link.listen(BANNER, POLL_S))) {
      await brake();
      await reset();
      // A board that was still starting greets twice.
      await link.pause(POLL_S);
      await link.listen(BANNER, 0);
    }
    const version = (await order("$I")).find((line) => line.startsWith("[VER:"));
    return {
      identity: version && `Grbl ${version.slice(5).replace(/:?\]$/, "")}`,
      turntable: {
        resolutionDeg: 0.001,
        zeroing: ZEROING,
        read,
        async home() {
          isHoming = true;
          await order("$H", move_timeout);
          isHoming = false;
          const report = await status();
          const homed =
            axes(report, "MPos") ?? axes(report, "WPos")?.map((at, axis) => tidy(at + (offset?.[axis] ?? 0)));
          // Not every controller that speaks this protocol lists its settings.
          const settings = await order("$$").catch((error) => (error instanceof RigError ? [] : Promise.reject(error)));
          reach = (homed ?? []).slice(0, tilt ? 2 : 1).map((at, axis) => reachOf(at, axis, settings));
        },
        async move({ angleDeg, tiltDeg }) {
          for (const [axis, { min, max }] of reach.entries()) {
            const degrees = axis === 0 ? angleDeg : tiltDeg;
            const machine = tidy(degrees + (offset?.[axis] ?? 0));
            if (machine >= min && machine <= max) continue;
            const where = `machine position ${machine} of ${"XY"[axis]}, beyond its home switch or the end of the axis`;
            throw link.error(`was not sent to ${degrees} deg, which is ${where}. ${ZEROING}`);
          }
          await order(`G21 G90 G1 X${angleDeg.toFixed(3)}${tilt ? ` Y${tiltDeg.toFixed(3)}` : ""} F${feed}`);
        },
        // Only a reset ends homing. It also discards a queued move, but loses the position unless the table has braked.
        async stop() {
          if (isHoming || !/^<(?:Idle|Alarm)/.test(await brake())) await reset();
          isHoming = false;
          return "still";
        },
      },
    };
  },
});
