import { type Clock, sleep } from "../core/clock.ts";
import { messageOf, RigError } from "../core/errors.ts";
import { addressOf, labelOf, type OpenPort, type Port, type PortSpec } from "../ports/port.ts";

const MAX_BUFFERED = 65_536;
/** How long the reply to an interrupted command is waited for, so that it is not taken for the next one's. */
const LATE_REPLY_S = 0.1;

export interface LinkOptions {
  readonly clock: Clock;
  readonly terminator: string;
  readonly timeoutS: number;
  /** The signal that ends a wait, asked for at each one. */
  signal(): AbortSignal;
  /** Sees every byte, for the journal. */
  trace(direction: "rx" | "tx", bytes: Buffer): void;
  lost(error: RigError): void;
}

/** Looks at what has arrived, a character a byte. It returns the reply and its length, or undefined to wait for more. */
export type ReplyMatcher<T> = (buffered: string) => { reply: T; length: number } | undefined;

/** A reply that ends where `pattern` first matches. */
export function matching(pattern: RegExp): ReplyMatcher<RegExpExecArray> {
  return (buffered) => {
    const found = pattern.exec(buffered);
    return found ? { reply: found, length: found.index + found[0].length } : undefined;
  };
}

/** A reply of so many bytes. */
export function counted(length: number): ReplyMatcher<string> {
  return (buffered) => (buffered.length < length ? undefined : { reply: buffered.slice(0, length), length });
}

export const nextLine: ReplyMatcher<string> = (buffered) => {
  const found = /^\s*([^\r\n]*\S)[ \t]*[\r\n]+/.exec(buffered);
  return found ? { reply: found[1] as string, length: found[0].length } : undefined;
};

/** A conversation with one instrument. It owns time-outs, framing and journalling, so that a driver has none. */
export class Link {
  readonly label: string;
  /** What ends a command. A driver whose settings choose it may change it. */
  terminator: string;
  readonly #options: LinkOptions;
  #port: Port | undefined;
  #buffered = "";
  #keepsReplies = true;
  #lastSent = "";
  #wasInterrupted = false;
  #failure: RigError | undefined;
  #wake: (() => void) | undefined;

  private constructor(spec: PortSpec, options: LinkOptions) {
    this.label = labelOf(spec);
    this.terminator = options.terminator;
    this.#options = options;
  }

  static async open(open: OpenPort, spec: PortSpec, options: LinkOptions): Promise<Link> {
    const link = new Link(spec, options);
    // Only commands that are lines can be requests. For any other device, `open` refuses the address.
    const isHttp = addressOf(spec).startsWith("http://") && options.terminator !== "";
    const opener = isHttp ? (await import("./http.ts")).overHttp(open, options.clock) : open;
    link.#port = await opener(spec, {
      data(bytes) {
        options.trace("rx", bytes);
        if (!link.#keepsReplies) return;
        link.#buffered = (link.#buffered + bytes.toString("latin1")).slice(-MAX_BUFFERED);
        link.#wake?.();
      },
      lost(cause) {
        link.#failure = link.error(`was lost: ${cause}`);
        link.#wake?.();
        options.lost(link.#failure);
      },
    });
    return link;
  }

  /** A rig error that names this device. */
  error(problem: string): RigError {
    return new RigError(`${this.label} ${problem}`);
  }

  /**
   * Sends bytes as they are, or a command with its terminator. Whatever was still unread is dropped first, unless it
   * is to be kept: some devices speak only to complain.
   */
  async send(command: string | Uint8Array, unread: "drop" | "keep" = "drop"): Promise<void> {
    if (this.#wasInterrupted) {
      this.#wasInterrupted = false;
      await this.pause(LATE_REPLY_S);
    }
    if (this.#failure) throw this.#failure;
    const isText = typeof command === "string";
    const bytes = isText ? Buffer.from(command + this.terminator) : Buffer.from(command);
    if (unread === "drop") this.#buffered = "";
    this.#keepsReplies = true;
    this.#lastSent = isText ? command : bytes.toString(/^[!-~]+$/.test(bytes.toString("latin1")) ? "latin1" : "hex");
    this.#options.trace("tx", bytes);
    await this.#port?.write(bytes).catch((error) => {
      throw this.error(`did not take "${this.#lastSent}": ${messageOf(error)}`);
    });
  }

  /** Waits until `match` finds a reply in what has arrived. */
  async receive<T>(match: ReplyMatcher<T>, timeoutS = this.#options.timeoutS): Promise<T> {
    const found = await this.#await(match, timeoutS);
    if (!found) throw this.#timedOut(timeoutS);
    return found.reply;
  }

  /** Like `receive`, for what a device may or may not say. */
  async listen<T>(match: ReplyMatcher<T>, forS: number): Promise<T | undefined> {
    return (await this.#await(match, forS))?.reply;
  }

  /** The next line that is not empty. */
  line(timeoutS?: number): Promise<string> {
    return this.receive(nextLine, timeoutS);
  }

  /** Sends a command whose one-line reply must fit `expected`. Returns its first group, or else all of it. */
  async ask(command: string, expected: RegExp, timeoutS?: number): Promise<string> {
    await this.send(command);
    const reply = await this.line(timeoutS);
    const found = expected.exec(reply);
    if (!found) throw this.unexpected(reply);
    return found[1] ?? found[0];
  }

  /** The error for a reply that is a refusal, or makes no sense. */
  unexpected(reply: string): RigError {
    return this.error(`answered "${this.#lastSent}" with ${JSON.stringify(reply.slice(0, 200))}`);
  }

  /** Stops keeping what arrives, until the next `send`. A receiver's stream is not a reply. */
  ignoreReplies(): void {
    this.#keepsReplies = false;
    this.#buffered = "";
  }

  /** The gap that some devices need between commands. */
  pause(delayS: number): Promise<void> {
    return delayS > 0 ? sleep(this.#options.clock, delayS, this.#options.signal()) : Promise.resolve();
  }

  async close(): Promise<void> {
    await this.#port?.close();
  }

  #await<T>(match: ReplyMatcher<T>, timeoutS: number): Promise<{ reply: T } | undefined> {
    const { clock } = this.#options;
    const signal = this.#options.signal();
    const waiting = clock.wait<{ reply: T } | undefined>((settle) => {
      this.#wake = () => {
        try {
          const found = match(this.#buffered);
          if (found) {
            this.#buffered = this.#buffered.slice(found.length);
            settle.resolve(found);
          } else if (this.#failure) settle.reject(this.#failure);
        } catch (error) {
          settle.reject(error);
        }
      };
      const cancel = clock.after(timeoutS, () => settle.resolve(undefined));
      this.#wake();
      return () => {
        cancel();
        this.#wake = undefined;
      };
    }, signal);
    return waiting.finally(() => {
      this.#wasInterrupted = signal.aborted;
    });
  }

  #timedOut(timeoutS: number): RigError {
    const heard = this.#buffered.trim();
    const advice = heard
      ? `It sent only ${JSON.stringify(heard.slice(0, 80))}. Are the driver and the baud rate right?`
      : "Is it switched on, and is another program connected to it?";
    return this.error(`gave no reply to "${this.#lastSent}" in ${timeoutS} s. ${advice}`);
  }
}
