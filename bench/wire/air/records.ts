/** Turns 802.15.4 frames into records, whether they come from a sniffer or from a capture file. */
import type { Path, YamlFile } from "../../core/document.ts";
import { pick } from "../../core/errors.ts";
import type { Kinds, Layout } from "../../core/records.ts";
import type { Raw } from "../binary.ts";
import type { AirRules, Heard, RecordSink } from "../decoder.ts";
import { forbid, type Scope } from "../rules/place.ts";
import { applyAll, compileRule } from "../rules/rule.ts";
import type { ProfileSpec } from "../schema.ts";
import { type MacHeader, macHeader, macPayload } from "./mac.ts";

/**
 * Data and command frames share their sender's sequence counter. Beacons have a counter of their own, and an
 * acknowledgement repeats the number of another node, so either would spoil the count of lost packets.
 */
export function hear(rules: AirRules, frame: Heard, sink: RecordSink): MacHeader | undefined {
  if (!frame.isCut) sink.air?.(frame);
  const header = macHeader(frame.bytes);
  const isCounted = header?.type === "data" || header?.type === "command";
  if (!isCounted || !rules.read(frame, header, sink)) sink.unmatched(frame.bytes);
  return header;
}

/** With no profile, each frame that names its source is a packet. */
export function macPackets(rateHz: number | undefined): AirRules {
  const layout: Layout = {
    kind: "packet",
    fields: ["node", "seq", "time", "rssi"],
    rateHz,
    wrap: { seq: 256 },
    step: {},
  };
  return {
    layouts: [layout],
    read(frame, { source, sequence }, sink) {
      if (source === undefined || sequence === undefined) return false;
      sink.record({ layout, node: source, seq: sequence, time: frame.timeS, rssi: frame.rssiDbm });
      return true;
    },
  };
}

interface Cells {
  readonly frame: Heard;
  readonly header: MacHeader;
}

const CELLS: Record<string, (cells: Cells) => Raw | undefined> = {
  // A record with no node would be put down to whichever board the receiver serves.
  source: ({ header }) => header.source ?? Number.NaN,
  destination: ({ header }) => header.destination,
  pan: ({ header }) => header.pan,
  sequence: ({ header }) => header.sequence,
  time: ({ frame }) => frame.timeS,
  rssi: ({ frame }) => frame.rssiDbm,
  lqi: ({ frame }) => frame.lqi,
  channel: ({ frame }) => frame.channel,
};

/** A profile's rules, whose offsets count from the start of the MAC payload. */
export function payloadRules(file: YamlFile, spec: ProfileSpec, kinds: Kinds): AirRules {
  const scope: Scope<Cells> = {
    file,
    order: spec.order ?? "little",
    cell: (name) => pick("frame value", name, CELLS),
    cellBits: { sequence: 8 },
  };
  const rules = spec.records.map((rule, index) => {
    const path: Path = ["records", index];
    forbid(file, path, rule, ["match", "bytes"], 'is for lines of text. Select frames with "when"');
    return compileRule(scope, path, rule, kinds);
  });
  const nothing = Buffer.alloc(0);
  return {
    layouts: rules.map((rule) => rule.layout),
    read: (frame, header, sink) =>
      applyAll(rules, frame.isCut ? nothing : macPayload(frame.bytes, header), { frame, header }, sink) === "read",
  };
}
