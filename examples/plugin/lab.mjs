// A lab's plugin: a driver for its own switch box, a kind of record, and a check on it.
import { defineCheck, defineDriver, defineKind, field, fitMean, isKind, quantity, required } from "bsnbench";

/** One line a command: `OUT 1 ON` answers `OK`, and `OUT 1?` answers `ON` or `OFF`. */
const switchbox = defineDriver({
  description: "the lab's own switch box",
  settings: { delay: quantity("s", { min: 0 }).default(0.02) },
  provides: () => ["power"],
  line: { baud: 9600, terminator: "\n" },
  async connect({ link }, { delay }) {
    return {
      identity: await link.ask("ID?", /^SWITCHBOX .+/),
      power: {
        delayS: delay,
        set: async (channel, on) => void (await link.ask(`OUT ${channel} ${on ? "ON" : "OFF"}`, /^OK$/)),
        read: async (channel) => (await link.ask(`OUT ${channel}?`, /^(ON|OFF)$/)) === "ON",
      },
    };
  },
});

const cell = defineKind("cell", { voltage: required(field.number("V")) });

const cellCheck = defineCheck({
  name: "cell",
  kinds: ["cell"],
  measurements: { "cell.voltage": { unit: "V", meaning: "mean voltage of the cell", needs: ["cell"] } },
  start() {
    /** @type {Map<string, number[]>} */
    const readings = new Map();
    return {
      record(record) {
        if (!isKind(record, cell)) return;
        if (!readings.has(record.node)) readings.set(record.node, []);
        readings.get(record.node)?.push(record.voltage);
      },
      measure(node) {
        const volts = readings.get(node);
        // A board that sent no such record gets no estimate, and so fails.
        if (!volts) return [];
        const { mean, n, interval } = fitMean(volts);
        return [{ name: "cell.voltage", value: mean, n, interval }];
      },
    };
  },
});

/** @type {import("bsnbench").Plugin} */
export default { drivers: { switchbox }, kinds: [cell], checks: [cellCheck] };
