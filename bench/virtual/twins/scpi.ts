import { parseDecimal } from "../../core/units.ts";
import type { ScpiSettings } from "../../instruments/drivers/scpi.ts";
import { fill } from "../../instruments/template.ts";
import type { VirtualBoard } from "../board.ts";
import { lineDevice } from "../device.ts";
import type { Twin } from "../world.ts";

const NO_READING = "+9.91000000000000E+037";
/** Every virtual board has a clock output at this frequency, and a rail at this voltage behind a small resistance. */
const [CLOCK_HZ, RAIL_V, RAIL_OHM] = [32_768, 3.3, 1];
/** A slow edge moves the ends of the counter's gate by about this much. */
const TRIGGER_JITTER_S = 5e-9;
const CONVERSION_S = 0.02;

/** SCPI's short form of a keyword: four letters, or three if the fourth is a vowel. */
const short = (word: string): string =>
  word.length > 4 ? word.slice(0, /[AEIOU]/.test(word.charAt(3)) ? 3 : 4) : word;

const printed = (value: number): string =>
  `${value < 0 ? "" : "+"}${value.toExponential(14).replace(/e(.)(\d+)/, (_, sign, power) => `E${sign}${power.padStart(3, "0")}`)}`;

/**
 * A Keysight 53230A counter that is also a DC multimeter. Only queries reply, and a bad command queues an error. With no
 * signal the counter waits for ever, unless `SYST:TIM` is set. `rig=master-clock` is the error of its time base.
 */
export const scpi: Twin = {
  transport: "tcp",
  create({ clock, boards, faults, random: shared }, config) {
    const random = shared.fork(`scpi ${config.name}`);
    const errors: string[] = [];
    const fresh = { measures: "FREQ", gateS: 0.1, count: 1, timeoutS: Number.POSITIVE_INFINITY };
    let state = { ...fresh };

    /** The board that the rig has wired to a query. */
    const wired = (line: string): VirtualBoard | undefined =>
      boards.find(({ config: { name, socket } }) =>
        Object.values((config.settings as ScpiSettings).meters).some(
          ({ query, boards: own }) => fill(query, { channel: socket }) === line && (own?.includes(name) ?? true),
        ),
      );

    const sample = (board: VirtualBoard | undefined): [reply: string, takesS: number] => {
      const { measures, gateS, timeoutS } = state;
      const amperes = board?.currentA() ?? 0;
      if (measures === "CURR") return [printed(Number((amperes + random.normal(1e-6)).toFixed(7))), CONVERSION_S];
      const volts = (board?.powered ? RAIL_V - RAIL_OHM * amperes : 0) + random.normal(2e-4);
      if (measures === "VOLT") return [printed(Number(volts.toFixed(5))), CONVERSION_S];
      if (!board?.running) {
        if (Number.isFinite(timeoutS)) errors.push('+321,"Measurement timeout occurred"');
        return [NO_READING, timeoutS];
      }
      const rate = (1 + board.ratePpm() * 1e-6) / (1 + (faults.get("master-clock") ?? 0) * 1e-6);
      return [printed(CLOCK_HZ * rate * (1 + random.normal(TRIGGER_JITTER_S) / gateS)), gateS];
    };

    const order = (header: string, argument: string): boolean => {
      const within = (least: number, most: number, old: number): number => {
        const value = parseDecimal(argument) ?? Number.NaN;
        if (value >= least && value <= most) return value;
        errors.push('-222,"Data out of range"');
        return old;
      };
      const measures = /^CONF:(FREQ|VOLT|CURR)(?::DC)?$/.exec(header)?.[1];
      if (measures) state = { ...fresh, measures, timeoutS: state.timeoutS };
      else if (header === "*RST") state = { ...fresh, timeoutS: state.timeoutS };
      else if (header === "*CLS") errors.length = 0;
      else if (header === "FREQ:GATE:TIME") state.gateS = within(1e-6, 1000, state.gateS);
      else if (header === "SAMP:COUN") state.count = Math.round(within(1, 1000, state.count));
      else if (header === "SYST:TIM") state.timeoutS = within(0.01, 2000, state.timeoutS);
      else return false;
      return true;
    };

    return lineDevice((line, send) => {
      const [, long = "", isQuery, argument = ""] = /^:?([^\s?]*)(\?)?\s*(.*)$/.exec(line.toUpperCase()) ?? [];
      const header = long
        .split(":")
        .map(short)
        .join(":")
        .replace(/^SENS:/, "");
      if (isQuery && header === "*IDN") return "Agilent Technologies,53230A,VIRTUAL,02.05\n";
      if (isQuery && header === "*OPC") return "1\n";
      if (isQuery && header === "ROSC:SOUR") return "INT\n";
      if (isQuery && header === "SYST:ERR") return `${errors.shift() ?? '+0,"No error"'}\n`;
      const isKnown = isQuery
        ? header === "READ" || (header.startsWith("MEAS:") && order(header.replace("MEAS", "CONF"), argument))
        : order(header, argument);
      if (!isKnown) errors.push('-113,"Undefined header"');
      if (!isKnown || !isQuery) return undefined;
      const samples = Array.from({ length: state.count }, () => sample(wired(line)));
      const takesS = samples.reduce((total, [, seconds]) => total + seconds, 0);
      if (Number.isFinite(takesS)) clock.after(takesS, () => send(`${samples.map(([reply]) => reply).join(",")}\n`));
      return undefined;
    });
  },
};
