/** Receivers that send binary frames. */
import type { YamlFile } from "../../core/document.ts";
import { InputError } from "../../core/errors.ts";
import { embeddedFrame } from "../air/embedded.ts";
import type { ByteOrder } from "../binary.ts";
import { CHECKSUMS, NO_SEAL, type Seal, sealOf } from "../checksums.ts";
import { cobs, slip } from "../framing/delimited.ts";
import type { Framing } from "../framing/framer.ts";
import { syncWord } from "../framing/sync.ts";
import { FORWARDER_GREETING, tinyosForwarder, tinyosSerial } from "../framing/tinyos.ts";
import { forbid, type Scope } from "../rules/place.ts";
import { applyAll, compileRule } from "../rules/rule.ts";
import type { ProfileSpec } from "../schema.ts";
import type { CompileStream } from "./stream.ts";

function sealFrom({ checksum, sync }: ProfileSpec, order: ByteOrder): Seal {
  if (!checksum) return NO_SEAL;
  return sealOf(CHECKSUMS[checksum.type], checksum.order ?? order, checksum.from ?? sync?.word.length);
}

function syncFraming(file: YamlFile, { sync }: ProfileSpec, order: ByteOrder, seal: Seal): Framing {
  if (!sync) throw file.error(["framing"], 'this framing needs "sync", such as { word: AA 55, length: { at: 2 } }');
  const { word, size, trailer = Buffer.alloc(0) } = sync;
  const length = sync.length ? { ...sync.length, order: sync.length.order ?? order } : size;
  if (length === undefined || (sync.length && size))
    throw file.error(["sync"], 'give either "length" or "size"', "key");
  if (sync.length && sync.length.at < word.length) {
    throw file.error(["sync", "length", "at"], `the sync word takes bytes 0 to ${word.length - 1}`);
  }
  if (size !== undefined && size <= word.length + seal.size + trailer.length) {
    throw file.error(["sync", "size"], "this leaves no room for data: it counts the sync word and the checksum too");
  }
  return syncWord({ word, length, trailer, maxBytes: size ?? sync.max_size }, seal);
}

function framingOf(file: YamlFile, spec: ProfileSpec, order: ByteOrder): Framing {
  if (spec.framing === "tinyos") return tinyosSerial;
  if (spec.framing === "tinyos-forwarder") return tinyosForwarder;
  const seal = sealFrom(spec, order);
  if (spec.framing === "sync") return syncFraming(file, spec, order, seal);
  return spec.framing === "slip" ? slip(seal) : cobs(seal);
}

export const frameStream: CompileStream = (file, spec, kinds) => {
  const isTinyos = spec.framing.startsWith("tinyos");
  const order = spec.order ?? (isTinyos ? "big" : "little");
  const framing = framingOf(file, spec, order);
  const scope: Scope<undefined> = {
    file,
    order,
    cell(name) {
      throw new InputError(`a binary frame has no value named "${name}". Give its offset, as in { at: 2, type: u16 }.`);
    },
  };
  const rules = spec.records.map((rule, index) => {
    forbid(file, ["records", index], rule, ["match", "bytes"], 'is for lines of text. Select frames with "when"');
    return compileRule(scope, ["records", index], rule, kinds);
  });
  const findAir = spec.air && embeddedFrame(scope, spec.air);
  // A frame that passed its checksum arrived as it was sent, however little sense it makes.
  const isChecked = isTinyos || spec.checksum !== undefined;
  return {
    order,
    layouts: rules.map((rule) => rule.layout),
    wrap: framing.wrap,
    ...(spec.framing === "tinyos-forwarder" && { start: (talk) => talk.send(FORWARDER_GREETING) }),
    decoder: (sink) =>
      framing.framer({
        corrupt: () => sink.corrupt(),
        frame(bytes) {
          const air = findAir?.(bytes);
          if (air) sink.air?.(air);
          const outcome = applyAll(rules, bytes, undefined, sink);
          if (outcome === "misfit" && !isChecked) sink.corrupt();
          else if (outcome !== "read") sink.unmatched(bytes);
        },
      }),
  };
};
