import type { RigReceiver } from "../../config/rig.ts";
import { type Clock, every } from "../../core/clock.ts";
import { type Heard, isData } from "../judge/reception.ts";

/** A heartbeat is missed after this many of its periods. */
const MISSED_BEATS = 2.5;
const WATCH_S = 0.1;
/** The watchdog looks twice, because after a pause of this process a timer runs before the port is read. */
const STRIKES = 2;
/** Boot noise may damage this many frames, however few records come with them. */
const BOOT_DAMAGE = 20;
/** Damage or noise that lasts this long is a stream, and no burst from a board that boots. */
const STREAM_S = 1;
/** So many reads with no record in them are a stream, if no record came at all. */
const STREAM_READS = 3;
/** So many reads with no record in them are noise, if records came before them. */
const NOISE_READS = 10;
/** Debug output gives at least this many whole lines for each read. Noise gives fewer. */
const LINES_PER_READ = 0.1;
/** With more lines than this for each record, almost nothing decodes. */
const LINES_PER_RECORD = 20;

/** How long a receiver may go without its heartbeat. */
export function heartbeatAllowedS({ profile, latencyS }: RigReceiver): number {
  return MISSED_BEATS * (profile.heartbeatS ?? 0) + latencyS;
}

export function missedHeartbeat(forS: number): string {
  return `missed its heartbeat for ${forS.toFixed(1)} s. Has it hung, or are the baud rate and the profile wrong?`;
}

/** Calls `missed` when the heartbeat stops. The result ends the watch. */
export function watchHeartbeat(config: RigReceiver, heard: Heard, clock: Clock, missed: (problem: string) => void) {
  const allowedS = heartbeatAllowedS(config);
  let [count, beatAtS, strikes] = [heard.heartbeats, clock.now(), 0];
  return every(clock, WATCH_S, () => {
    if (heard.heartbeats > count) [count, beatAtS, strikes] = [heard.heartbeats, clock.now(), 0];
    else if (clock.now() - beatAtS > allowedS && ++strikes === STRIKES) missed(missedHeartbeat(allowedS));
  });
}

/** Watches whether a receiver's bytes decode, through one recording. */
export class Decoding {
  readonly #heard: Heard;
  readonly #start: { fromS: number; decoded: number; corrupt: number; unmatched: number };
  /** The profile has rules for data, and no heartbeat to show that it fits a receiver whose boards are dead. */
  readonly #isDataDue: boolean;
  /** When damaged frames began and last came, and their count by then. */
  #damage: { fromS: number; toS: number; count: number } | undefined;
  /** What has arrived since the last record. */
  #undecoded: { fromS: number; toS: number; reads: number; decoded: number; unmatched: number } | undefined;

  constructor({ profile }: RigReceiver, heard: Heard, fromS: number) {
    this.#isDataDue = profile.heartbeatS === undefined && profile.layouts.some(isData);
    this.#heard = heard;
    this.#start = { fromS, decoded: this.#decoded(), corrupt: heard.corrupt, unmatched: heard.unmatched };
  }

  /** Call it after each read has been decoded. */
  received(atS: number): void {
    const { corrupt: count, unmatched } = this.#heard;
    if (count > (this.#damage?.count ?? this.#start.corrupt))
      this.#damage = { fromS: this.#damage?.fromS ?? atS, toS: atS, count };
    const decoded = this.#decoded();
    if (this.#undecoded?.decoded === decoded) {
      this.#undecoded.reads++;
      this.#undecoded.toS = atS;
    } else this.#undecoded = { fromS: atS, toS: atS, reads: 1, decoded, unmatched };
  }

  /**
   * Says so if bytes kept coming and none made a record: through the whole recording, or as noise through the end of
   * it. So it does if no data has ever decoded among many lines. A burst of boot noise is allowed, and so are clean
   * debug lines beside a board that has died.
   */
  problem(nowS: number): string | undefined {
    const damaged = this.#heard.corrupt - this.#start.corrupt;
    const whole = this.#decoded() - this.#start.decoded;
    const damagedS = this.#damage ? this.#damage.toS - this.#damage.fromS : 0;
    if (whole > 0 && damaged > Math.max(BOOT_DAMAGE, whole) && damagedS >= STREAM_S)
      return `sent ${damaged} damaged frames, and only ${whole} records. Check the profile with "bsnbench monitor".`;
    const { data, nearly } = this.#heard;
    if (nearly && nearly.count > LINES_PER_RECORD * Math.max(1, data))
      return `sent ${nearly.count} lines that nearly fit the profile, such as "${nearly.line}": ${nearly.why}.`;
    if (!this.#undecoded) return undefined;
    const { fromS, toS, reads, unmatched } = this.#undecoded;
    const lines = this.#heard.unmatched - unmatched;
    const isNoise = toS - fromS >= STREAM_S && reads >= NOISE_READS && lines < reads * LINES_PER_READ;
    // In a short recording, half of it will do.
    const isStream = reads >= STREAM_READS && toS - fromS >= Math.min(STREAM_S, (nowS - this.#start.fromS) / 2);
    const isUnfit =
      this.#isDataDue &&
      data + this.#heard.frames === 0 &&
      this.#heard.unmatched - this.#start.unmatched > LINES_PER_RECORD * whole;
    if (!(whole === 0 || isUnfit ? isStream : isNoise)) return undefined;
    const sample = this.#heard.samples.at(-1);
    const example = sample === undefined ? "" : ` It sent ${JSON.stringify(sample)}.`;
    return `sends bytes, and ${whole > 0 ? "almost " : ""}none of them decode.${example} Are the baud rate and the profile right?`;
  }

  #decoded(): number {
    return this.#heard.records + this.#heard.frames;
  }
}
