import { defineDriver } from "../driver.ts";

const START = 0xa0;
const GAP_S = 0.1;

/** LCUS relay boards (CH340). They answer nothing, so their state is as commanded, never as measured. */
export const lcus = defineDriver({
  description: "LCUS USB relay board",
  settings: {},
  provides: () => ["power"],
  line: { baud: 9600, terminator: "" },
  async connect({ link, clock }) {
    let readyAtS = 0;
    return {
      power: {
        delayS: 0.03,
        ready: () => link.pause(readyAtS - clock.now()),
        async set(channel, on) {
          await link.send(Uint8Array.of(START, channel, Number(on), START + channel + Number(on)));
          readyAtS = clock.now() + GAP_S;
        },
      },
    };
  },
});
