import { signalStrength } from "../../core/kinds.ts";
import { defineKind, field, type RecordKind, required } from "../../core/records.ts";

/** The header of a packet that a base station heard. `time` is the base's clock, and `group` the class of all nodes. */
export const turn = defineKind("turn", {
  seq: required(field.number()),
  soft_id: required(field.number()),
  highest: required(field.number()),
  time: field.number("s"),
  alert: field.number(),
  class: field.text,
  group: field.text,
  channel: field.number(),
  polarisation: field.number(),
});

/**
 * What the packet of `via` says about packet `seq` of `node`. It follows the `turn` record of `via`. It has `rssi` if
 * `via` heard that packet itself, and `carried` is 0 if it left the samples out.
 */
export const relay = defineKind(
  "relay",
  {
    via: required(field.id),
    seq: required(field.number()),
    rssi: signalStrength,
    carried: field.number(),
    class: field.text,
    age: field.number("s"),
  },
  { occasional: true },
);

/** The size of a node's flash and of the log in it, in bytes, and the samples that the log holds. */
export const flashStatus = defineKind(
  "flash_status",
  {
    flash_size: required(field.number()),
    log_size: required(field.number()),
    log_samples: required(field.number()),
  },
  { occasional: true },
);

/** A sample that was read back from flash. */
export const flashSample = defineKind(
  "flash_sample",
  {
    log_index: required(field.number()),
    time: required(field.number("s")),
    x: field.number("g"),
    y: field.number("g"),
    z: required(field.number("g")),
  },
  { occasional: true },
);

export const textileKinds: readonly RecordKind[] = [turn, relay, flashStatus, flashSample];
