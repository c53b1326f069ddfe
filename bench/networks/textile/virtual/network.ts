/** The masterless network of Vanveerdeghem et al., Sensors 14 (2014) 18583. */
import { InputError, pick } from "../../../core/errors.ts";
import { integer, oneOrMore } from "../../../core/schema.ts";
import type { VirtualBoard } from "../../../virtual/board.ts";
import { defineNetwork } from "../../../virtual/world.ts";
import { baseStation } from "./base.ts";
import { Node } from "./node.ts";
import { type Frame, HOME_CHANNEL, type Sample } from "./protocol.ts";
import { accelerometer } from "./sensor.ts";
import { wearer } from "./wearer.ts";

const HIGHEST_NODE_ID = 127;
const FLASH_A = 0.012;
const FADED_FEEDS = { none: -1, "feed-1": 0, "feed-2": 1 };

export const textileNetwork = defineNetwork({
  faults: {
    "short-timeout": { does: "listens for only this long before it takes soft ID 1", unit: "s", size: 0.8 },
    "slow-join": { does: "waits this much longer before it joins a network", unit: "s", size: 0.85 },
    deaf: { does: "decodes nothing" },
    "enumerates-base": { does: "takes each packet of the base for a new node" },
    "re-enumerates": { does: "gives up its soft ID after hearing nobody for a second" },
    "wrong-slot": { does: "transmits this late", unit: "ms", size: 8 },
    "weak-transmitter": { does: "transmits this much weaker", unit: "dB", size: 29 },
    "no-forwarding": { does: "reports on its neighbours, and leaves their samples out" },
    "garbles-forwarded": { does: "adds this much to y in the samples that it forwards", unit: "g", size: 0.2 },
    "no-alert-relay": { does: "shows its alert level to the base, and passes none on to other nodes" },
    "drops-alert": { does: "takes an alert level from the base, and not from other nodes" },
    "silent-beeper": { does: "never sounds its beeper" },
    unsynchronised: { does: "stamps its samples this much late", unit: "ms", size: 50 },
    "no-resync": { does: "sets its sampling clock once, on joining, and then gains this much", unit: "ppm", size: 15 },
    "wrong-threshold": { does: "is lying when mean z is above minus this, and not -0.5 g", unit: "g", size: 0.33 },
    "late-running": { does: "is running above this deviation, and not 0.4 g", unit: "g", size: 0.5 },
    "stuck-class": { does: "always reports standing" },
    "swapped-axes": { does: "has x and z swapped" },
    "ignores-group": { does: "leaves the other nodes out of the mean over all nodes" },
    "mirrored-axis": { does: "reads x and y with the wrong sign" },
    "mirrored-y": { does: "reads y alone with the wrong sign" },
    "wrong-sample-rate": { does: "samples at this rate, and not 25 Hz", unit: "Hz", size: 22 },
    "accel-gain": { does: "reads acceleration this much too high", unit: "%", size: 13 },
    clips: { does: "reads no acceleration beyond this", unit: "g", size: 2.8 },
    leaky: { does: "draws this much more current", unit: "mA", size: 3.5 },
    "never-wakes": { does: "sets no timer when it goes to sleep" },
    "dead-polarisation": { does: "neither sends nor hears on its second feed" },
    "no-diversity": { does: "sends from both feeds, and listens only on the first" },
    "wrong-channel": { does: "goes one channel too high when told to change" },
    "bad-flash": { does: "this share of the samples in its log has a wrong bit", unit: "%", size: 0.5 },
    "dead-flash": { does: "its flash stores nothing beyond this many times 1,024 bytes", size: 16 },
    "aliased-flash": {
      does: "its flash has this many times 1,024 bytes, and higher addresses wrap",
      size: 2048,
      least: 1,
    },
    "small-flash": { does: "has this many times 1,048,576 bytes of flash, and not 4", size: 3.5 },
    "drops-alarm": { does: "does not forward a node that is lying down" },
    "no-alarm-priority": { does: "forwards no alarm while it has its log to send" },
  },
  radio: { txPowerDbm: 4, sensitivityDbm: -95 },
  channel: { frequencyHz: 2.45e9, fixedLossDb: 20, distanceM: 0.7, spacingM: 0.5, fadingDb: 2, loss: 0.003, burst: 1 },
  tolerancePpm: 20,
  /** The channel of each receiver, in order. */
  settings: { channels: oneOrMore(integer({ min: 11, max: 26 })).default([HOME_CHANNEL]) },
  build(world, { channels }) {
    const motion = wearer(world);
    const faded = new Map<VirtualBoard, number>();
    world.stimuli.on("fade", (value, boards) => {
      const feed = pick("fade", value, FADED_FEEDS);
      for (const board of boards) faded.set(board, feed);
    });
    const nodes = new Map<VirtualBoard, Node>();
    for (const board of world.boards) {
      if (board.id > HIGHEST_NODE_ID)
        throw new InputError(`the id of ${board.config.name} is above ${HIGHEST_NODE_ID}, which marks a base station`);
      const { random } = board;
      const radio = world.air.radio<Frame>(board);
      const bootS = random.between(0.12, 0.14);
      const sense = accelerometer(board, motion);
      const read = (earlyS: number): Sample => sense(world.clock.now() - earlyS);
      const hardware = { board, radio, bootS, read, isFaded: (feed: number) => faded.get(board) === feed };
      const [awakeA, asleepA] = [random.between(0.026, 0.028), random.between(0.0018, 0.0026)];
      radio.txPowerDbm += random.between(-0.8, 0.8);
      board.install(() => nodes.set(board, new Node(hardware)));
      board.draw = () => {
        const node = nodes.get(board);
        const meanA = node?.isAsleep ? asleepA : awakeA + (node?.flash.isLogging ? FLASH_A : 0);
        return meanA * (1 + random.normal(0.01));
      };
    }
    world.stimuli.meter("beeper", (board) =>
      Number(board.running && !board.has("silent-beeper") && (nodes.get(board)?.alert ?? 0) > 0),
    );
    return channels.map((channel) => baseStation(world, channel));
  },
});
