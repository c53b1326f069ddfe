/** Tells, from what has arrived since a message went out, whether the device has accepted it or refused it. */
import { stripVTControlCharacters } from "node:util";
import type { Path, YamlFile } from "../../core/document.ts";
import { InputError } from "../../core/errors.ts";
import { hexOf } from "../binary.ts";
import type { Framing } from "../framing/framer.ts";
import { allOf, type Scope } from "../rules/place.ts";
import type { SignSpec } from "../schema.ts";
import type { Stream } from "../streams/stream.ts";

export interface Reply {
  /** The reply's lines or frames, as a message may quote them. The echo and the prompts are left out. */
  readonly said: readonly string[];
  readonly refusal: string | undefined;
  readonly isAccepted: boolean;
  readonly isEchoed: boolean;
  /** The device has shown its prompt since, so it is ready for the next message. */
  readonly isPrompted: boolean;
}

export interface ReplyReader {
  /** What shows that a message was accepted. A device that speaks only to complain has no such sign. */
  readonly acceptedBy: "ok" | "prompt" | "silence";
  readonly hasPrompt?: boolean;
  read(received: Buffer, sent: Buffer): Reply;
}

/** A profile's `ok` or `refused`, and where it stands. */
export type Sign = { readonly spec: SignSpec; readonly path: Path } | undefined;

export interface Signs {
  readonly ok: Sign;
  readonly refused: Sign;
  readonly prompt: string | undefined;
}

const linesOf = (bytes: Buffer): string[] =>
  stripVTControlCharacters(bytes.toString())
    .split(/[\r\n]+/)
    .map((line) => line.trim());

function textReader(file: YamlFile, signs: Signs): ReplyReader {
  const [ok, refused] = [signs.ok, signs.refused].map((sign) => {
    if (sign && !(sign.spec instanceof RegExp)) throw file.error(sign.path, "a reply in text is told by a pattern");
    return sign?.spec as RegExp | undefined;
  });
  const prompt = signs.prompt?.trim();
  const isPrompt = (line: string): boolean => prompt !== undefined && line.startsWith(prompt);
  const bare = (line: string): string => {
    let rest = line;
    while (isPrompt(rest)) rest = rest.slice(prompt?.length).trimStart();
    return rest;
  };
  return {
    acceptedBy: ok ? "ok" : prompt ? "prompt" : "silence",
    hasPrompt: prompt !== undefined,
    read(received, sent) {
      const lines = linesOf(received);
      const typed = linesOf(sent).filter(Boolean);
      // The last line has not ended, and "Error 1" may yet become "Error 13".
      const whole = lines.slice(0, -1).map(bare);
      const echoAt = whole.findIndex((line) => typed.includes(line));
      const own = whole.map((line, at) => (at === echoAt ? "" : line));
      const refusedAt = own.findIndex((line) => line !== "" && refused?.test(line));
      const okAt = own.findIndex((line, at) => at > echoAt && line !== "" && ok?.test(line));
      const isPrompted = lines.slice(Math.max(echoAt, okAt, refusedAt) + 1).some(isPrompt);
      return {
        said: [...own, bare(lines.at(-1) ?? "")].filter(Boolean),
        refusal: refusedAt < 0 ? undefined : JSON.stringify(own[refusedAt]?.slice(0, 200)),
        isAccepted: ok ? okAt >= 0 : isPrompted,
        isEchoed: echoAt >= 0,
        isPrompted,
      };
    },
  };
}

function frameReader(file: YamlFile, signs: Signs, framing: Framing, order: Stream["order"]): ReplyReader {
  const scope: Scope<undefined> = {
    file,
    order,
    cell() {
      throw new InputError('a binary frame has no named values. Give an offset with "at".');
    },
  };
  const [ok, refused] = [signs.ok, signs.refused].map((sign) => {
    if (!sign) return undefined;
    if (sign.spec instanceof RegExp) throw file.error(sign.path, "a binary reply is told as in { at: 0, equals: 1 }");
    const holds = allOf(scope, sign.path, sign.spec);
    return (frame: Buffer): boolean => holds(frame, 0, undefined);
  });
  const { answer } = framing;
  return {
    acceptedBy: ok || answer ? "ok" : "silence",
    read(received, sent) {
      const frames: Buffer[] = [];
      framing.framer({ frame: (bytes) => frames.push(Buffer.from(bytes)), corrupt() {} }).push(received);
      const refusals = frames.map((frame) => (refused?.(frame) ? hexOf(frame) : answer?.(sent, frame)?.refusal));
      return {
        said: (frames.length > 0 ? frames : [received.subarray(0, 40)]).map(hexOf).filter(Boolean),
        refusal: refusals.find(Boolean),
        isAccepted: frames.some((frame) => (ok ? ok(frame) : answer?.(sent, frame) !== undefined)),
        isEchoed: false,
        isPrompted: false,
      };
    },
  };
}

/** Undefined when nothing says what a reply looks like, so that none is awaited. */
export function replyReader(file: YamlFile, signs: Signs, { framing, order }: Stream): ReplyReader | undefined {
  if (!(signs.ok ?? signs.refused ?? signs.prompt ?? framing?.answer)) return undefined;
  if (framing && signs.prompt) throw file.error(["replies", "prompt"], "a prompt is for lines of text", "key");
  return framing ? frameReader(file, signs, framing, order) : textReader(file, signs);
}
