/** Sends a command's messages in turn, and holds the device to a reply for each. */
import { sum } from "../../core/collections.ts";
import type { AnyRecord } from "../../core/records.ts";
import { hexOf } from "../binary.ts";
import type { Talk } from "../decoder.ts";
import type { Message } from "./compile.ts";
import type { Args } from "./encode.ts";
import type { Reply, ReplyReader } from "./replies.ts";

/** Time for a device that gives no reply to act on one message before the next. */
const MESSAGE_GAP_S = 0.05;
/** A prompt follows its reply within this long. It is awaited, so that it cannot be taken for the next reply. */
const PROMPT_S = 0.25;
const POLL_S = 0.1;
/** The wait for a reply that an interrupted run left open. It leaves time to send `stop` before the run must end. */
const OWED_S = 2.5;

type Heard = Reply & { readonly bytes: Buffer };

const isAnswered = ({ isAccepted, refusal }: Reply): boolean => isAccepted || refusal !== undefined;

/** The talk with one device, for as long as its port is open. */
export class Conversation {
  readonly #talk: Talk;
  readonly #decode: (bytes: Buffer) => AnyRecord[];
  #sent: Buffer = Buffer.alloc(0);
  /** True once the device has echoed a message. A prompt then counts only after the echo. */
  #echoes = false;
  /** The reader of a reply whose wait was interrupted. A device that is still at work drops what it is sent. */
  #owed: ReplyReader | undefined;

  constructor(talk: Talk, decode: (bytes: Buffer) => AnyRecord[]) {
    this.#talk = talk;
    this.#decode = decode;
  }

  /** Returns what the device said. Throws a rig error if it refuses a message, or leaves one unanswered. */
  async run(messages: readonly Message[], args: Args): Promise<string[]> {
    const said: string[] = [];
    const owed = this.#owed;
    this.#owed = undefined;
    if (owed) await this.#hear(owed, OWED_S);
    for (const [index, message] of messages.entries()) {
      if (index > 0 && !messages[index - 1]?.reader) await this.#talk.pause(MESSAGE_GAP_S);
      const reply = await (message.until ? this.#poll(message, message.until, args) : this.#ask(message, args));
      said.push(...(reply?.said ?? []));
    }
    return said;
  }

  /** A count that has stood still for the whole of the time-out will not reach its value. */
  async #poll(message: Message, until: NonNullable<Message["until"]>, args: Args): Promise<Heard | undefined> {
    const wanted = until.reaches.of(args);
    for (let [most, idleS] = [0, 0]; ; await this.#talk.pause(POLL_S)) {
      const reply = await this.#ask(message, args);
      const records = reply ? this.#decode(reply.bytes) : [];
      const value = sum(records.flatMap((record) => until.fields.map((name) => Number(record[name] ?? 0))));
      if (value >= wanted) return reply;
      [most, idleS] = value > most ? [value, 0] : [most, idleS + POLL_S];
      if (idleS < message.timeoutS) continue;
      const count = until.fields.join(" + ");
      throw this.#talk.error(
        `stopped short: ${count} stays at ${value} of ${wanted} in its replies to ${this.#quote()}`,
      );
    }
  }

  async #ask(message: Message, args: Args, payload = message.send): Promise<Heard | undefined> {
    const { reader, otherwise } = message;
    if (payload) {
      this.#sent = payload.encode(args);
      await this.#talk.send(this.#sent);
    }
    if (!reader) return undefined;
    const timeoutS = message.timeoutS + (message.takesS?.of(args) ?? 0);
    if (payload) this.#owed = reader;
    let reply = await this.#hear(reader, timeoutS);
    this.#owed = undefined;
    this.#echoes ||= reply.isEchoed;
    const wasAnswered = isAnswered(reply);
    if (wasAnswered && payload && reader.hasPrompt)
      reply = await this.#hear(reader, PROMPT_S, (one) => isAnswered(one) && one.isPrompted);
    if (reply.refusal !== undefined) {
      if (otherwise && payload !== otherwise) return this.#ask(message, args, otherwise);
      if (!message.isOptional) throw this.#talk.error(`refused ${this.#quote()} with ${reply.refusal}`);
    } else if (!wasAnswered && reader.acceptedBy !== "silence") throw this.#unanswered(reply, timeoutS);
    return reply;
  }

  /** What has arrived since the last message, once it is enough or the time is up. */
  async #hear(reader: ReplyReader, forS: number, isEnough?: (reply: Reply) => boolean): Promise<Heard> {
    const needsEcho = reader.acceptedBy === "prompt" && this.#echoes;
    const isAnswer = ({ refusal, isAccepted, isEchoed }: Reply): boolean =>
      refusal !== undefined || (isAccepted && (isEchoed || !needsEcho));
    const read = (bytes: Buffer): Heard => ({ ...reader.read(bytes, this.#sent), bytes });
    let reply = read(Buffer.alloc(0));
    await this.#talk.listen((buffered) => {
      reply = read(Buffer.from(buffered, "latin1"));
      // Nothing is used up, because a later message may wait for more of this reply.
      return (isEnough ?? isAnswer)(reply) ? { reply, length: 0 } : undefined;
    }, forS);
    return reply;
  }

  #unanswered({ said, isEchoed }: Reply, timeoutS: number): Error {
    const advice =
      said.length > 0
        ? `It sent only ${JSON.stringify(said.slice(-3).join(" | ").slice(-200))}. Are the profile and the baud rate right?`
        : isEchoed
          ? "It only echoed it. Is it still busy with an earlier command? Reset it."
          : "Is it switched on, does it run the firmware that the profile is for, and is the baud rate right?";
    return this.#talk.error(`gave no reply to ${this.#quote()} in ${Number(timeoutS.toPrecision(3))} s. ${advice}`);
  }

  #quote(): string {
    const text = this.#sent.toString("latin1");
    return /^[ -~]{3,}[\r\n]*$|^[ -~]+[\r\n]+$/.test(text) ? JSON.stringify(text.trim()) : hexOf(this.#sent);
  }
}
