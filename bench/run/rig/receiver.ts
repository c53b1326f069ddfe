import type { RigReceiver } from "../../config/rig.ts";
import { sleep } from "../../core/clock.ts";
import { sum } from "../../core/collections.ts";
import { messageOf, RigError } from "../../core/errors.ts";
import { Link } from "../../instruments/link.ts";
import type { Heard } from "../judge/reception.ts";
import { Decoding, watchHeartbeat } from "./health.ts";
import type { Wiring } from "./instruments.ts";
import { APPEAR_S, LOOK_S, retrying } from "./patience.ts";
import { awaitLife, awaitQuiet, type Opened, setUp } from "./startup.ts";

const REPLY_S = 2;
/** A stalled port is waited for through this many heartbeats, which is longer than the watchdog takes to end the run. */
const PATIENT_BEATS = 4;
/** A backlog is this many times the records that the boards make in the time, and `BACKLOG_SLACK` more. */
const BACKLOG_FACTOR = 1.5;
const BACKLOG_SLACK = 3;

/** One receiver's port, and the watch on its health that keeps a broken rig from failing a board. */
export class Receiver {
  readonly config: RigReceiver;
  /** Steps watch the raw bytes through this. */
  readonly watchers = new Set<(bytes: Buffer) => void>();
  /** While this is set, a port that vanishes is no fault. */
  mayVanish = false;
  readonly #wiring: Wiring;
  readonly #heard: Heard;
  /** Records a second from each board. */
  readonly #rateHz: number;
  #link: Link | undefined;
  #closing: Promise<void> | undefined;
  #stopWatching: (() => void) | undefined;
  #lastByteAtS = 0;
  /** True once the receiver has timed out, until its next byte. */
  #isDumb = false;
  #hasSpoken = false;
  #decoding: Decoding;

  constructor(config: RigReceiver, heard: Heard, wiring: Wiring) {
    this.config = config;
    this.#wiring = wiring;
    this.#heard = heard;
    this.#decoding = new Decoding(config, heard, 0);
    this.#rateHz = sum(config.profile.layouts.map(({ kind, rateHz }) => (kind === "heartbeat" ? 0 : (rateHz ?? 0))));
  }

  get isOpen(): boolean {
    return this.#link !== undefined;
  }

  /** Opens the port and sets the receiver up. With `until`, it also waits for a sign of life, and first for quiet. */
  async open(until?: "alive" | "drained"): Promise<void> {
    await this.#start(await this.#connect(), until);
  }

