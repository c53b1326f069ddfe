/** The home health network: activity and heart sensors on Tmote Sky boards, and a gateway on USB or TCP. */
import { pick } from "../../../core/errors.ts";
import { choice } from "../../../core/schema.ts";
import type { VirtualBoard } from "../../../virtual/board.ts";
import { defineNetwork } from "../../../virtual/world.ts";
import { activitySensor } from "./activity.ts";
import { gateway } from "./gateway.ts";
import { heartSensor, pulseSources } from "./heart.ts";
import { installNode } from "./node.ts";
import { wearer } from "./wearer.ts";

export const homeNetwork = defineNetwork({
  faults: {
    "no-resync": { does: "sets its time from the first beacon only, and then gains this much", unit: "ppm", size: 30 },
    "local-stamps": { does: "stamps its events with its own clock, and not the gateway's time" },
    "late-stamps": { does: "stamps its events this much late", unit: "ms", size: 15 },
    "no-low-pass": { does: "leaves out the low-pass filter" },
    "adds-axes": { does: "adds the three axes, in place of taking their magnitude" },
    "aee-scale": { does: "reports AEE this much too high", unit: "%", size: 8 },
    "aee-keeps-gravity": { does: "leaves out the high-pass filter" },
    "dead-axis": { does: "its y axis feels nothing" },
    "stuck-aee": { does: "repeats its first AEE value" },
    "double-beat": { does: "triggers again on the T wave of this share of beats", unit: "%", size: 2 },
    "wrong-rr": { does: "reports RR intervals this much too long", unit: "ms", size: 7 },
    "averages-rr": { does: "reports the mean of this many RR intervals", unit: "", size: 4, least: 1 },
    "drops-events": { does: "drops this share of its events, and still sends its status", unit: "%", size: 3 },
    "crowded-out": { does: "drops this share of its events, but only among more than 12 nodes", unit: "%", size: 20 },
    lossy: { does: "this share of its transmissions is damaged", unit: "%", size: 3 },
    "no-buffer": { does: "drops its events while it hears no beacon" },
    "uploads-twice": { does: "sends the first event of each slot of an upload twice" },
    "garbles-buffered": { does: "the values that it buffers are this much too high", unit: "%", size: 10 },
    "garbles-flash": { does: "the values that it reads from flash are this much too high", unit: "%", size: 10 },
    "dead-flash": { does: "its flash stores nothing beyond this many times 1,024 bytes", size: 16 },
    "no-flash-spill": { does: "drops its events once its RAM is full" },
    "small-table": { does: "cannot read a beacon that lists more nodes than this", unit: "", size: 12 },
    "drops-ecg": { does: "drops this share of its raw ECG messages", unit: "%", size: 0.2 },
  },
  radio: { txPowerDbm: 0, sensitivityDbm: -94 },
  channel: { frequencyHz: 2.45e9, fixedLossDb: 6, distanceM: 3, spacingM: 0.5, fadingDb: 2, loss: 0.0005, burst: 1 },
  tolerancePpm: 20,
  settings: { gateway: choice("gateway link", ["usb", "tcp"]).default("usb") },
  build(world, settings) {
    const motion = wearer(world);
    const { device, mark } = gateway(world, settings.gateway === "tcp");
    const wired = new Set<VirtualBoard>();
    world.stimuli.on("marks", (value, boards) => {
      const isOn = pick("setting of marks", value, { on: true, off: false });
      for (const board of boards) wired[isOn ? "add" : "delete"](board);
    });
    const isHeart = ({ config }: VirtualBoard): boolean => config.location === "chest";
    const trigger = (board: VirtualBoard): void => void (wired.has(board) && mark(board.id));
    for (const [board, source] of pulseSources(world, motion, (board) => isHeart(board) && trigger(board))) {
      const sensor = isHeart(board)
        ? heartSensor(world, board, source)
        : activitySensor(world, board, motion, () => trigger(board));
      installNode(world, board, sensor);
    }
    return [device];
  },
});
