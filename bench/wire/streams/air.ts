/** Sources of whole 802.15.4 frames, whose payloads the rules decode. */
import { hear, payloadRules } from "../air/records.ts";
import type { Sniffer } from "../air/sniffer.ts";
import { captureDecoder } from "../capture/decoder.ts";
import type { CompileStream } from "./stream.ts";

export function snifferStream(sniffer: Sniffer): CompileStream {
  return (file, spec, kinds) => {
    const air = payloadRules(file, spec, kinds);
    return {
      ...sniffer,
      order: "little",
      layouts: air.layouts,
      air,
      decoder(sink, settings) {
        const channel = settings?.channel === undefined ? undefined : Number(settings.channel);
        return sniffer.decoder((frame) => hear(air, frame, sink), sink, channel);
      },
    };
  };
}

export const captureStream: CompileStream = (file, spec, kinds) => {
  const air = payloadRules(file, spec, kinds);
  return {
    order: "little",
    layouts: air.layouts,
    air,
    decoder: (sink) => captureDecoder("the capture", { profile: { source: file.source, air } }, sink),
  };
};
