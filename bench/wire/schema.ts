/** The keys of a profile file. What they mean together is checked where they are compiled. */
import * as z from "zod";
import { InputError } from "../core/errors.ts";
import { checked, choice, integer, mapping, oneOrMore, quantity, shortFor, text } from "../core/schema.ts";
import { NUMBER_TYPES, parseHex, TEXT_TYPES } from "./binary.ts";
import { CHECKSUMS } from "./checksums.ts";
import { MAX_FRAME_BYTES } from "./framing/framer.ts";
import { safePattern } from "./pattern.ts";

export const FRAMINGS = [
  "lines",
  "csv",
  "json",
  "slip",
  "cobs",
  "sync",
  "fixed",
  "hci",
  "tinyos",
  "tinyos-forwarder",
  "nordic-sniffer",
  "ti-sniffer",
  "pcap",
] as const;

const order = choice("byte order", ["little", "big"]);
const position = integer({ min: -MAX_FRAME_BYTES, max: MAX_FRAME_BYTES });
const byteCount = integer({ min: 1, max: MAX_FRAME_BYTES });
const values = z.record(z.string(), text);
const hexBytes = text.transform(
  checked((input) => {
    const bytes = parseHex(input);
    if (!bytes?.length) throw new InputError(`"${input}" is not bytes in hexadecimal, such as "AA 55"`);
    return bytes;
  }),
);

/** Where a raw value is: at an offset in the frame's bytes, or under a name that the framing gives. */
const placeKeys = {
  at: position.optional(),
  type: choice("type", [...NUMBER_TYPES, ...Object.keys(TEXT_TYPES)]).optional(),
  order: order.optional(),
  size: byteCount.optional(),
  bit: integer({ min: 0, max: 47 }).optional(),
  bits: integer({ min: 1, max: 48 }).optional(),
  from: text.optional(),
};
const place = mapping(placeKeys);

const field = shortFor(
  "from",
  mapping({
    ...placeKeys,
    value: text.optional(),
    scale: text.optional(),
    offset: text.optional(),
    values: values.optional(),
    missing: text.optional(),
    unit: text.optional(),
    text: z.boolean().optional(),
  }),
);

const conditions = oneOrMore(mapping({ ...placeKeys, equals: oneOrMore(text) }));

const levelKeys = {
  when: conditions.optional(),
  unless: conditions.optional(),
  fields: z.record(z.string(), field).default({}),
};

const groupKeys = {
  at: integer({ min: 0, max: MAX_FRAME_BYTES }),
  size: byteCount.optional(),
  count: z.union([byteCount, place]).optional(),
  until: integer({ min: -MAX_FRAME_BYTES, max: -1 }).optional(),
  step: z.record(z.string(), text).default({}),
  step_from: choice("entry", ["first", "last"]).default("first"),
  ...levelKeys,
};
const group = mapping(groupKeys);
const around = <Inner extends z.ZodType>(inner: Inner) => mapping({ ...groupKeys, repeat: inner.optional() });
const repeat = around(around(group));

const rule = mapping({
  kind: z.string(),
  match: oneOrMore(safePattern).optional(),
  bytes: choice("notation", ["hex", "decimal"]).optional(),
  rate: quantity("Hz", { above: 0 }).optional(),
  ...levelKeys,
  repeat: repeat.optional(),
});

const commandPart = shortFor(
  "value",
  mapping({
    value: text.optional(),
    arg: z.string().optional(),
    type: choice("type", [...NUMBER_TYPES, "text"]).default("u8"),
    order: order.optional(),
    size: byteCount.optional(),
    bits: integer({ min: 1, max: 48 }).optional(),
    scale: text.optional(),
    offset: text.optional(),
    values: values.optional(),
  }),
);

/** What marks a reply: a pattern for one of its lines, or conditions on one of its frames. */
const sign = z.union([safePattern, conditions]);
const replyKeys = { ok: sign.optional(), refused: sign.optional(), timeout: quantity("s", { above: 0 }).optional() };
const payload = z.union([z.string(), z.array(commandPart).min(1, "the list is empty")]);

const message = mapping({
  send: payload.optional(),
  ...replyKeys,
  takes: text.optional(),
  else: payload.optional(),
  optional: z.boolean().optional(),
  until: mapping({ sum: oneOrMore(z.string()), reaches: text }).optional(),
});

/** Lets the complaints about an item of a list be about the form that its keys show. */
const listed = z.union([
  z.preprocess((item) => (isMessageLike(item) ? item : null), message),
  z.preprocess((item) => (isMessageLike(item) ? null : item), commandPart),
]);

function isMessageLike(item: unknown): boolean {
  return typeof item === "object" && item !== null && Object.keys(item).some((key) => key in message.shape);
}

const sync = mapping({
  word: hexBytes,
  length: mapping({
    at: integer({ min: 1, max: 64 }),
    type: choice("type", ["u8", "u16", "u32"]).default("u8"),
    order: order.optional(),
    add: integer({ min: -64, max: 64 }).default(0),
  }).optional(),
  size: byteCount.optional(),
  max_size: byteCount.default(MAX_FRAME_BYTES),
  trailer: hexBytes.optional(),
});

const checksum = mapping({
  type: choice("checksum", Object.keys(CHECKSUMS) as (keyof typeof CHECKSUMS)[]),
  order: order.optional(),
  from: integer({ min: 0, max: 64 }).optional(),
});

const air = mapping({
  when: levelKeys.when,
  unless: levelKeys.unless,
  at: groupKeys.at,
  until: groupKeys.until,
  rssi: field.optional(),
  lqi: field.optional(),
  channel: field.optional(),
});

export const profileSchema = mapping({
  description: text.optional(),
  framing: choice("framing", FRAMINGS),
  separator: z.string().min(1, "it is empty").optional(),
  dropped: oneOrMore(safePattern).optional(),
  sync: sync.optional(),
  size: byteCount.optional(),
  baud: integer({ min: 50, max: 100_000_000 }).optional(),
  checksum: shortFor("type", checksum).optional(),
  order: order.optional(),
  heartbeat: quantity("s", { above: 0 }).optional(),
  records: z.array(rule).min(1, "a profile needs at least one record"),
  air: air.optional(),
  replies: mapping({ ...replyKeys, prompt: z.string().regex(/\S/, "it is empty").optional() }).optional(),
  commands: z
    .record(z.string(), z.union([z.string(), z.array(listed).min(1, "the list is empty"), message]))
    .default({}),
  exchange: mapping({ interval: quantity("s", { above: 0 }).optional(), caveat: text.optional() }).default({}),
  start: oneOrMore(z.string()).optional(),
  stop: oneOrMore(z.string()).optional(),
});

export type ProfileSpec = z.infer<typeof profileSchema>;
export type RuleSpec = z.infer<typeof rule>;
export type GroupSpec = z.infer<typeof group> & { repeat?: GroupSpec | undefined };
export type FieldEntry = z.infer<typeof field>;
export type PlaceSpec = z.infer<typeof place>;
export type ConditionSpec = z.infer<typeof conditions>[number];
export type SignSpec = z.infer<typeof sign>;
export type MessageSpec = z.infer<typeof message>;
export type CommandPart = z.infer<typeof commandPart>;
