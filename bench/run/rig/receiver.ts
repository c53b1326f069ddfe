import type { RigReceiver } from "../../config/rig.ts";
import { every, sleep } from "../../core/clock.ts";
import { sum } from "../../core/collections.ts";
import { Link } from "../../instruments/link.ts";
import type { Heard } from "../judge/reception.ts";
import type { Wiring } from "./instruments.ts";

const WATCH_S = 0.1;
const REPLY_S = 2;

/** One receiver's port, and the watch on its health that keeps a broken rig from failing a board. */
export class Receiver {
  readonly config: RigReceiver;
  /** Steps watch the raw bytes through this. */
  readonly watchers = new Set<(bytes: Buffer) => void>();
  readonly #wiring: Wiring;
  readonly #heard: Heard;
  /** Records a second from each board. */
  readonly #rateHz: number;
  #link: Link | undefined;
  #stopWatching: (() => void) | undefined;
  #lastByteAtS = 0;
  /** It stayed silent through a whole wait, and has sent nothing since. */
  #isDumb = false;
  #recording = { fromS: 0, decoded: 0, corrupt: 0 };
  /** When damaged frames began and last came in this recording, and their count by then. */
  #damage: { fromS: number; toS: number; count: number } | undefined;
  /** What has arrived since the last record, in this recording. */
  #undecoded: { sinceS: number; chunks: number; decoded: number; unmatched: number } | undefined;

  constructor(config: RigReceiver, heard: Heard, wiring: Wiring) {
    this.config = config;
    this.#wiring = wiring;
    this.#heard = heard;
    this.#rateHz = sum(config.profile.layouts.map(({ kind, rateHz }) => (kind === "heartbeat" ? 0 : (rateHz ?? 0))));
  }

  async open(): Promise<void> {
    const wiring = this.#wiring;
    const { name, port, profile, settings } = this.config;
    this.#link = await Link.open(wiring.open, port, {
      clock: wiring.clock,
      terminator: "",
      timeoutS: REPLY_S,
      signal: () => wiring.signal,
      lost: wiring.fail,
      trace: (type, bytes) => {
        const atS = wiring.clock.now();
        wiring.log({ type, port: name, bytes });
        if (type === "rx") this.#received(bytes, atS);
      },
    });
    await profile.start?.(this.#link, settings);
    this.#link.ignoreReplies();
    this.#lastByteAtS = wiring.clock.now();
    if (profile.heartbeatS !== undefined) this.#stopWatching = this.#watchHeartbeat(this.#link, profile.heartbeatS);
  }

  async send(bytes: Uint8Array): Promise<void> {
    await this.#link?.send(bytes);
    this.#link?.ignoreReplies();
  }

  async close(): Promise<void> {
    const link = this.#link;
    this.#link = undefined;
    this.#stopWatching?.();
    // A receiver that will not be told to stop has spoilt no measurement.
    if (link) await this.config.profile.stop?.(link).catch(() => {});
    await link?.close();
  }

  startRecording(): void {
    this.#recording = { fromS: this.#wiring.clock.now(), decoded: this.#decoded(), corrupt: this.#heard.corrupt };
    this.#undecoded = this.#damage = undefined;
  }

  /** It has been silent for longer than its boards' traffic allows, so its bytes may be held up on the way. */
  isStalled(): boolean {
    const { latencyS, profile } = this.config;
    const periodS = this.#rateHz > 0 ? 1 / this.#rateHz : profile.heartbeatS;
    return periodS !== undefined && !this.#isDumb && this.#wiring.clock.now() - this.#lastByteAtS > latencyS + periodS;
  }

  /** Waits for a stalled port to speak. True if what it then sends is a backlog, more than its boards make in the time. */
  async awaitBacklog(boards: number): Promise<boolean> {
    const { clock, signal } = this.#wiring;
    const { latencyS, stallS, profile } = this.config;
    const before = this.#heard.records;
    // With a heartbeat, the watchdog ends the wait.
    const patienceS = Math.max(stallS - (clock.now() - this.#lastByteAtS), 4 * (profile.heartbeatS ?? 0), latencyS);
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
    return this.#heard.records - before > 1.5 * this.#rateHz * boards * latencyS + 3;
  }

  /**
   * Throws if bytes kept coming and none made a record: through the whole recording, or as noise through the end of
   * it. A burst of boot noise is allowed, and so are clean debug lines beside a board that has died.
   */
  checkRecording(): void {
    const damaged = this.#heard.corrupt - this.#recording.corrupt;
    const whole = this.#decoded() - this.#recording.decoded;
    if (whole > 0 && damaged > Math.max(20, whole) && this.#damage && this.#damage.toS - this.#damage.fromS >= 1) {
      throw this.#link?.error(
        `sent ${damaged} damaged frames, and only ${whole} records. Check the profile with "bsnbench monitor".`,
      );
    }
    if (!this.#undecoded) return;
    const { sinceS, chunks, unmatched } = this.#undecoded;
    const streamedS = this.#lastByteAtS - sinceS;
    const isNoise = streamedS >= 1 && chunks >= 10 && this.#heard.unmatched - unmatched < chunks / 10;
    const isStream = chunks >= 3 && streamedS >= Math.min(1, (this.#wiring.clock.now() - this.#recording.fromS) / 2);
    if (!(this.#decoded() > this.#recording.decoded ? isNoise : isStream)) return;
    const sample = this.#heard.samples.at(-1);
    const example = sample === undefined ? "" : ` It sent ${JSON.stringify(sample)}.`;
    throw this.#link?.error(`sends bytes, and none of them decode.${example} Are the baud rate and the profile right?`);
  }

  #decoded(): number {
    return this.#heard.records + this.#heard.frames;
  }

  #received(bytes: Buffer, atS: number): void {
    this.#lastByteAtS = atS;
    this.#isDumb = false;
    const { corrupt: count } = this.#heard;
    if (count > (this.#damage?.count ?? this.#recording.corrupt))
      this.#damage = { fromS: this.#damage?.fromS ?? atS, toS: atS, count };
    const decoded = this.#decoded();
    if (this.#undecoded?.decoded === decoded) this.#undecoded.chunks++;
    else this.#undecoded = { sinceS: atS, chunks: 1, decoded, unmatched: this.#heard.unmatched };
    for (const watch of this.watchers) watch(bytes);
  }

  /** It looks twice, because after a pause of this process a timer runs before the port is read. */
  #watchHeartbeat(link: Link, periodS: number): () => void {
    const { clock, fail } = this.#wiring;
    const allowedS = 2.5 * periodS + this.config.latencyS;
    let [count, beatAtS, strikes] = [this.#heard.heartbeats, clock.now(), 0];
    return every(clock, WATCH_S, () => {
      if (this.#heard.heartbeats > count) [count, beatAtS, strikes] = [this.#heard.heartbeats, clock.now(), 0];
      else if (clock.now() - beatAtS > allowedS && ++strikes === 2) {
        fail(
          link.error(
            `missed its heartbeat for ${allowedS.toFixed(1)} s. Has it hung, or are the baud rate and the profile wrong?`,
          ),
        );
      }
    });
  }
}
