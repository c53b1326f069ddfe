// The lab's own instrument, which powers the patches and has the bath's thermometer: its driver, and its twin.
import { defineDriver } from "bsnbench";
import { boardsOn, lineDevice } from "bsnbench/virtual";

export const cradle = defineDriver({
  description: "the patches' cradle, with a thermometer in its bath",
  settings: {},
  provides: () => ["power", "current", "meter"],
  line: { baud: 9600, terminator: "\n" },
  async connect({ link }) {
    return {
      identity: await link.ask("ID?", /^CRADLE .+/),
      power: {
        delayS: 0.01,
        set: async (channel, on) => void (await link.ask(`OUT ${channel} ${on ? 1 : 0}`, /^OK$/)),
        read: async (channel) => (await link.ask(`OUT? ${channel}`, /^([01])$/)) === "1",
        current: async (channel) => Number(await link.ask(`AMPS? ${channel}`, /^(\d+\.\d+)$/)),
        currentStepA: 1e-6,
      },
      meter: { read: async () => Number(await link.ask("BATH?", /^(\d+\.\d+)$/)) },
    };
  },
});

/**
 * The far end of the cradle's port. Write a twin from the device's manual, and not from the driver.
 * @type {import("bsnbench/virtual").Twin}
 */
export const cradleTwin = {
  transport: "serial",
  create: (world, config) =>
    lineDevice((line) => {
      const [command, channel, state] = line.split(" ");
      const [board] = boardsOn(world, config, Number(channel));
      if (command === "ID?") return "CRADLE virtual\n";
      if (command === "BATH?") return `${world.stimuli.read("bath", world.boards[0]).toFixed(3)}\n`;
      if (command === "OUT?") return board?.powered ? "1\n" : "0\n";
      if (command === "AMPS?") return `${(board?.currentA() ?? 0).toFixed(6)}\n`;
      if (command !== "OUT") return "ERROR\n";
      board?.power(state === "1");
      return "OK\n";
    }),
};
