/** The home health network: activity and heart sensors on Tmote Sky boards, and a gateway on USB or TCP. */
import { choice } from "../../../core/schema.ts";
import { Motion } from "../../../virtual/motion.ts";
import { defineNetwork } from "../../../virtual/world.ts";
import { activitySensor, HOME_MOTIONS } from "./activity.ts";
import { gateway } from "./gateway.ts";
import { heartSensor, pulseSources } from "./heart.ts";
import { installNode } from "./node.ts";

export const homeNetwork = defineNetwork({
  faults: {
    "no-resync": { does: "sets its time from the first beacon only, and then gains this much", unit: "ppm", size: 30 },
    "local-stamps": { does: "stamps its events with its own clock, and not the gateway's time" },
    "aee-scale": { does: "reports AEE this much too high", unit: "%", size: 8 },
    "aee-keeps-gravity": { does: "leaves out the high-pass filter" },
    "dead-axis": { does: "its y axis feels nothing" },
    "stuck-aee": { does: "repeats its first AEE value" },
    "double-beat": { does: "triggers again on the T wave of this share of beats", unit: "%", size: 2 },
    "wrong-rr": { does: "reports RR intervals this much too long", unit: "ms", size: 7 },
    lossy: { does: "this share of its transmissions is damaged", unit: "%", size: 3 },
    "no-buffer": { does: "drops its events while it hears no beacon" },
    "uploads-twice": { does: "sends the first event of each slot of an upload twice" },
    "no-flash-spill": { does: "drops its events once its RAM is full" },
    "small-table": { does: "cannot read a beacon that lists more nodes than this", unit: "", size: 12 },
    "drops-ecg": { does: "drops this share of its raw ECG messages", unit: "%", size: 0.2 },
  },
  radio: { txPowerDbm: 0, sensitivityDbm: -94 },
  channel: { frequencyHz: 2.45e9, fixedLossDb: 6, distanceM: 3, spacingM: 0.5, fadingDb: 2, loss: 0.0005, burst: 1 },
  tolerancePpm: 20,
  settings: { gateway: choice("gateway link", ["usb", "tcp"]).default("usb") },
  build(world, settings) {
    const motion = new Motion(world, HOME_MOTIONS);
    for (const [board, source] of pulseSources(world)) {
      const isHeart = board.config.location === "chest";
      installNode(world, board, isHeart ? heartSensor(world, board, source) : activitySensor(world, board, motion));
    }
    return [gateway(world, settings.gateway === "tcp")];
  },
});
