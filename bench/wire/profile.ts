import { type Source, YamlFile } from "../core/document.ts";
import { pick } from "../core/errors.ts";
import { commonKinds } from "../core/kinds.ts";
import type { AnyRecord, Kinds } from "../core/records.ts";
import { nordic } from "./air/nordic.ts";
import { ti } from "./air/ti.ts";
import { type Command, compileCommands, type Message } from "./commands/compile.ts";
import { Conversation } from "./commands/conversation.ts";
import type { AirFrame, Decoder, Profile, RecordSink, Talk } from "./decoder.ts";
import { numbering } from "./numbering.ts";
import { forbid } from "./rules/place.ts";
import { type ProfileSpec, profileSchema } from "./schema.ts";
import { captureStream, snifferStream } from "./streams/air.ts";
import { csvStream, jsonStream } from "./streams/cells.ts";
import { frameStream } from "./streams/frames.ts";
import { patternStream } from "./streams/patterns.ts";
import type { CompileStream, Stream } from "./streams/stream.ts";

export type { AirFrame, Decoder, Profile, RecordSink, Talk };
export { profileSchema };

/** Each framing, with those of FRAMING_KEYS that it takes. */
const STREAMS: Record<ProfileSpec["framing"], readonly [CompileStream, ...string[]]> = {
  lines: [patternStream, "dropped"],
  csv: [csvStream, "separator", "dropped"],
  json: [jsonStream, "dropped"],
  slip: [frameStream, "checksum", "air"],
  cobs: [frameStream, "checksum", "air"],
  sync: [frameStream, "checksum", "sync", "air"],
  fixed: [frameStream, "size"],
  hci: [frameStream],
  tinyos: [frameStream, "air"],
  "tinyos-forwarder": [frameStream, "air"],
  "nordic-sniffer": [snifferStream(nordic)],
  "ti-sniffer": [snifferStream(ti)],
  pcap: [captureStream],
};
const TEXT_FRAMINGS: readonly ProfileSpec["framing"][] = ["lines", "csv", "json", "nordic-sniffer"];
const FRAMING_KEYS = ["separator", "dropped", "checksum", "sync", "size", "air"];

/** Gives each port that speaks this stream one conversation. */
function conversations(stream: Stream): (talk: Talk) => Conversation {
  const open = new WeakMap<Talk, Conversation>();
  const decode = (bytes: Buffer): AnyRecord[] => {
    const records: AnyRecord[] = [];
    stream.decoder({ record: (record) => records.push(record), unmatched() {}, corrupt() {} }).push(bytes);
    return records;
  };
  return (talk) => {
    if (!open.has(talk)) open.set(talk, new Conversation(talk, decode));
    return open.get(talk) as Conversation;
  };
}

/** The messages of the commands that `start` or `stop` lists. */
function script(
  file: YamlFile,
  key: "start" | "stop",
  spec: ProfileSpec,
  commands: Record<string, Command>,
): Message[] {
  return (spec[key] ?? []).flatMap((name, index) =>
    file.at([key, index], () => {
      const command = pick("command", name, commands);
      command.encode({});
      return command.messages;
    }),
  );
}

const isAwaited = ({ reader }: Message): boolean => reader !== undefined && reader.acceptedBy !== "silence";

export function parseProfile(source: Source, kinds: Kinds = commonKinds): Profile {
  const file = new YamlFile(source);
  const spec = file.read(profileSchema);
  const [compile, ...keys] = STREAMS[spec.framing];
  const foreign = FRAMING_KEYS.filter((key) => !keys.includes(key));
  forbid(file, [], spec, foreign, `does not apply to the framing ${spec.framing}`);
  const stream = compile(file, spec, kinds);
  if (spec.heartbeat !== undefined && !spec.records.some((rule) => rule.kind === "heartbeat")) {
    throw file.error(["heartbeat"], 'a heartbeat needs a record of kind "heartbeat"');
  }
  const commands = compileCommands(file, spec, stream);
  const start = script(file, "start", spec, commands);
  const stop = script(file, "stop", spec, commands);
  const conversation = conversations(stream);
  const { order: _order, framing: _framing, ...decoding } = stream;
  return {
    ...decoding,
    decoder: (sink, settings) => stream.decoder(numbering(stream.layouts, sink), settings),
    source,
    binary: !TEXT_FRAMINGS.includes(spec.framing),
    description: spec.description,
    heartbeatS: spec.heartbeat,
    commands: Object.fromEntries(Object.entries(commands).map(([name, command]) => [name, command.args])),
    baud: spec.baud,
    exchange: { intervalS: spec.exchange.interval, caveat: spec.exchange.caveat },
    confirmsStop: stop.some(isAwaited),
    awaitsReply: (command) =>
      Object.hasOwn(commands, command) && pick("command", command, commands).messages.some(isAwaited),
    ask: (talk, command, args) => conversation(talk).run(pick("command", command, commands).messages, args),
    encode: (command, args) => pick("command", command, commands).encode(args),
    ...(spec.start && {
      async start(talk, settings) {
        await stream.start?.(talk, settings);
        await conversation(talk).run(start, {});
      },
    }),
    ...(spec.stop && {
      async stop(talk) {
        await conversation(talk).run(stop, {});
        await stream.stop?.(talk);
      },
    }),
  };
}
