import { defineKind, field, type RecordKind, required, restless } from "../../core/records.ts";

const LIMBS = ["upper_arm", "forearm", "thigh", "calf"];
const SITES = ["chest", ...LIMBS.flatMap((limb) => [`left_${limb}`, `right_${limb}`])];

/** The axes of the suit's nine accelerometers, from `chest_x` to `right_calf_z`. */
export const POSTURE_CHANNELS: readonly string[] = SITES.flatMap((site) => [`${site}_x`, `${site}_y`, `${site}_z`]);

const seconds = field.number("s");
const celsius = field.number("degC");

/** One unfiltered sample of all the accelerometers. `class` is the board's word, and `label` the truth. */
export const posture = defineKind("posture", {
  time: seconds,
  subject: field.text,
  class: field.text,
  label: field.text,
  ...Object.fromEntries(POSTURE_CHANNELS.map((name) => [name, field.number("g")])),
  chest_z: required(restless(field.number("g"))),
});

/** Mean skin temperature, with what else the heat-stress predictor is given, and its answer. */
export const heat = defineKind("heat", {
  time: seconds,
  subject: field.text,
  skin: required(celsius),
  activity: field.text,
  cooling: field.text,
  risk: field.number("%"),
  /** The truth: mean skin temperature at the end of the prediction's horizon. */
  future_skin: celsius,
});

/** Anything that the suit queues for its observer. `time` is when it was made, and `priority` is `alert` or `data`. */
export const suitUnit = defineKind("suit_unit", {
  unit_seq: required(field.number()),
  time: required(seconds),
  priority: field.text,
});

/** `alarm` names the value that went out of range. */
export const suitAlert = defineKind("suit_alert", { alarm: required(field.text) }, { occasional: true });

/** `reply_to` names the command that is answered. */
export const suitReply = defineKind("suit_reply", { reply_to: required(field.text) }, { occasional: true });

/** One skin sensor's reading, in the answer to `detail`. */
export const suitDetail = defineKind("suit_detail", { sensor_skin: required(celsius) }, { occasional: true });

export const eodKinds: readonly RecordKind[] = [posture, heat, suitUnit, suitAlert, suitReply, suitDetail];
