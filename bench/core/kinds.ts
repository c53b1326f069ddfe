import { defineKind, field, type Kinds, required, restless } from "./records.ts";

const seconds = field.number("s");
const gravity = field.number("g");

/** No receiver hears anything outside this range. Firmware gives 127 or 0 for "not available". */
export const signalStrength = {
  ...field.number("dBm"),
  possible: (dbm: number): boolean => dbm > -160 && dbm <= 20 && dbm !== 0,
};

export const packet = defineKind("packet", {
  seq: required(field.number()),
  time: seconds,
  rssi: signalStrength,
  /** Who heard it, when that was not the base: a node may report on its neighbours. */
  receiver: field.id,
});

/** A packet with no counter. It shows no loss by itself, so the number that was sent must come from elsewhere. */
export const arrival = defineKind("arrival", { time: seconds, rssi: signalStrength });

/** Packet counts. `failed` are sends that never went on the air, and are no part of `sent`. */
export const tally = defineKind(
  "tally",
  { sent: field.number(), received: field.number(), failed: field.number(), time: seconds, rssi: signalStrength },
  { occasional: true, columns: ["sent", "received"] },
);

export const join = defineKind("join", { node: required(field.id), soft_id: field.number() }, { occasional: true });

/** Three readings of one instant on the air. */
export const sync = defineKind("sync", { master: required(seconds), local: required(seconds), adjusted: seconds });

/** A reading of the board's own clock, which is timed by its arrival. In a log, `time` says when that was. */
export const tick = defineKind("tick", { local: required(seconds), time: seconds });

/** Upright is z = -1 g. `class` is the board's word, and `label` the truth. */
export const accel = defineKind("accel", {
  time: seconds,
  x: gravity,
  y: gravity,
  z: required(restless(gravity)),
  class: field.text,
  label: field.text,
});

/** A reading of the current that a board draws, from a power profiler's log. */
export const supply = defineKind("supply", { time: seconds, current: required(field.number("mA")) });

/** A receiver's sign of life. */
export const heartbeat = defineKind("heartbeat", {});

/** What a board says that it is. */
export const identity = defineKind("identity", { serial: field.text, firmware: field.text }, { occasional: true });

/** Whatever else a board reports, under names that its profile chooses. */
export const reading = defineKind("reading", { time: seconds }, { occasional: true, open: true });

/** The kinds that any network may have. */
export const commonKinds: Kinds = {
  packet,
  arrival,
  tally,
  join,
  sync,
  tick,
  accel,
  supply,
  heartbeat,
  identity,
  reading,
};
