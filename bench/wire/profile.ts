import { type Source, YamlFile } from "../core/document.ts";
import { pick } from "../core/errors.ts";
import { commonKinds } from "../core/kinds.ts";
import type { Kinds } from "../core/records.ts";
import { nordic } from "./air/nordic.ts";
import { ti } from "./air/ti.ts";
import { binaryCommand, type Command, textCommand } from "./commands.ts";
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
  tinyos: [frameStream, "air"],
  "tinyos-forwarder": [frameStream, "air"],
  "nordic-sniffer": [snifferStream(nordic)],
  "ti-sniffer": [snifferStream(ti)],
  pcap: [captureStream],
};
const TEXT_FRAMINGS: readonly ProfileSpec["framing"][] = ["lines", "csv", "json", "nordic-sniffer"];
const FRAMING_KEYS = ["separator", "dropped", "checksum", "sync", "air"];

/** Time for a receiver to act on one set-up command before the next. */
const COMMAND_GAP_S = 0.05;

function compileCommands(file: YamlFile, spec: ProfileSpec, { order, wrap }: Stream): Record<string, Command> {
  return Object.fromEntries(
    Object.entries(spec.commands).map(([name, written]) => {
      if (typeof written === "string") return [name, textCommand(written)];
      if (!wrap) throw file.error(["commands", name], `with the framing ${spec.framing}, a command is text`);
      return [name, binaryCommand(file, ["commands", name], written, order, wrap)];
    }),
  );
}

/** Sends the commands that `start` or `stop` lists. */
function script(
  file: YamlFile,
  key: "start" | "stop",
  names: readonly string[],
  commands: Record<string, Command>,
): (talk: Talk) => Promise<void> {
  const messages = names.map((name, index) => file.at([key, index], () => pick("command", name, commands).encode({})));
  return async (talk) => {
    for (const [index, message] of messages.entries()) {
      if (index > 0) await talk.pause(COMMAND_GAP_S);
      await talk.send(message);
    }
  };
}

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
  const start = script(file, "start", spec.start ?? [], commands);
  const stop = script(file, "stop", spec.stop ?? [], commands);
  const { order: _order, wrap: _wrap, ...decoding } = stream;
  return {
    ...decoding,
    decoder: (sink, settings) => stream.decoder(numbering(stream.layouts, sink), settings),
    source,
    binary: !TEXT_FRAMINGS.includes(spec.framing),
    description: spec.description,
    heartbeatS: spec.heartbeat,
    commands: Object.fromEntries(Object.entries(commands).map(([name, command]) => [name, command.args])),
    encode: (command, args) => pick("command", command, commands).encode(args),
    ...(spec.start && {
      async start(talk, settings) {
        await stream.start?.(talk, settings);
        await start(talk);
      },
    }),
    ...(spec.stop && {
      async stop(talk) {
        await stop(talk);
        await stream.stop?.(talk);
      },
    }),
  };
}
