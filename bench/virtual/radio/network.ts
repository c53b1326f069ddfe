/** Development kits in a vendor's radio test mode. Each has a port of its own, and there is no other receiver. */
import { InputError } from "../../core/errors.ts";
import { choice } from "../../core/schema.ts";
import { Uart } from "../device.ts";
import { defineNetwork } from "../world.ts";
import { overHci, twoWire } from "./dtm.ts";
import { nordic } from "./nordic.ts";
import { openthread } from "./openthread.ts";
import { railtest } from "./railtest.ts";
import { type Firmware, Transceiver } from "./transceiver.ts";

const FIRMWARE = {
  openthread: openthread(2025),
  "openthread-2024": openthread(2024),
  dtm: twoWire,
  "dtm-hci": overHci,
  nordic,
  railtest,
} satisfies Record<string, Firmware>;

export const radioNetwork = defineNetwork({
  faults: {
    deaf: { does: "hears no packet" },
    misses: { does: "fails to hear this share of packets", unit: "%", size: 10 },
    "gives-up": {
      does: "finds the channel busy for this share of its sends, where its firmware counts those",
      unit: "%",
      size: 10,
    },
    refuses: { does: "refuses every channel" },
  },
  radio: { txPowerDbm: 0, sensitivityDbm: -95 },
  channel: { frequencyHz: 2.44e9, fixedLossDb: 6, distanceM: 1, spacingM: 1, fadingDb: 0.5, loss: 0, burst: 1 },
  tolerancePpm: 20,
  settings: { firmware: choice("firmware", Object.keys(FIRMWARE) as (keyof typeof FIRMWARE)[]) },
  build(world, { firmware }) {
    if (world.faults.has("deaf-receiver"))
      throw new InputError('--fault rig=deaf-receiver: only boards listen here. Give one of them the fault "deaf"');
    return world.rig.receivers.map(({ name, boards }) => {
      const board = world.boards.find(({ config }) => config.name === boards[0]);
      if (!board || boards.length > 1)
        throw new InputError(`say under "boards" which one board the port ${name} is on`);
      const uart = new Uart(world.clock, world.random.fork(`uart ${name}`));
      const radio = new Transceiver(world, board);
      board.install(() => {
        radio.idle();
        radio.clear();
        const take = FIRMWARE[firmware]({ board, radio, print: (data) => uart.write(data) });
        uart.onBytes = (bytes) => (board.responsive ? take(bytes) : undefined);
      });
      return uart.device;
    });
  },
});
