import { lineDevice } from "../device.ts";
import type { Twin } from "../world.ts";

/** A GS-232A or B. It reports a full turn as 0, and its rotator stops `shortDeg` before each target. */
export function gs232(model: "A" | "B", shortDeg = 0): Twin {
  const [width, azimuthLabel, elevationLabel] = model === "A" ? [4, "+", "+"] : [3, "AZ=", "  EL="];
  const digits = (degrees: number): string => String(Math.round(degrees)).padStart(width, "0");
  return {
    transport: "serial",
    create: ({ table }) =>
      lineDevice((line) => {
        const now = table.position();
        const azimuth = azimuthLabel + digits(Math.round(now.angleDeg) === 360 ? 0 : now.angleDeg);
        if (line === "C") return `${azimuth}\r\n`;
        if (line === "C2") return `${azimuth}${elevationLabel}${digits(now.tiltDeg)}\r\n`;
        const [, angle, tilt = now.tiltDeg] = /^M(\d{3})$/.exec(line) ?? /^W(\d{3}) (\d{3})$/.exec(line) ?? [];
        const angleDeg = Number(angle) - shortDeg * Math.sign(Number(angle) - now.angleDeg);
        if (line === "S" || line === "A") table.stop();
        else if (Number(angle) <= 450 && Number(tilt) <= 180) table.moveTo({ angleDeg, tiltDeg: Number(tilt) });
        else if (!/^X[1-4]$/.test(line)) return "?>\r\n";
        return undefined;
      }),
  };
}

export const gs232a: Twin = gs232("A");
export const gs232b: Twin = gs232("B");
