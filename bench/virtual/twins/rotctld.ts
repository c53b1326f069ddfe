import { lineDevice } from "../device.ts";
import type { Twin } from "../world.ts";

const STATE =
  "1\n1\nmin_az=-180.000000\nmax_az=450.000000\nmin_el=0.000000\nmax_el=90.000000\nsouth_zero=0\nrot_type=AzEl\ndone\n";

const NAMES = { S: "stop", p: "get_pos" };
const NOT_AVAILABLE = -11;

/** Hamlib's daemon, in its plain and its extended form. An unknown command gets no reply. Some models lack a known one. */
export const rotctldWithout = (lacking?: keyof typeof NAMES): Twin => ({
  transport: "tcp",
  create: ({ table }) =>
    lineDevice((line) => {
      const isExtended = line.startsWith("+");
      const [command, ...args] = line.slice(Number(isExtended)).trim().split(/\s+/);
      const status = (name: string, code: number): string =>
        `${isExtended ? `${[`${name}:`, ...args].join(" ")}\n` : ""}RPRT ${code}\n`;
      if (lacking && command === lacking) return status(NAMES[lacking], NOT_AVAILABLE);
      if (command === "\\dump_state") return STATE;
      if (command === "_") return isExtended ? "get_info:\nInfo: Virtual rotator\nRPRT 0\n" : "Virtual rotator\n";
      if (command === "p") {
        const [azimuth, elevation] = [table.position().angleDeg.toFixed(2), table.position().tiltDeg.toFixed(2)];
        return isExtended
          ? `get_pos:\nAzimuth: ${azimuth}\nElevation: ${elevation}\nRPRT 0\n`
          : `${azimuth}\n${elevation}\n`;
      }
      if (command === "S") {
        table.stop();
        return status("stop", 0);
      }
      if (command !== "P") return undefined;
      const [angleDeg = Number.NaN, tiltDeg = Number.NaN] = args.map(Number);
      if (!(angleDeg >= -180 && angleDeg <= 450 && tiltDeg >= 0 && tiltDeg <= 90)) return status("set_pos", -1);
      table.moveTo({ angleDeg, tiltDeg });
      return status("set_pos", 0);
    }),
});

export const rotctld: Twin = rotctldWithout();
