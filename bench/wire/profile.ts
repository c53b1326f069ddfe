import { z } from "zod";
import { type Path, type Source, YamlFile } from "../core/document.ts";
import { InputError, pick } from "../core/errors.ts";
import { kinds as builtInKinds, type Kinds } from "../core/kinds/index.ts";
import type { AnyRecord, Layout } from "../core/records.ts";
import { choice, mapping, pattern, quantity, text } from "../core/schema.ts";
import { fieldKeys, planFields, type RecordMaker, recordMaker } from "./fields.ts";
import { lineFramer } from "./framing/lines.ts";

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

/** An IEEE 802.15.4 MAC frame, without its FCS. */
export interface AirFrame {
  readonly bytes: Buffer;
  readonly rssiDbm?: number | undefined;
  readonly channel?: number | undefined;
  readonly lqi?: number | undefined;
}

export interface Decoder {
  push(bytes: Buffer): void;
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
  readonly layouts: readonly Layout[];
  /** The receiver sends a heartbeat record at least this often. */
  readonly heartbeatS?: number | undefined;
  /** Each command's name, with the arguments that it takes. */
  readonly commands: Readonly<Record<string, readonly string[]>>;
  /** The bytes of a command. Throws an InputError if an argument does not fit. */
  encode(command: string, args: Readonly<Record<string, string>>): Buffer;
  decoder(sink: RecordSink): Decoder;
  /** The keys that a rig may give under the receiver's `with`, such as a sniffer's channel. */
  readonly settings?: z.ZodRawShape;
  /** Sets the receiver up once its port is open. */
  start?(talk: Talk, settings: Readonly<Record<string, unknown>>): Promise<void>;
  stop?(talk: Talk): Promise<void>;
}

const ruleSchema = mapping({
  kind: z.string(),
  match: pattern,
  rate: quantity("Hz", { above: 0 }).optional(),
  fields: z.record(z.string(), mapping(fieldKeys)).default({}),
});

export const profileSchema = mapping({
  description: text.optional(),
  framing: choice("framing", ["lines"]),
  heartbeat: quantity("s", { above: 0 }).optional(),
  records: z.array(ruleSchema).min(1, "a profile needs at least one record"),
  commands: z.record(z.string(), z.string()).default({}),
});

const PLACEHOLDER = /\{(\w+)\}/g;
const GARBLED = /[^\t\x20-\x7e\u00a0-\ufffc]/;

function lineRule(
  file: YamlFile,
  path: Path,
  rule: z.infer<typeof ruleSchema>,
  kinds: Kinds,
): RecordMaker & { match: RegExp } {
  const kind = file.at([...path, "kind"], () => pick("record kind", rule.kind, kinds));
  const groups = Object.keys(new RegExp(`${rule.match.source}|`).exec("")?.groups ?? {});
  const fields = Object.fromEntries(groups.map((name) => [name, rule.fields[name] ?? {}]));
  for (const name of groups) file.at([...path, "match"], () => pick(`field of ${kind.name}`, name, kind.fields));
  for (const name of Object.keys(rule.fields))
    file.at([...path, "fields", name], () => pick("group", name, fields), "key");
  return { ...recordMaker(kind, planFields(file, path, kind, fields), rule.rate), match: rule.match };
}

export function parseProfile(source: Source, kinds: Kinds = builtInKinds): Profile {
  const file = new YamlFile(source);
  const { description, heartbeat, records, commands } = file.read(profileSchema);
  const rules = records.map((rule, index) => lineRule(file, ["records", index], rule, kinds));
  if (heartbeat !== undefined && !records.some((rule) => rule.kind === "heartbeat")) {
    throw file.error(["heartbeat"], 'a heartbeat needs a record of kind "heartbeat"');
  }
  return {
    source,
    description,
    layouts: rules.map((rule) => rule.layout),
    heartbeatS: heartbeat,
    commands: Object.fromEntries(
      Object.entries(commands).map(([name, line]) => [
        name,
        [...line.matchAll(PLACEHOLDER)].map((found) => found[1] ?? ""),
      ]),
    ),
    encode(command, args) {
      const fill = (_: string, name: string): string => {
        const value = pick("argument", name, args);
        if (/[\r\n]/.test(value)) throw new InputError(`the argument "${name}" holds a line break`);
        return value;
      };
      return Buffer.from(pick("command", command, commands).replace(PLACEHOLDER, fill));
    },
    decoder: (sink) =>
      lineFramer({
        corrupt: () => sink.corrupt(),
        frame(bytes) {
          const line = bytes.toString();
          let matched = false;
          for (const rule of rules) {
            const found = rule.match.exec(line);
            const record = found && rule.make(rule.layout.fields.map((name) => found.groups?.[name]));
            if (record) sink.record(record);
            matched ||= Boolean(record);
          }
          if (matched) return;
          if (GARBLED.test(line)) sink.corrupt();
          else sink.unmatched(bytes);
        },
      }),
  };
}
