/** Receivers that send binary frames. */
import type { YamlFile } from "../../core/document.ts";
import { InputError } from "../../core/errors.ts";
import { embeddedFrame } from "../air/embedded.ts";
import type { ByteOrder } from "../binary.ts";
import { CHECKSUMS, NO_SEAL, type Seal, sealOf } from "../checksums.ts";
import { cobs, slip } from "../framing/delimited.ts";
import { fixedSize } from "../framing/fixed.ts";
import type { Framing } from "../framing/framer.ts";
import { hci } from "../framing/hci.ts";
import { type SyncFormat, syncWord } from "../framing/sync.ts";
import { FORWARDER_GREETING, tinyosForwarder, tinyosSerial } from "../framing/tinyos.ts";
import { isWholeStep } from "../numbering.ts";
import { forbid, type Scope } from "../rules/place.ts";
import { applyAll, compileRule, type Rule } from "../rules/rule.ts";
import type { ProfileSpec } from "../schema.ts";
import type { CompileStream } from "./stream.ts";

type Follows = SyncFormat["follows"];

/** A longer step between two frames is no sign that they were read in the right place. */
const MAX_LIKELY_STEP = 16;

/** Where every frame is a packet of a steady stream, its counter or its time shows whether it was read in step. */
function followerOf(rules: readonly Rule<undefined>[]): Follows {
  const rule = rules.find(({ layout, isSelective }) => layout.kind === "packet" && layout.rateHz && !isSelective);
  if (!rule) return undefined;
  const numberOf = (bytes: Buffer): number => {
    let number = Number.NaN;
    rule.apply(bytes, undefined, {
      record({ seq, time }) {
        number = Number(seq ?? Number(time) * Number(rule.layout.rateHz));
      },
    });
    return number;
  };
  return (first, second) => {
    const step = numberOf(second) - numberOf(first);
    return step > 0.5 && step <= MAX_LIKELY_STEP && isWholeStep(step);
  };
}

function sealFrom({ checksum, sync }: ProfileSpec, order: ByteOrder): Seal {
  if (!checksum) return NO_SEAL;
  return sealOf(CHECKSUMS[checksum.type], checksum.order ?? order, checksum.from ?? sync?.word.length);
}

function syncFraming(file: YamlFile, { sync }: ProfileSpec, order: ByteOrder, seal: Seal, follows: Follows): Framing {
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
  const isChecked = seal.size + trailer.length > 0;
  return syncWord(
    { word, length, trailer, maxBytes: size ?? sync.max_size, follows: isChecked ? undefined : follows },
    seal,
  );
}

function framingOf(file: YamlFile, spec: ProfileSpec, order: ByteOrder, follows: Follows): Framing {
  if (spec.framing === "tinyos") return tinyosSerial;
  if (spec.framing === "tinyos-forwarder") return tinyosForwarder;
  if (spec.framing === "hci") return hci;
  if (spec.framing === "fixed") {
    if (spec.size === undefined) throw file.error(["framing"], 'this framing needs "size": the bytes in each word');
    return fixedSize(spec.size);
  }
  const seal = sealFrom(spec, order);
  if (spec.framing === "sync") return syncFraming(file, spec, order, seal, follows);
  return spec.framing === "slip" ? slip(seal) : cobs(seal);
}

export const frameStream: CompileStream = (file, spec, kinds) => {
  const isTinyos = spec.framing.startsWith("tinyos");
  const order = spec.order ?? (isTinyos ? "big" : "little");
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
  const framing = framingOf(file, spec, order, followerOf(rules));
  const findAir = spec.air && embeddedFrame(scope, spec.air);
  // A frame that passed its checksum arrived as it was sent, however little sense it makes.
  const isChecked = isTinyos || spec.checksum !== undefined;
  return {
    order,
    layouts: rules.map((rule) => rule.layout),
    framing,
    ...(spec.framing === "tinyos-forwarder" && { start: (talk) => talk.send(FORWARDER_GREETING) }),
    decoder(sink) {
      const framer = framing.framer({
        corrupt: () => sink.corrupt(),
        frame(bytes) {
          const air = findAir?.(bytes);
          if (air) sink.air?.(air);
          const outcome = applyAll(rules, bytes, undefined, sink);
          if (outcome === "misfit" && !isChecked)
            sink.corrupt("it is too short, or has a value that its field cannot take");
          else if (outcome !== "read") sink.unmatched(bytes);
        },
      });
      return framing.isByTurns ? { ...framer, turn: framer.end } : framer;
    },
  };
};
