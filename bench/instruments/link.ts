import { type Clock, sleep } from "../core/clock.ts";
import { messageOf, RigError } from "../core/errors.ts";
import { labelOf, type OpenPort, type Port, type PortSpec } from "../ports/port.ts";

const MAX_BUFFERED = 65_536;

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

const nextLine: ReplyMatcher<string> = (buffered) => {
  const found = /^\s*([^\r\n]*\S)[ \t]*[\r\n]+/.exec(buffered);
  return found ? { reply: found[1] as string, length: found[0].length } : undefined;
};

/** A conversation with one instrument. It owns time-outs, framing and journalling, so that a driver has none. */
export class Link {
  readonly label: string;
  readonly #options: LinkOptions;
  #port: Port | undefined;
  #buffered = "";
  #keepsReplies = true;
  #lastSent = "";
  #failure: RigError | undefined;
  #wake: (() => void) | undefined;

  private constructor(spec: PortSpec, options: LinkOptions) {
    this.label = labelOf(spec);
    this.#options = options;
  }

  static async open(open: OpenPort, spec: PortSpec, options: LinkOptions): Promise<Link> {
    const link = new Link(spec, options);
    link.#port = await open(spec, {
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

  /** Sends bytes as they are, or a command with its terminator. Whatever was still unread is dropped first. */
  async send(command: string | Uint8Array): Promise<void> {
    if (this.#failure) throw this.#failure;
    const isText = typeof command === "string";
    const bytes = isText ? Buffer.from(command + this.#options.terminator) : Buffer.from(command);
    this.#buffered = "";
    this.#keepsReplies = true;
    this.#lastSent = isText ? command : bytes.toString("hex");
    this.#options.trace("tx", bytes);
    await this.#port?.write(bytes).catch((error) => {
      throw this.error(`did not take "${this.#lastSent}": ${messageOf(error)}`);
    });
  }

  /** Waits until `match` finds a reply in what has arrived. */
  receive<T>(match: ReplyMatcher<T>, timeoutS = this.#options.timeoutS): Promise<T> {
    const { clock } = this.#options;
    return clock.wait<T>((settle) => {
      this.#wake = () => {
        try {
          const found = match(this.#buffered);
          if (found) {
            this.#buffered = this.#buffered.slice(found.length);
            settle.resolve(found.reply);
          } else if (this.#failure) settle.reject(this.#failure);
        } catch (error) {
          settle.reject(error);
        }
      };
      const cancel = clock.after(timeoutS, () => settle.reject(this.#timedOut(timeoutS)));
      this.#wake();
      return () => {
        cancel();
        this.#wake = undefined;
      };
    }, this.#options.signal());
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

  #timedOut(timeoutS: number): RigError {
    const heard = this.#buffered.trim();
    const advice = heard
      ? `It sent only ${JSON.stringify(heard.slice(0, 80))}. Are the driver and the baud rate right?`
      : "Is it switched on, and is another program connected to it?";
    return this.error(`gave no reply to "${this.#lastSent}" in ${timeoutS} s. ${advice}`);
  }
}
