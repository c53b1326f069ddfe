import { defineKind, field, type RecordKind, required, restless } from "../../core/records.ts";

const seconds = field.number("s");
const gravity = field.number("g");
const turnRate = field.number("deg/s");

/** The load on one foot, in any scale. An insole may add its four sensors, and a table a reference `plate`. */
export const force = defineKind("force", {
  time: seconds,
  force: required(field.number()),
  heel: field.number(),
  inner: field.number(),
  outer: field.number(),
  toe: field.number(),
  plate: field.number(),
});

export const gyro = defineKind("gyro", { time: seconds, gx: turnRate, gy: turnRate, gz: required(restless(turnRate)) });

export const barometer = defineKind("barometer", { time: seconds, pressure: required(restless(field.number("Pa"))) });

/** Two running counts at one instant: the beacons that the master has sent, and those that the node has heard. */
export const beaconCount = defineKind("beacon_count", {
  time: seconds,
  beacons_sent: required(field.number()),
  beacons_heard: required(field.number()),
});

/** Where a packet lay on the air, by the master's clock, and which slot its sender owns, counted from 1. */
export const slotUse = defineKind("slot_use", {
  own_slot: required(field.number()),
  since_beacon: required(seconds),
  airtime: required(seconds),
});

/** A packet as the master's memory card holds it. */
export const cardEntry = defineKind(
  "card_entry",
  {
    card_seq: required(field.number()),
    time: seconds,
    rssi: field.number("dBm"),
  },
  { occasional: true },
);

const cardReadings = {
  x: gravity,
  y: gravity,
  z: gravity,
  gx: turnRate,
  gy: turnRate,
  gz: turnRate,
  pressure: field.number("Pa"),
  force: field.number(),
  heel: field.number(),
  inner: field.number(),
  outer: field.number(),
  toe: field.number(),
};

/** The fields of `card_sample` that hold a reading. Each has the name that it has in the stream. */
export const CARD_READINGS: readonly string[] = Object.keys(cardReadings);

/** The readings of one instant, as the master's memory card holds them. */
export const cardSample = defineKind(
  "card_sample",
  { card_time: required(seconds), ...cardReadings },
  { occasional: true },
);

export const ipanemaKinds: readonly RecordKind[] = [
  force,
  gyro,
  barometer,
  beaconCount,
  slotUse,
  cardEntry,
  cardSample,
];
