// A whole small network: skin patches that send their temperature, and a cradle that powers them.
import { patchCheck, temperature } from "./check.mjs";
import { cradle, cradleTwin } from "./cradle.mjs";

/** @type {import("bsnbench").Plugin} */
export default {
  kinds: [temperature],
  checks: [patchCheck],
  drivers: { cradle },
  networks: { patch: async () => (await import("./firmware.mjs")).patchNetwork },
  twins: { cradle: cradleTwin },
  faults: {
    "wet-board": {
      does: "draws this much more current while it runs",
      unit: "mA",
      size: 2,
      apply(_world, board, size) {
        const { draw } = board;
        board.draw = () => draw() + size / 1000;
      },
    },
  },
  selftests: { patch: "./selftest.yaml" },
};
