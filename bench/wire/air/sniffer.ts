import type * as z from "zod";
import { integer } from "../../core/schema.ts";
import type { Decoder, Heard, Profile, RecordSink } from "../decoder.ts";

/** A radio that passes on every 802.15.4 frame of one channel. */
export interface Sniffer extends Required<Pick<Profile, "settings" | "start" | "stop">> {
  decoder(heard: (frame: Heard) => void, sink: RecordSink, channel: number | undefined): Decoder;
}

/** The channel has no default: listening on the wrong channel would fail every board. */
export const channelSetting: z.ZodType<number, string | number> = integer({ min: 11, max: 26 });

export function channelOf(settings: Readonly<Record<string, unknown>>): number {
  return channelSetting.parse(settings.channel);
}
