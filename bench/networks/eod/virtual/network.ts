/** Bomb-disposal suits, each on a manikin, and each with its own link to one observer. */
import { dirname, join } from "node:path";
import { InputError } from "../../../core/errors.ts";
import { text } from "../../../core/schema.ts";
import { packageRoot, relativeTo } from "../../../core/shipped.ts";
import { defineNetwork } from "../../../virtual/world.ts";
import { Manikin } from "./manikin.ts";
import { loadRisks, loadTree } from "./models.ts";
import { observer } from "./observer.ts";
import type { Frame } from "./protocol.ts";
import { installSuit } from "./suit.ts";

export const eodNetwork = defineNetwork({
  faults: {
    "confuses-postures": { does: "reports kneeling as sitting" },
    "stuck-accelerometers": { does: "its accelerometers repeat their first sample" },
    "no-median-filter": { does: "classifies unfiltered samples" },
    "late-predictor": { does: "predicts from skin temperatures this old", unit: "s", size: 12 },
    "false-cooling": { does: "reports chest cooling, and predicts for it, whether or not its fan runs" },
    "wrong-head-risk": { does: "predicts for no cooling while it cools the head" },
    "no-cooling": { does: "never starts a fan" },
    "reactive-cooling": { does: "cools only once the skin is above this", unit: "degC", size: 36.6 },
    "no-alert": { does: "raises no alert" },
    "no-haptic": { does: "alerts the observer, and not the wearer" },
    "no-sensor-fallback": { does: "fuses both sensors of a pair, whatever they read" },
    "trusts-one-sensor": { does: "uses the second sensor of each pair, and never the first" },
    "freezes-value": { does: "holds the last temperature while its acquisition nodes are silent" },
    "no-retransmit": { does: "sends each data unit once" },
    "small-buffer": { does: "keeps only this many unconfirmed data units", unit: "", size: 50 },
    "wrong-buffer": { does: "sends a buffered status with the values of the newest one" },
    "fifo-only": { does: "sends everything in the order that it was made" },
    "slow-link": { does: "sends only this many data units a second", unit: "Hz", size: 76 },
    "laggy-link": { does: "its link takes this much longer, each way", unit: "ms", size: 90 },
    "slow-sampling": { does: "samples its temperatures this far apart", unit: "s", size: 1.1 },
    "ignores-request": { does: "never answers a request for detailed data" },
    "slow-reply": { does: "takes this long to gather detailed data", unit: "s", size: 2.2 },
    "stale-reply": { does: "answers a request for detailed data with its first readings since power-on" },
    "hungry-fan": { does: "draws this much more current while a fan runs", unit: "mA", size: 50 },
    leaky: { does: "draws this much more current", unit: "mA", size: 50 },
    "weak-transmitter": { does: "transmits this much weaker", unit: "dB", size: 15 },
  },
  radio: { txPowerDbm: 4, sensitivityDbm: -82 },
  channel: { frequencyHz: 2.44e9, fixedLossDb: 6, distanceM: 1, spacingM: 1, fadingDb: 1, loss: 0, burst: 1 },
  tolerancePpm: 40,
  settings: { posture_model: text.optional(), heat_model: text.optional() },
  build(world, settings) {
    const { air, boards, clock, rig, stimuli } = world;
    const pathOf = (own: string | undefined, shipped: string): string =>
      own ? relativeTo(dirname(rig.file.source.path), own) : join(packageRoot, "fixtures", "models", shipped);
    const tree = loadTree(pathOf(settings.posture_model, "posture.model.json"));
    const risks = loadRisks(pathOf(settings.heat_model, "heat-stress.model.json"));
    const suits = new Map(
      boards.map((board, channel) => {
        if (board.id > 255) throw new InputError(`the id of ${board.config.name} must fit in one byte`);
        const manikin = new Manikin(clock, board.random.fork("manikin"));
        const radio = Object.assign(air.radio<Frame>(board), { channel });
        for (const [name, set] of Object.entries(manikin.stimuli)) {
          stimuli.on(name, (value, chosen) => chosen.includes(board) && set(value));
        }
        return [board, { manikin, outputs: installSuit(board, { manikin, radio, tree, risks }) }];
      }),
    );
    stimuli.meter("thermometer", (board) => Number(suits.get(board)?.manikin.skinDegC().toFixed(3)));
    for (const name of ["jacket_fan", "helmet_fan", "haptic"] as const) {
      stimuli.meter(name, (board) => Number(board.running && suits.get(board)?.outputs[name]));
    }
    return [observer(world)];
  },
});
