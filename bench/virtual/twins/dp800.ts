import { parseDecimal } from "../../core/units.ts";
import { lineDevice } from "../device.ts";
import type { Twin } from "../world.ts";
import { outputsOf } from "./output.ts";

const OUT_OF_RANGE = '-222,"Data out of range"';
const THIRD_CHANNEL = { volts: 5, protection: 5.5 };
const OTHER_CHANNELS = { volts: 30, protection: 33 };
const word = (on: boolean): string => (on ? "ON" : "OFF");

/** A DP832. Only queries reply; a bad command queues an error. It reads current to 1 µA, finer than the real one. */
export const dp800: Twin = {
  transport: "tcp",
  create(world, config) {
    const channels = outputsOf(world, config, 3).map((output, index) => {
      const most = index === 2 ? THIRD_CHANNEL : OTHER_CHANNELS;
      output.volts = Math.min(output.volts, most.volts);
      return {
        output,
        most,
        OVP: { on: false, level: most.protection, tripped: false },
        OCP: { on: false, level: 3.3, tripped: false },
      };
    });
    const errors: string[] = [];
    let selected = channels[0] as (typeof channels)[number];

    const query = (header: string): string | undefined => {
      const { output, OVP, OCP } = selected;
      const volts = output.on ? output.volts : 0;
      if (header === "SYST:ERR") return errors.shift() ?? '0,"No error"';
      const replies: Record<string, string> = {
        "*IDN": "RIGOL TECHNOLOGIES,DP832,VIRTUAL,00.01.14",
        "*OPC": "1",
        "SYST:BEEP:STAT": "OFF",
        "INST:NSEL": String(channels.indexOf(selected) + 1),
        "SOUR:VOLT": output.volts.toFixed(3),
        "SOUR:CURR": output.limitA.toFixed(3),
        "MEAS:VOLT": volts.toFixed(4),
        "MEAS:CURR": output.amperes().toFixed(6),
        "MEAS:POWE": (volts * output.amperes()).toFixed(4),
        OUTP: word(output.on),
        "OUTP:MODE": output.amperes() < output.limitA ? "CV" : "CC",
        "OUTP:OVP": word(OVP.on),
        "OUTP:OVP:VAL": OVP.level.toFixed(3),
        "OUTP:OVP:QUES": OVP.tripped ? "YES" : "NO",
        "OUTP:OCP:STAT": word(OCP.on),
        "OUTP:OCP:VAL": OCP.level.toFixed(3),
        "OUTP:OCP:QUES": OCP.tripped ? "YES" : "NO",
      };
      return replies[header];
    };

    const order = (header: string, argument: string): boolean => {
      const { output, most, OVP, OCP } = selected;
      const on = /^(?:ON|1)$/.test(argument);
      const upTo = (max: number, old: number): number => {
        const value = parseDecimal(argument) ?? -1;
        if (value >= 0 && value <= max) return value;
        errors.push(OUT_OF_RANGE);
        return old;
      };
      const acts: Record<string, () => unknown> = {
        "*CLS": () => errors.splice(0),
        "SYST:REMOTE": () => {},
        "SYST:LOCAL": () => {},
        "INST:NSEL": () => (selected = channels[upTo(channels.length, 0) - 1] ?? selected),
        "SOUR:VOLT": () => (output.volts = upTo(most.volts, output.volts)),
        "SOUR:CURR": () => (output.limitA = upTo(3, output.limitA)),
        OUTP: () => output.switch(on),
        "OUTP:OVP": () => (OVP.on = on),
        "OUTP:OVP:VAL": () => (OVP.level = upTo(most.protection, OVP.level)),
        "OUTP:OCP:STAT": () => (OCP.on = on),
        "OUTP:OCP:VAL": () => (OCP.level = upTo(3.3, OCP.level)),
      };
      acts[header]?.();
      return header in acts;
    };

    const guard = (): void => {
      for (const { output, OVP, OCP } of channels.filter(({ output }) => output.on)) {
        OVP.tripped = OVP.on && output.volts > OVP.level;
        OCP.tripped = OCP.on && output.amperes() > OCP.level;
        if (OVP.tripped || OCP.tripped) output.switch(false);
      }
    };

    return lineDevice((line) => {
      const [, header = "", isQuery, argument = ""] = /^:?([^\s?]*)(\?)?\s*(.*)$/.exec(line.toUpperCase()) ?? [];
      const reply = isQuery ? query(header) : undefined;
      if (isQuery ? reply === undefined : !order(header, argument)) errors.push('-113,"Undefined header"');
      guard();
      return reply && `${reply}\n`;
    });
  },
};
