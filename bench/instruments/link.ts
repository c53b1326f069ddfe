import { type Clock, sleep } from "../core/clock.ts";
import { messageOf, RigError } from "../core/errors.ts";
import { addressOf, labelOf, type OpenPort, type Port, type PortSpec } from "../ports/port.ts";
import { Inbox, nextLine, type ReplyMatcher } from "./replies.ts";

/** A reply may be the late one to an earlier command. It is taken for the present one's if no other follows in this time. */
const FOLLOWS_WITHIN_S = 1;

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

/** A conversation with one instrument. It owns time-outs, framing and journalling, so that a driver has none. */
export class Link {
  readonly label: string;
  /** What ends a command. A driver whose settings choose it may change it. */
  terminator: string;
  /** True once the device has answered anything, which shows that it has started. */
  hasAnswered = false;
  readonly #options: LinkOptions;
  readonly #spec: PortSpec;
  readonly #open: OpenPort;
  readonly #inbox = new Inbox();
  #port: Port | undefined;
  /** The paced command that is still going out. */
  #writing: Promise<unknown> | undefined;
  #keepsReplies = true;
  #lastSent = "";
  #failure: RigError | undefined;
  #wake: (() => void) | undefined;

  private constructor(open: OpenPort, spec: PortSpec, options: LinkOptions) {
    this.label = labelOf(spec);
    this.terminator = options.terminator;
    this.#options = options;
    this.#spec = spec;
    this.#open = open;
  }

  static async open(open: OpenPort, spec: PortSpec, options: LinkOptions): Promise<Link> {
    // Only commands that are lines can be requests. For any other device, `open` refuses the address.
    const isHttp = addressOf(spec).startsWith("http://") && options.terminator !== "";
    const link = isHttp
      ? new Link((await import("./http.ts")).overHttp(open, options.clock), { ...spec, pace: 0 }, options)
      : new Link(open, spec, options);
    await link.reopen();
    return link;
  }

  get isLost(): boolean {
    return this.#failure !== undefined;
  }

  /** Starts the conversation afresh, so that a device which greets a new connection does so again. */
  async reopen(): Promise<void> {
    await this.#port?.close();
    this.#inbox.forgetOwed();
    this.#inbox.drop();
    this.#port = await this.#open(this.#spec, {
      data: (bytes) => {
        this.#options.trace("rx", bytes);
        if (!this.#keepsReplies) return;
        this.#inbox.add(bytes);
        this.#wake?.();
      },
      lost: (cause) => {
        this.#failure = this.error(`was lost: ${cause}`);
        this.#wake?.();
        this.#options.lost(this.#failure);
      },
    });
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
    if (this.#failure) throw this.#failure;
    const isText = typeof command === "string";
    const bytes = isText ? Buffer.from(command + this.terminator) : Buffer.from(command);
    if (unread === "drop") this.#inbox.drop();
    else this.#inbox.forgetOwed();
    this.#keepsReplies = true;
    this.#lastSent = isText ? command : bytes.toString(/^[!-~]+$/.test(bytes.toString("latin1")) ? "latin1" : "hex");
    this.#options.trace("tx", bytes);
    await this.#write(bytes).catch((error) => {
      throw this.error(`did not take "${this.#lastSent}": ${messageOf(error)}`);
    });
  }

  /** Waits until `match` finds a reply in what has arrived. */
  async receive<T>(match: ReplyMatcher<T>, timeoutS = this.#options.timeoutS): Promise<T> {
    try {
      const found = (await this.#await(match, timeoutS, true)) ?? this.#inbox.take(match, true);
      if (!found) throw this.#timedOut(timeoutS);
      this.hasAnswered = true;
      return found.reply;
    } catch (error) {
      this.#inbox.giveUpOn(match);
      throw error;
    }
  }

  /** Like `receive`, for what a device may or may not say. */
  async listen<T>(match: ReplyMatcher<T>, forS: number): Promise<T | undefined> {
    return (await this.#await(match, forS, false))?.reply;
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
    this.#inbox.forgetOwed();
    this.#inbox.drop();
  }

  /** The gap that some devices need between commands. */
  pause(delayS: number): Promise<void> {
    return delayS > 0 ? sleep(this.#options.clock, delayS, this.#options.signal()) : Promise.resolve();
  }

  async close(): Promise<void> {
    await this.#port?.close();
  }

  /** A paced command is finished even if the run is stopped: half of one would spoil the command that makes it safe. */
  async #write(bytes: Buffer): Promise<void> {
    const { pace } = this.#spec;
    if (!pace) return this.#port?.write(bytes);
    const writing = Promise.resolve(this.#writing).then(async () => {
      for (const byte of bytes) {
        await this.#port?.write(Uint8Array.of(byte));
        await sleep(this.#options.clock, pace);
      }
    });
    this.#writing = writing.catch(() => {});
    return writing;
  }

  /** With `endsInDoubt`, the wait also ends soon after a reply that may be a late one, if no other follows. */
  #await<T>(match: ReplyMatcher<T>, timeoutS: number, endsInDoubt: boolean): Promise<{ reply: T } | undefined> {
    const { clock } = this.#options;
    return clock.wait<{ reply: T } | undefined>((settle) => {
      const giveUp = (): void => settle.resolve(undefined);
      const cancel = clock.after(timeoutS, giveUp);
      let cancelDoubt: (() => void) | undefined;
      this.#wake = () => {
        try {
          const found = this.#inbox.take(match);
          if (found) return settle.resolve(found);
          if (this.#failure) return settle.reject(this.#failure);
          if (!endsInDoubt || !this.#inbox.isOwed || !match(this.#inbox.unread)) return;
          cancelDoubt?.();
          cancelDoubt = clock.after(FOLLOWS_WITHIN_S, giveUp);
        } catch (error) {
          settle.reject(error);
        }
      };
      this.#wake();
      return () => {
        cancel();
        cancelDoubt?.();
        this.#wake = undefined;
      };
    }, this.#options.signal());
  }

  #timedOut(timeoutS: number): RigError {
    const heard = this.#inbox.unread.trim();
    const advice = heard
      ? `It sent only ${JSON.stringify(heard.slice(0, 80))}. Are the driver and the baud rate right?`
      : "Is it switched on, and is another program connected to it?";
    return this.error(`gave no reply to "${this.#lastSent}" in ${timeoutS} s. ${advice}`);
  }
}
