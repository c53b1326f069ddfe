import { lineDevice } from "../device.ts";
import type { Twin } from "../world.ts";

function gs232(width: number, azimuthLabel: string, elevationLabel: string): Twin {
  const digits = (degrees: number): string => String(Math.round(degrees)).padStart(width, "0");
  return {
    transport: "serial",
    create: ({ table }) =>
      lineDevice((line) => {
        const now = table.position();
        const azimuth = azimuthLabel + digits(now.angleDeg);
        if (line === "C") return `${azimuth}\r\n`;
        if (line === "C2") return `${azimuth}${elevationLabel}${digits(now.tiltDeg)}\r\n`;
        const [, angle, tilt = now.tiltDeg] = /^M(\d{3})$/.exec(line) ?? /^W(\d{3}) (\d{3})$/.exec(line) ?? [];
        if (line === "S" || line === "A") table.stop();
        else if (Number(angle) <= 450 && Number(tilt) <= 180)
          table.moveTo({ angleDeg: Number(angle), tiltDeg: Number(tilt) });
        else if (!/^X[1-4]$/.test(line)) return "?>\r\n";
        return undefined;
      }),
  };
}

export const gs232a = gs232(4, "+", "+");
export const gs232b = gs232(3, "AZ=", "  EL=");
