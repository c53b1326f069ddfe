/** The firmware of a suit's processing node: sense, model, decide, act and transmit. */
import type { Radio } from "../../../virtual/air.ts";
import type { VirtualBoard } from "../../../virtual/board.ts";
import { POSTURES } from "./body.ts";
import { classifier, NO_POSTURE } from "./classifier.ts";
import type { Manikin } from "./manikin.ts";
import { COOLINGS, type PostureTree, type RiskTable } from "./models.ts";
import { COMMAND, type Command, type Frame, packed, UNIT } from "./protocol.ts";
import { skinEstimator, thermometers } from "./skin.ts";
import { Uplink } from "./uplink.ts";

const BOOT_S = 0.5;
const POSTURE_S = 0.1;
const STREAM = { posture: 1, filler: 2 };
const VERSION = [1, 0, 0];
/** The jacket's fan starts above one risk, and stops once the risk with no cooling is below the other, in thousandths. */
const [FAN_ON, FAN_OFF] = [500, 200];
const [HELMET_ON_PERCENT, HELMET_OFF_PERCENT] = [1, 0.7];
const ALARM = { skinDegC: 38, co2Percent: 2, pulseBpm: [40, 180] } as const;
const BUZZ_S = 3;
/** The fans have a battery of their own, and the suit's feeds only the driver of each. */
const FAN_DRIVER_A = 0.008;

export interface Parts {
  readonly manikin: Manikin;
  readonly radio: Radio<Frame>;
  readonly tree: PostureTree;
  readonly risks: RiskTable;
}

/** What the suit drives, for the fixture's meters. */
export interface Outputs {
  jacket_fan: boolean;
  helmet_fan: boolean;
  haptic: boolean;
}

/** One life of a suit, from power-on. */
class Suit {
  readonly #board: VirtualBoard;
  readonly #parts: Parts;
  readonly #outputs: Outputs;
  readonly #uplink: Uplink;
  readonly #pastSkins: number[] = [];
  #alarms: boolean[] = [];
  #readings: readonly number[] = [];
  #firstReadings: readonly number[] | undefined;
  #posture = NO_POSTURE;
  #isStreaming = false;
  #stopBuzzing = (): void => {};

  constructor(board: VirtualBoard, parts: Parts, outputs: Outputs, slotsHz: number, readSkin: () => number[]) {
    this.#board = board;
    this.#parts = parts;
    this.#outputs = outputs;
    this.#uplink = new Uplink(board, parts.radio, slotsHz, (command) => this.#obey(command));
    const { manikin, tree } = parts;
    const classify = classifier(tree, !board.has("no-median-filter"));
    const estimate = skinEstimator(board);
    let sample = manikin.accelerationMg();
    board.every(POSTURE_S, () => {
      if (!manikin.isAcquiring) return;
      if (!board.has("stuck-accelerometers")) sample = manikin.accelerationMg();
      this.#posture = classify(sample);
      if (board.has("confuses-postures") && POSTURES[this.#posture] === "kneeling") {
        this.#posture = POSTURES.indexOf("sitting");
      }
      if (this.#isStreaming) this.#uplink.send(UNIT.posture, packed([this.#posture], sample));
    });
    board.every(board.fault("slow-sampling") || 1, () => {
      if (manikin.isAcquiring) {
        this.#readings = readSkin();
        this.#firstReadings ??= this.#readings;
      }
      if (this.#readings.length > 0) this.#decide(estimate(manikin.isAcquiring ? this.#readings : undefined));
    });
  }

  #decide(skinDegC: number): void {
    const [board, outputs] = [this.#board, this.#outputs];
    const { risks, manikin } = this.#parts;
    const skin = Math.round(100 * skinDegC);
    if (this.#pastSkins.push(skin) > 1 + board.fault("late-predictor")) this.#pastSkins.shift();
    const riskWith = (cooling: number): number => risks(this.#pastSkins[0] as number, this.#posture, cooling);
    const applied = outputs.jacket_fan || board.has("false-cooling") ? "chest" : outputs.helmet_fan ? "head" : "none";
    const cooling = COOLINGS.indexOf(applied);
    const risk = riskWith(applied === "head" && board.has("wrong-head-risk") ? COOLINGS.indexOf("none") : cooling);
    const status = [skin, this.#posture | (cooling << 8), risk, 1000 * manikin.co2Percent, manikin.pulseBpm];
    this.#uplink.send(UNIT.status, packed([], status));

    if (!board.has("no-cooling")) {
      const isHot = outputs.jacket_fan ? riskWith(0) >= FAN_OFF : risk > FAN_ON;
      outputs.jacket_fan = board.has("reactive-cooling") ? skinDegC > board.fault("reactive-cooling") : isHot;
      outputs.helmet_fan = manikin.co2Percent > (outputs.helmet_fan ? HELMET_OFF_PERCENT : HELMET_ON_PERCENT);
    }
    const alarms = [
      skinDegC > ALARM.skinDegC,
      manikin.co2Percent > ALARM.co2Percent,
      manikin.pulseBpm < ALARM.pulseBpm[0] || manikin.pulseBpm > ALARM.pulseBpm[1],
    ];
    for (const [cause, isOut] of alarms.entries()) if (isOut && !this.#alarms[cause]) this.#alert(cause);
    this.#alarms = alarms;
  }

  #alert(cause: number): void {
    if (this.#board.has("no-alert")) return;
    this.#uplink.send(UNIT.alert, packed([cause]));
    this.#outputs.haptic = !this.#board.has("no-haptic");
    this.#stopBuzzing();
    this.#stopBuzzing = this.#board.after(BUZZ_S, () => {
      this.#outputs.haptic = false;
    });
  }

  #obey({ code, argument }: Command): void {
    const [board, uplink] = [this.#board, this.#uplink];
    if (code === COMMAND.identify) {
      const serial = Buffer.from(board.config.serial ?? `SUIT-${board.id}`).subarray(0, 200);
      uplink.send(UNIT.identity, packed([...VERSION, ...serial]));
    } else if (code === COMMAND.ping) uplink.send(UNIT.reply, packed([code]));
    else if (code === COMMAND.stream) {
      this.#isStreaming = argument === STREAM.posture;
      uplink.isFilling = argument === STREAM.filler;
    } else if (code === COMMAND.detail && !board.has("ignores-request")) {
      const held = board.has("stale-reply") ? (this.#firstReadings ?? []) : this.#readings;
      const readings = held.map((degC) => Math.round(100 * degC));
      board.after(board.fault("slow-reply") || 0.2, () => uplink.send(UNIT.reply, packed([code], readings)));
    }
  }
}

export function installSuit(board: VirtualBoard, parts: Parts): Outputs {
  const outputs: Outputs = { jacket_fan: false, helmet_fan: false, haptic: false };
  const { random } = board;
  const [slotsHz, restingA] = [random.between(83, 87), random.between(0.233, 0.247)];
  const readSkin = thermometers(parts.manikin, random.fork("skin"));
  board.draw = () => {
    const fans = Number(outputs.jacket_fan) + Number(outputs.helmet_fan);
    const fansA = fans * FAN_DRIVER_A + (fans > 0 ? board.fault("hungry-fan") / 1000 : 0);
    return restingA + random.normal(0.004) + (outputs.haptic ? 0.06 : 0) + fansA;
  };
  board.install(() => {
    Object.assign(outputs, { jacket_fan: false, helmet_fan: false, haptic: false });
    parts.radio.onFrame = undefined;
    board.after(BOOT_S * random.between(1, 1.5), () => new Suit(board, parts, outputs, slotsHz, readSkin));
  });
  return outputs;
}
