/** Turns a profile's `commands` into messages: what to send, and what to await. */
import type { Path, YamlFile } from "../../core/document.ts";
import { InputError, pick } from "../../core/errors.ts";
import { parseQuantity } from "../../core/units.ts";
import { forbid } from "../rules/place.ts";
import type { CommandPart, MessageSpec, ProfileSpec } from "../schema.ts";
import type { Stream } from "../streams/stream.ts";
import { type Args, binaryPayload, type Payload, textPayload } from "./encode.ts";
import { type ReplyReader, replyReader, type Sign } from "./replies.ts";

const USUAL_TIMEOUT_S = 2;

/** A number that a command's arguments may change. */
interface Amount {
  readonly args: readonly string[];
  of(args: Args): number;
}

export interface Message {
  /** Absent when the message only waits for more of the last one's reply. */
  readonly send: Payload | undefined;
  /** What is sent in its place if it is refused. */
  readonly otherwise: Payload | undefined;
  readonly isOptional: boolean;
  readonly reader: ReplyReader | undefined;
  readonly timeoutS: number;
  /** How long the device may work before the time-out begins. */
  readonly takesS: Amount | undefined;
  readonly until: { readonly fields: readonly string[]; readonly reaches: Amount } | undefined;
}

export interface Command {
  readonly args: readonly string[];
  readonly messages: readonly Message[];
  /** All that it sends if nothing is refused. Throws an InputError if an argument does not fit. */
  encode(args: Args): Buffer;
}

type Context = { readonly file: YamlFile; readonly spec: ProfileSpec; readonly stream: Stream };

/** Reads "2 s", "{packets}" or "{packets} x 20 ms". */
function amount(file: YamlFile, path: Path, written: string, unit: string): Amount {
  const template = textPayload(written);
  const of = (args: Args): number => {
    const factors = template.encode(args).toString().split(" x ");
    const value = factors.reduce((all, one, at) => all * parseQuantity(one, at === factors.length - 1 ? unit : ""), 1);
    if (value < 0) throw new InputError(`"${factors.join(" x ")}" is below zero`);
    return value;
  };
  if (template.args.length === 0 || written.includes(" x "))
    file.at(path, () => of(Object.fromEntries(template.args.map((name) => [name, "1"]))));
  return { args: template.args, of };
}

function payload({ file, spec, stream }: Context, path: Path, written: string | CommandPart[]): Payload {
  if (typeof written === "string") return textPayload(written, file.source.text);
  if (!stream.framing) throw file.error(path, `with the framing ${spec.framing}, a command is text`);
  return binaryPayload(file, path, written, stream.order, stream.framing.wrap);
}

/** `sendPath` is where the bytes stand, which is `path` itself for a message that is written as its bytes alone. */
function message(context: Context, path: Path, own: Partial<MessageSpec>, sendPath = path): Message {
  const { file, spec, stream } = context;
  const { replies = {} } = spec;
  const sign = (key: "ok" | "refused"): Sign =>
    own[key]
      ? { spec: own[key], path: [...path, key] }
      : replies[key] && { spec: replies[key], path: ["replies", key] };
  const reader = replyReader(file, { ok: sign("ok"), refused: sign("refused"), prompt: replies.prompt }, stream);
  if (own.send === undefined) {
    if (!own.ok) throw file.error(path, 'give "send", or "ok" to wait for more of the last reply');
    forbid(file, path, own, ["else", "until"], 'needs "send"');
  }
  if (!reader) forbid(file, path, own, ["else", "optional", "timeout", "takes", "until"], 'needs "ok" or "refused"');
  const known = Object.fromEntries(stream.layouts.flatMap(({ fields }) => fields.map((name) => [name, name])));
  return {
    send: own.send === undefined ? undefined : payload(context, sendPath, own.send),
    otherwise: own.else === undefined ? undefined : payload(context, [...path, "else"], own.else),
    isOptional: own.optional === true,
    reader,
    timeoutS: own.timeout ?? replies.timeout ?? USUAL_TIMEOUT_S,
    takesS: own.takes === undefined ? undefined : amount(file, [...path, "takes"], own.takes, "s"),
    until: own.until && {
      fields: own.until.sum.map((name) => file.at([...path, "until", "sum"], () => pick("field", name, known))),
      reaches: amount(file, [...path, "until", "reaches"], own.until.reaches, ""),
    },
  };
}

const isMessage = (item: MessageSpec | CommandPart): item is MessageSpec => !("type" in item);

function messagesOf(context: Context, path: Path, written: ProfileSpec["commands"][string]): Message[] {
  const { file, stream } = context;
  if (typeof written === "string") return [message(context, path, { send: written })];
  if (!Array.isArray(written)) return [message(context, path, written, [...path, "send"])];
  // A list is the bytes of one frame, unless it holds messages or, with a framing of text, whole commands.
  const isText = (index: number): boolean => !stream.framing && typeof file.get([...path, index]) === "string";
  if (!written.some((item, index) => isMessage(item) || isText(index)))
    return [message(context, path, { send: written as CommandPart[] })];
  return written.map((item, index) => {
    const here = [...path, index];
    if (isMessage(item)) return message(context, here, item, [...here, "send"]);
    if (isText(index)) return message(context, here, { send: item.value });
    throw file.error(here, "in a list of messages, write each as { send: ... }");
  });
}

export function compileCommands(file: YamlFile, spec: ProfileSpec, stream: Stream): Record<string, Command> {
  const compile = (name: string, written: ProfileSpec["commands"][string]): Command => {
    const messages = messagesOf({ file, spec, stream }, ["commands", name], written);
    if (!messages[0]?.send) throw file.error(["commands", name], "a command begins by sending something");
    const parts = messages.flatMap(({ send, otherwise, takesS, until }) => [send, otherwise, takesS, until?.reaches]);
    return {
      args: [...new Set(parts.flatMap((part) => part?.args ?? []))],
      messages,
      encode(args) {
        for (const part of parts) void (part && ("of" in part ? part.of(args) : part.encode(args)));
        return Buffer.concat(messages.flatMap(({ send }) => send?.encode(args) ?? []));
      },
    };
  };
  return Object.fromEntries(Object.entries(spec.commands).map(([name, written]) => [name, compile(name, written)]));
}
