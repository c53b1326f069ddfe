/** The fixture that wears a suit. It follows the bench's stimuli, and the suit's fans do not cool it. */
import type { Clock } from "../../../core/clock.ts";
import { InputError, pick } from "../../../core/errors.ts";
import type { Random } from "../../../core/random.ts";
import { parseQuantity } from "../../../core/units.ts";
import { Body, POSTURES } from "./body.ts";

const SPREAD_DEG = 2;
const KNOCK_EVERY = 50;
const KNOCK_MG = 3000;
const SENSOR_STATES = ["sound", "dead", "wild"] as const;

function oneOf<const Word extends string>(what: string, value: string, words: readonly Word[]): Word {
  return pick(what, value, Object.fromEntries(words.map((word) => [word, word])));
}

/** Reads "35 degC", "35 degC to 37 degC in 2 min", or the same with "and back", which goes on for ever. */
function courseOf(setting: string): (elapsedS: number) => number {
  const [, start = setting, end, time, back] = /^(.+) to (.+) in (.+?)( and back)?$/.exec(setting) ?? [];
  const from = parseQuantity(start, "degC");
  if (end === undefined || time === undefined) return () => from;
  const [rise, lastsS] = [parseQuantity(end, "degC") - from, parseQuantity(time, "s")];
  if (lastsS <= 0) throw new InputError("a ramp takes more than 0 s");
  return (elapsedS) =>
    from + rise * (back ? 1 - Math.abs(((elapsedS / lastsS) % 2) - 1) : Math.min(1, elapsedS / lastsS));
}

export class Manikin {
  co2Percent = 0.1;
  pulseBpm = 70;
  /** The two sensors of the pair on the chest. */
  readonly pair: (typeof SENSOR_STATES)[number][] = ["sound", "sound"];
  /** The acquisition nodes have power. */
  isAcquiring = true;
  readonly #clock: Clock;
  readonly #body: Body;
  #skin = { fromS: 0, course: courseOf("34 degC") };
  #isKnocked = false;
  #samples = 0;

  constructor(clock: Clock, random: Random) {
    this.#clock = clock;
    this.#body = new Body(random, SPREAD_DEG);
  }

  skinDegC(): number {
    return this.#skin.course(this.#clock.now() - this.#skin.fromS);
  }

  /** A knock is over within one sample. */
  accelerationMg(): number[] {
    const sample = this.#body.read(this.#clock.now());
    return this.#isKnocked && ++this.#samples % KNOCK_EVERY === 0 ? sample.map((mg) => mg + KNOCK_MG) : sample;
  }

  readonly stimuli: Readonly<Record<string, (value: string) => void>> = {
    posture: (value) => this.#body.take(oneOf("posture", value, POSTURES)),
    knocks: (value) => {
      this.#isKnocked = oneOf("setting", value, ["on", "off"]) === "on";
    },
    skin: (value) => {
      this.#skin = { fromS: this.#clock.now(), course: courseOf(value) };
    },
    co2: (value) => {
      this.co2Percent = parseQuantity(value, "%");
    },
    pulse: (value) => {
      this.pulseBpm = parseQuantity(value, "bpm");
    },
    sensor: (value) => {
      this.pair[0] = oneOf("state of a sensor", value, SENSOR_STATES);
    },
    other_sensor: (value) => {
      this.pair[1] = oneOf("state of a sensor", value, SENSOR_STATES);
    },
    acquisition: (value) => {
      this.isAcquiring = oneOf("setting", value, ["on", "off"]) === "on";
    },
  };
}
