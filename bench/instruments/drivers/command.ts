import { InputError, RigError } from "../../core/errors.ts";
import { parseSample, type Sample } from "../../core/samples.ts";
import { duration, mapping } from "../../core/schema.ts";
import { parseDecimal } from "../../core/units.ts";
import type { Position, Target } from "../capabilities.ts";
import { defineDriver, type Offer } from "../driver.ts";
import { runFor } from "../program.ts";
import { MOVE_TIMEOUT_S, moveKeys, nearestStep, rangeKeys } from "../settings.ts";
import { argumentList, fill, type Words, wordsIn } from "../template.ts";

const CHANNEL = ["channel"];
const TARGET = ["name", "board", "channel"];
const STATES: Readonly<Record<string, boolean>> = { on: true, 1: true, true: true, off: false, 0: false, false: false };

const settings = {
  identify: argumentList([]).optional(),
  power: mapping({
    on: argumentList(["channel", "voltage", "current_limit"]),
    off: argumentList(CHANNEL),
    read: argumentList(CHANNEL).optional(),
    current: argumentList(CHANNEL).optional(),
    delay: duration.default(0.1),
  }).optional(),
  attenuator: mapping({
    set: argumentList(["channel", "db"]),
    read: argumentList(CHANNEL).optional(),
    ...rangeKeys,
  }).optional(),
  turntable: mapping({
    move: argumentList(["angle", "tilt"]),
    read: argumentList([]).optional(),
    stop: argumentList([]).optional(),
  }).optional(),
  stimulus: mapping({ set: argumentList([...TARGET, "value"]), read: argumentList(TARGET).optional() }).optional(),
  meter: mapping({ read: argumentList(TARGET) }).optional(),
  ...moveKeys,
};

const tilts = (move: readonly string[] = []): boolean => move.flatMap(wordsIn).includes("tilt");

const wordsFor = (name: string, target: Target | undefined): Words => ({
  name,
  board: target?.board ?? "all",
  channel: target?.channel ?? 0,
});

/** Any program. Status 0 means done. With no `read` command, the state is as commanded. */
export const command = defineDriver({
  description: "any instrument that a program can work",
  settings,
  provides({ power, attenuator, turntable, stimulus, meter }) {
    const tilt = tilts(turntable?.move);
    const given = Object.entries({ power, current: power?.current, attenuator, turntable, tilt, stimulus, meter });
    const offers = given.flatMap(([offer, commands]) => (commands ? [offer as Offer] : []));
    if (offers.length === 0)
      throw new InputError("give the commands for one of: power, attenuator, turntable, stimulus, meter");
    return offers;
  },
  async connect(context, { identify, power, attenuator, turntable, stimulus, meter, move_timeout = MOVE_TIMEOUT_S }) {
    const run = (list: readonly string[], words: Words = {}, timeoutS?: number): Promise<string> => {
      const absent = list.flatMap(wordsIn).find((word) => words[word] === undefined);
      if (absent) throw new RigError(`${context.name} needs {${absent}}, and the rig gives the board none`);
      const filled = list.map((part) => fill(part, words));
      return runFor(context, filled, timeoutS);
    };
    const misprint = ([program]: readonly string[], output: string, wanted: string): RigError =>
      new RigError(`${context.name}: ${program} printed ${JSON.stringify(output.slice(0, 200))}, not ${wanted}`);
    const sample = async (list: readonly string[], words: Words): Promise<Sample> => {
      const output = await run(list, words);
      const found = parseSample(output);
      if (!found) throw misprint(list, output, "one number");
      return found;
    };
    const number = async (list: readonly string[], words: Words): Promise<number> => (await sample(list, words)).value;
    const state = async (list: readonly string[], channel: number): Promise<boolean> => {
      const output = await run(list, { channel });
      if (!Object.hasOwn(STATES, output.toLowerCase())) throw misprint(list, output, "on or off");
      return STATES[output.toLowerCase()] === true;
    };
    const position = async (list: readonly string[]): Promise<Position> => {
      const output = await run(list);
      const hasTilt = tilts(turntable?.move);
      const numbers = output.split(/\s+/).map(parseDecimal);
      const [angleDeg, tiltDeg] = hasTilt ? numbers : [numbers[0], 0];
      if (angleDeg === undefined || tiltDeg === undefined)
        throw misprint(list, output, hasTilt ? "an angle and a tilt" : "an angle");
      return { angleDeg, tiltDeg };
    };

    const levelsDb = new Map<number, number>();
    let commanded: Position = { angleDeg: 0, tiltDeg: 0 };
    const { read: readPower, current } = power ?? {};
    const readStimulus = stimulus?.read;
    return {
      identity: identify && (await run(identify)).split("\n")[0],
      ...(power && {
        power: {
          delayS: power.delay,
          set: async (channel, on, { voltageV, currentLimitA }) =>
            void (await run(on ? power.on : power.off, { channel, voltage: voltageV, current_limit: currentLimitA })),
          ...(readPower && { read: (channel) => state(readPower, channel) }),
          ...(current && { current: (channel) => number(current, { channel }) }),
        },
      }),
      ...(attenuator && {
        attenuator: {
          maxDb: attenuator.max,
          stepDb: attenuator.step,
          isBlind: !attenuator.read,
          async set(channel, wantedDb) {
            const db = Math.min(attenuator.max, nearestStep(wantedDb, attenuator.step));
            await run(attenuator.set, { channel, db });
            levelsDb.set(channel, db);
          },
          read: async (channel) =>
            attenuator.read ? number(attenuator.read, { channel }) : (levelsDb.get(channel) ?? Number.NaN),
        },
      }),
      ...(turntable && {
        turntable: {
          resolutionDeg: 0,
          isBlind: !turntable.read,
          async move(to) {
            await run(turntable.move, { angle: to.angleDeg, tilt: to.tiltDeg }, move_timeout);
            commanded = to;
          },
          read: async () => (turntable.read ? position(turntable.read) : commanded),
          stop: async () => void (turntable.stop && (await run(turntable.stop))),
        },
      }),
      ...(stimulus && {
        stimulus: {
          set: async (name, value, target) => void (await run(stimulus.set, { ...wordsFor(name, target), value })),
          ...(readStimulus && { read: (name, target) => run(readStimulus, wordsFor(name, target)) }),
        },
      }),
      ...(meter && { meter: { read: async (name, target) => [await sample(meter.read, wordsFor(name, target))] } }),
    };
  },
});
