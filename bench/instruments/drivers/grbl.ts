import { z } from "zod";
import { quantity } from "../../core/schema.ts";
import { tidy } from "../../core/units.ts";
import type { Position } from "../capabilities.ts";
import { defineDriver } from "../driver.ts";
import { matching } from "../link.ts";
import { MOVE_TIMEOUT_S, moveKeys } from "../settings.ts";

const [STATUS, HOLD, RESET] = [Buffer.from("?"), Buffer.from("!"), Buffer.of(0x18)];
const BANNER = matching(/Grbl \d[^\r\n]*[\r\n]/);
const BOOT_S = 2.5;
const POLL_S = 0.2;
const BRAKE_S = 3;

const CAUSES: Readonly<Record<string, string>> = {
  "error:5": "homing is disabled",
  "error:9": "it is locked by an alarm",
  "ALARM:1": "a limit switch was hit",
  "ALARM:2": "the move is beyond its soft limits",
  "ALARM:3": "it was reset while moving",
  "ALARM:9": "homing found no switch",
};

function axes(report: string, field: string): number[] | undefined {
  return new RegExp(`\\|${field}:(-?[\\d.]+),(-?[\\d.]+)[,|>]`).exec(report)?.slice(1).map(Number);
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
  async connect({ link, clock, timeoutS }, { tilt, home, speed, move_timeout = MOVE_TIMEOUT_S }) {
    const feed = Math.ceil(tidy(speed * 60));
    let offset: number[] | undefined;
    let hasAlarmed = false;

    /** The lines up to the one that is `wanted`. An alarm or a restart can come at any time, so nothing is dropped unread. */
    const call = async (command: string | Buffer, wanted: RegExp, waitS = timeoutS): Promise<string[]> => {
      await link.send(command, "keep");
      const [lines, untilS] = [[] as string[], clock.now() + waitS];
      for (;;) {
        const line = await link.line(waitS);
        const cause = CAUSES[line] ? ` (${CAUSES[line]})` : "";
        hasAlarmed ||= line.startsWith("ALARM:");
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
          'is in alarm, so its position is not known. Set "home: true", or turn it to zero and restart it.',
        );
      const machine = offset && axes(report, "MPos")?.map((value, axis) => tidy(value - (offset?.[axis] as number)));
      const [angleDeg, tiltDeg = 0] = axes(report, "WPos") ?? machine ?? [];
      if (angleDeg === undefined) throw link.unexpected(report);
      return { angleDeg, tiltDeg: tilt ? tiltDeg : 0 };
    };

    // Opening the port restarts most boards.
    if (!(await link.listen(BANNER, BOOT_S))) await reset();
    const version = (await order("$I")).find((line) => line.startsWith("[VER:"));
    if (home) await order("$H", move_timeout);
    await read();
    return {
      identity: version && `Grbl ${version.slice(5).replace(/:?\]$/, "")}`,
      turntable: {
        resolutionDeg: 0.001,
        read,
        move: async ({ angleDeg, tiltDeg }) =>
          void (await order(`G21 G90 G1 X${angleDeg.toFixed(3)}${tilt ? ` Y${tiltDeg.toFixed(3)}` : ""} F${feed}`)),
        // A reset discards the queued move, but would lose the position unless the table has braked first.
        async stop() {
          if (hasAlarmed) return;
          await link.send(HOLD, "keep");
          // A query that comes with the hold is answered first, with the state before it.
          await link.pause(POLL_S);
          const untilS = clock.now() + BRAKE_S;
          for (let report = await status(); !/^<(?:Idle|Alarm)/.test(report); report = await status()) {
            if (report.startsWith("<Hold:0")) return reset();
            if (clock.now() > untilS) throw link.error(`has not stopped after ${BRAKE_S} s: ${report}`);
            await link.pause(POLL_S);
          }
        },
      },
    };
  },
});