  /** Opens a port that is on its way, after `cause`. A USB match is looked up afresh at each attempt. */
  async openWithin(withinS: number, cause: string, failure = "was not back"): Promise<void> {
    const { clock, signal } = this.#wiring;
    const retry = { clock, signal, untilS: clock.now() + withinS, everyS: LOOK_S };
    const opened = await retrying(() => this.#connect(), retry).catch((error) => {
      if (signal.aborted || !(error instanceof RigError)) throw error;
      throw new RigError(`${this.config.name} ${failure} ${withinS} s after ${cause}: ${error.message}`);
    });
    await this.#start(opened, this.config.poweredBy === undefined ? "alive" : undefined);
  }

  /** The board that it is powered by has been switched on. */
  async appear(): Promise<void> {
    const { port, poweredBy } = this.config;
    const withinS = Math.max(APPEAR_S, port.startup ?? 0);
    if (!this.isOpen) await this.openWithin(withinS, `${poweredBy} was switched on`, "had not appeared");
  }

  /** Lets go of the port without a word to the receiver, and without waiting. */
  drop(): void {
    const link = this.#link;
    this.#link = undefined;
    this.#stopWatching?.();
    if (link) this.#closing = link.close().catch(() => {});
  }

  /** Sends a command of the profile, and returns what the device said. A refusal or a missing reply is a rig error. */
  async ask(command: string, args: Readonly<Record<string, string>>): Promise<string[]> {
    const { profile, name } = this.config;
    const link = this.#link;
    if (!link && profile.awaitsReply(command))
      throw this.#whose(new RigError(`${name} is closed, and cannot take "${command}"`));
    if (!link) return [];
    const said = await profile.ask(link, command, args).catch((error) => {
      throw this.#wiring.signal.aborted ? error : this.#whose(error);
    });
    link.ignoreReplies();
    return said;
  }

  /** Returns the problem if a device that confirms its `stop` has not done so, and may still be transmitting. */
  async close(): Promise<string | undefined> {
    const { profile, name } = this.config;
    this.#stopWatching?.();
    // A port that has never answered was never put in a mode that it must leave.
    const isOwed = profile.confirmsStop && this.#hasSpoken;
    const failure = this.#link && (await profile.stop?.(this.#link).catch(messageOf));
    this.drop();
    await this.#closing;
    return isOwed && failure
      ? messageOf(this.#whose(new RigError(`${name} may not have stopped: ${failure}`)))
      : undefined;
  }

  startRecording(): void {
    this.#decoding = new Decoding(this.config, this.#heard, this.#wiring.clock.now());
  }

  /** Throws if the bytes of this recording did not decode. */
  checkRecording(): void {
    const problem = this.#decoding.problem(this.#wiring.clock.now());
    if (problem && this.#link) throw this.#link.error(problem);
  }

  /** The receiver has been silent for longer than its boards' traffic allows, so its bytes may be held up on the way. */
  isStalled(): boolean {
    const { latencyS, profile } = this.config;
    const periodS = this.#rateHz > 0 ? 1 / this.#rateHz : profile.heartbeatS;
    if (periodS === undefined || this.#isDumb || !this.isOpen) return false;
    return this.#wiring.clock.now() - this.#lastByteAtS > latencyS + periodS;
  }

  /** Waits for a stalled port to speak. True if what it then sends is a backlog, more than its boards make in the time. */
  async awaitBacklog(boards: number): Promise<boolean> {
    const { clock, signal } = this.#wiring;
    const { latencyS, stallS, profile } = this.config;
    const before = this.#heard.records;
    const silentS = clock.now() - this.#lastByteAtS;
    const patienceS = Math.max(stallS - silentS, PATIENT_BEATS * (profile.heartbeatS ?? 0), latencyS);
    const spoke = await clock.wait<boolean>((settle) => {
      const wake = (): void => settle.resolve(true);
      const cancel = clock.after(patienceS, () => settle.resolve(false));
      this.watchers.add(wake);
      return () => {
        cancel();
        this.watchers.delete(wake);
      };
    }, signal);
    await sleep(clock, latencyS, signal);
    this.#isDumb = !spoke && this.#heard.records === before;
    return this.#heard.records - before > BACKLOG_FACTOR * this.#rateHz * boards * latencyS + BACKLOG_SLACK;
  }

  async #connect(): Promise<Opened> {
    const wiring = this.#wiring;
    const { clock, signal } = wiring;
    const { name, port, poweredBy } = this.config;
    await this.#closing;
    let isNew = poweredBy !== undefined;
    const link = await Link.open(wiring.open, port, {
      clock,
      terminator: "",
      timeoutS: REPLY_S,
      signal: () => wiring.signal,
      lost: (error) => (this.mayVanish ? this.drop() : wiring.fail(error)),
      trace: (type, bytes) => {
        const atS = clock.now();
        if (isNew) wiring.log({ type: "reopen", port: name });
        isNew = false;
        wiring.log({ type, port: name, bytes });
        if (type === "rx") this.#received(bytes, atS);
      },
    });
    // The run may have been stopped, and its ports closed, while this one was opening.
    if (signal.aborted) await link.close();
    signal.throwIfAborted();
    this.#link = link;
    return { config: this.config, link, heard: this.#heard, wiring: { clock, signal } };
  }

  async #start(opened: Opened, until: "alive" | "drained" | undefined): Promise<void> {
    const { config, link, heard, wiring } = opened;
    await setUp(opened);
    if (until && config.port.startup !== 0) {
      if (until === "drained") await awaitQuiet(opened);
      await awaitLife(opened);
    }
    [this.#lastByteAtS, this.#isDumb] = [wiring.clock.now(), false];
    // The heartbeat on a board's own port is the board's, so its silence is no fault of the rig.
    if (config.profile.heartbeatS !== undefined && config.poweredBy === undefined)
      this.#stopWatching = watchHeartbeat(config, heard, wiring.clock, (problem) =>
        this.#wiring.fail(link.error(problem)),
      );
  }

  /** Where a port serves one board, its errors name that board. */
  #whose(error: unknown): unknown {
    const [board, other] = this.config.boards;
    return error instanceof RigError && other === undefined ? new RigError(`${board} on ${error.message}`) : error;
  }

  #received(bytes: Buffer, atS: number): void {
    this.#hasSpoken = true;
    this.#lastByteAtS = atS;
    this.#isDumb = false;
    this.#decoding.received(atS);
    for (const watch of this.watchers) watch(bytes);
  }
}
