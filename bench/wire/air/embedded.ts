import { defineKind, field } from "../../core/records.ts";
import type { AirFrame } from "../decoder.ts";
import { compileField } from "../rules/field.ts";
import { compileFilter, type Scope } from "../rules/place.ts";
import type { ProfileSpec } from "../schema.ts";

const AIR = defineKind("air", { rssi: field.number("dBm"), lqi: field.number(), channel: field.number() });

/** Finds the 802.15.4 frame inside a receiver's own frame, as a profile's `air` describes it. */
export function embeddedFrame(
  scope: Scope<undefined>,
  spec: NonNullable<ProfileSpec["air"]>,
): (bytes: Buffer) => AirFrame | undefined {
  const isSelected = compileFilter(scope, ["air"], spec);
  const reader = (name: "rssi" | "lqi" | "channel"): ((bytes: Buffer) => number | undefined) => {
    const entry = spec[name];
    const compiled = entry && compileField(scope, ["air", name], AIR, name, entry);
    return (bytes) => {
      const value = Number(compiled?.read(bytes, 0, undefined));
      return Number.isNaN(value) ? undefined : value;
    };
  };
  const [rssi, lqi, channel] = [reader("rssi"), reader("lqi"), reader("channel")];
  return (bytes) => {
    const end = bytes.length + (spec.until ?? 0);
    if (end <= spec.at || !isSelected(bytes, 0, undefined)) return undefined;
    return { bytes: bytes.subarray(spec.at, end), rssiDbm: rssi(bytes), lqi: lqi(bytes), channel: channel(bytes) };
  };
}
