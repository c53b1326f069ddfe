import { defineKind, field, type RecordKind, required, restless } from "../../core/records.ts";

const time = required(field.number("s"));

/** An R peak. `rr` is the time since the one before it, whether or not that one was delivered. */
export const beat = defineKind("beat", { time, rr: field.number("s") });

/** Activity-induced energy expenditure, over the window that ends at `time`. */
export const aee = defineKind("aee", { time, aee: required(field.number("g*s")) });

/** One sample of a raw electrocardiogram. */
export const ecg = defineKind("ecg", { time, ecg: required(restless(field.number("mV"))) });

export const homeKinds: readonly RecordKind[] = [beat, aee, ecg];
