import * as z from "zod";
import type { Position } from "../capabilities.ts";
import { type Driver, defineDriver } from "../driver.ts";
import { matching } from "../replies.ts";

const GAP_S = 0.05;
/** The error reply may have no line end. */
const REPLY = matching(/^\s*(\?>|\S[^\r\n]*(?=[\r\n]))/);

/** Yaesu's two controllers differ only in how they print a position. They turn by whole degrees. */
function gs232(model: string, format: RegExp): Driver {
  return defineDriver({
    description: `Yaesu ${model} rotator controller`,
    settings: { tilt: z.boolean().default(false) },
    provides: ({ tilt }) => (tilt ? ["turntable", "tilt"] : ["turntable"]),
    line: { baud: 9600, terminator: "\r" },
    async connect({ link }, { tilt }) {
      const digits = (degrees: number): string => {
        // Adding 360 would reach the same bearing the long way round, and wind the cable up.
        if (degrees < 0) throw link.error(`has no negative angles, and ${degrees} deg was asked for`);
        return String(Math.round(degrees)).padStart(3, "0");
      };
      const read = async (): Promise<Position> => {
        await link.send("C2");
        const [, reply = ""] = await link.receive(REPLY);
        const [, azimuth, elevation] = format.exec(reply.trim()) ?? [];
        if (azimuth === undefined || (tilt && elevation === undefined)) throw link.unexpected(reply);
        return { angleDeg: Number(azimuth), tiltDeg: tilt ? Number(elevation) : 0 };
      };
      const order = async (command: string): Promise<void> => {
        await link.send(command);
        const [, complaint] = (await link.listen(REPLY, GAP_S)) ?? [];
        if (complaint) throw link.unexpected(complaint);
      };
      await read();
      return {
        turntable: {
          resolutionDeg: 1,
          read,
          move: async ({ angleDeg, tiltDeg }) =>
            order(tilt ? `W${digits(angleDeg)} ${digits(tiltDeg)}` : `M${digits(angleDeg)}`),
          async stop() {
            await order("S");
            // "S" has no reply, so only a query shows that the controller is listening.
            await read();
          },
        },
      };
    },
  });
}

export const gs232a = gs232("GS-232A", /^\+(\d{4})(?:\+(\d{4}))?$/);
export const gs232b = gs232("GS-232B", /^AZ=(\d{3})(?: *EL=(\d{3}))?$/);
