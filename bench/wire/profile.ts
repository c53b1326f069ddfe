import type { z } from "zod";
import { type Source, YamlFile } from "../core/document.ts";
import { pick } from "../core/errors.ts";
import { commonKinds } from "../core/kinds.ts";
import type { AnyRecord, Kinds, Layout } from "../core/records.ts";
import { nordic } from "./air/nordic.ts";
import type { AirRules } from "./air/records.ts";
import { ti } from "./air/ti.ts";
import { binaryCommand, type Command, textCommand } from "./commands.ts";
import { forbid } from "./rules/place.ts";
import { type ProfileSpec, profileSchema } from "./schema.ts";
import { captureStream, snifferStream } from "./streams/air.ts";
import { frameStream } from "./streams/frames.ts";
import type { CompileStream, Stream } from "./streams/stream.ts";
import { csvStream, jsonStream, patternStream } from "./streams/text.ts";

export { profileSchema };

/** Where a decoder puts what it makes of a stream. */
export interface RecordSink {
  record(record: AnyRecord): void;
  /** A whole frame that the profile does not describe, such as a boot banner. */
  unmatched(frame: Buffer): void;
  /** A frame damaged between the radio and the host. */
  corrupt(): void;
  /** A radio frame as it was on the air, for a capture file. Only receivers that pass on whole frames call it. */
  air?(frame: AirFrame): void;
}

/** An IEEE 802.15.4 MAC frame, without its FCS. Its bytes are valid only during the call. */
export interface AirFrame {
  readonly bytes: Buffer;
  readonly rssiDbm?: number | undefined;
  readonly channel?: number | undefined;
  readonly lqi?: number | undefined;
}

export interface Decoder {
  push(bytes: Buffer): void;
  /** Call it at the end of a file: it reads a last line that has no line end, and reports a frame that was cut short. */
  end?(): void;
}

/** A conversation with a receiver, for setting it up. Its bytes also reach the decoder. */
export interface Talk {
  send(bytes: Uint8Array): Promise<void>;
  /** Waits until `match` finds a reply in what arrived since the last `send`, given a character a byte. */
  receive<T>(match: (buffered: string) => { reply: T; length: number } | undefined, timeoutS?: number): Promise<T>;
  pause(delayS: number): Promise<void>;
  /** A rig error that names the receiver. */
  error(problem: string): Error;
}

/** How one receiver's bytes become records, and how to talk back to it. */
export interface Profile {
  readonly source: Source;
  readonly description?: string | undefined;
  /** False if the stream is lines of text, which a log file may hold in any encoding. */
  readonly binary: boolean;
  readonly layouts: readonly Layout[];
  /** The receiver sends a heartbeat record at least this often. */
  readonly heartbeatS?: number | undefined;
  /** Each command's name, with the arguments that it takes. */
  readonly commands: Readonly<Record<string, readonly string[]>>;
  /** The bytes of a command. Throws an InputError if an argument does not fit. */
  encode(command: string, args: Readonly<Record<string, string>>): Buffer;
  /** `settings` are the receiver's, from which a sniffer's frames get their channel. */
  decoder(sink: RecordSink, settings?: Readonly<Record<string, unknown>>): Decoder;
  /** How it reads 802.15.4 frames, if it does. Such a profile can also decode a capture file. */
  readonly air?: AirRules;
  /** The keys that a rig may give under the receiver's `with`, such as a sniffer's channel. */
  readonly settings?: z.ZodRawShape;
  /** Sets the receiver up once its port is open. */
  start?(talk: Talk, settings: Readonly<Record<string, unknown>>): Promise<void>;
  stop?(talk: Talk): Promise<void>;
}

/** Each framing, with those of FRAMING_KEYS that it takes. */
const STREAMS: Record<ProfileSpec["framing"], readonly [CompileStream, ...string[]]> = {
  lines: [patternStream],
  csv: [csvStream, "separator"],
  json: [jsonStream],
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
const FRAMING_KEYS = ["separator", "checksum", "sync", "air"];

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
