import { defineKind, field, type RecordKind, required, restless } from "../../core/records.ts";

const time = required(field.number("s"));

/** An R peak. `rr` is the time since the one before it, whether or not that one was delivered. */
export const beat = defineKind("beat", { time, rr: field.number("s") });

/** Activity-induced energy expenditure, over the window that ends at `time`. */
export const aee = defineKind("aee", { time, aee: required(field.number("g*s")) });

/** One sample of a raw electrocardiogram. */
export const ecg = defineKind("ecg", { time, ecg: required(restless(field.number("mV"))) });

/** The gateway's own time of a node's event, from a wire: the pulse source's trigger, or the node's test pin. */
export const mark = defineKind("mark", { time }, { occasional: true });

/** In the test of the whole flash: its size, and the highest address that has been read back, in bytes. */
export const flashUse = defineKind(
  "flash_use",
  { flash_size: required(field.number()), flash_address: required(field.number()) },
  { occasional: true },
);

export const homeKinds: readonly RecordKind[] = [beat, aee, ecg, mark, flashUse];
