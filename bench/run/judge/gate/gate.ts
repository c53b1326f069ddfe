/** The one gate that every pass goes through. docs/verdicts.md states its rules. */
import { type CheckContext, type CheckFamily, MANY_BOARDS, type MeasurementSpec } from "../../../checks/check.ts";
import { unique } from "../../../core/collections.ts";
import type { BenchEvent } from "../../../core/events.ts";
import { packet } from "../../../core/kinds.ts";
import type { AnyRecord, Kinds } from "../../../core/records.ts";
import { NEVER_HEARD_NOTE } from "../../result.ts";
import { Acts, RESTART_S } from "./acts.ts";
import { BoardWatch, type Restart } from "./board.ts";
import { type Lapse, lapseIn, RETURN_S, type Recording } from "./lapses.ts";
import type { Stream } from "./stream.ts";
import { Values } from "./values.ts";

/** Lapses that begin within this long of each other are at one instant. */
const INSTANT_S = 1;

const NEVER_HEARD: Lapse = { atS: Number.NaN, say: () => NEVER_HEARD_NOTE, isLasting: false };

export interface Objection {
  readonly text: string;
  /** No later record can mend it. */
  readonly isLasting: boolean;
  /** Every board went wrong at that moment, so the rig is the likelier cause. */
  readonly isShared?: boolean;
}

/** The part of a run that some measurements claim: a sweep point, a test or a whole log. */
export interface Claim {
  readonly values: Values;
  readonly fromS: number;
  readonly firstRecording: number;
}

/** What a measurement is made from, and what it makes of silence. */
interface Basis {
  readonly kinds: readonly string[];
  readonly fields: readonly string[];
  readonly silence: MeasurementSpec["silence"];
}

/** `hasMax` when the measurement's limit has an upper end. */
export function basisOf({ needs, meter, silence }: MeasurementSpec, family: CheckFamily, hasMax: boolean): Basis {
  return {
    kinds: needs ? [needs[0]] : meter ? [] : family.kinds,
    fields: needs?.slice(1) ?? [],
    silence: silence === "wanted" ? (hasMax ? "provoked" : "counted") : silence,
  };
}

/** Watches every record of a run or a log, and objects to a pass that lacks evidence for the whole of its claim. */
export class Gate {
  readonly acts: Acts;
  /** Nothing has a limit, so there is no pass to object to and no board to watch. */
  isIdle = false;
  readonly #context: Omit<CheckContext, "settings">;
  readonly #kinds: Kinds;
  readonly #unheard: readonly string[];
  readonly #boards = new Map<string, BoardWatch>();
  readonly #recordings: { index: number; fromS: number; toS: number | undefined; powered: string[] }[] = [];
  #recording = -1;
  #judgedToS = 0;

  /** `unheard` are the nodes that no receiver listens to. They owe no records. */
  constructor(context: Omit<CheckContext, "settings">, kinds: Kinds, unheard: readonly string[] = []) {
    this.#context = context;
    this.#kinds = kinds;
    this.#unheard = unheard;
    this.acts = new Acts(
      context.boards.map(({ node }) => node),
      context.bench,
    );
  }

  /** Opens a claim. It reaches back to the end of the last recording, so that no restart falls between two claims. */
  claim(): Claim {
    return { values: new Values(this.#kinds), fromS: this.#judgedToS, firstRecording: this.#recordings.length };
  }

  /** `stampS` is when a terminal stamped the line, in a log. It times a record that has no time of its own. */
  record(record: AnyRecord & { node: string }, t: number, stampS = Number.NaN): void {
    const { node, layout } = record;
    const { live, bench } = this.#context;
    // In a log, a stamp has no time but the master's.
    const atS = !Number.isNaN(t) ? t : typeof record.master === "number" ? record.master : stampS;
    if (!live) bench.spansOf(layout.kind).add(node, atS);
    if (this.isIdle) return;
    const board = this.#boards.get(node) ?? this.#watch(node);
    board.record(record, atS, this.#recording, !this.#kinds[layout.kind]?.occasional);
  }

  /** Called before the bench's state takes the event in. */
  event(event: BenchEvent): void {
    const { boards, bench } = this.#context;
    this.acts.event(event);
    if (event.type === "start") {
      const powered = boards.map(({ node }) => node).filter((node) => bench.powered(node));
      this.#recording = this.#recordings.length;
      this.#recordings.push({ index: this.#recording, fromS: event.t, toS: undefined, powered });
      for (const board of this.#boards.values()) for (const stream of board.streams.values()) stream.expectChange();
    } else if (event.type === "stop") {
      Object.assign(this.#recordings[this.#recording] ?? {}, { toS: event.until });
      this.#recording = -1;
      this.#judgedToS = event.t;
      for (const board of this.#boards.values()) board.settle();
    }
  }

  /** Why a measurement of this node may not pass, if there is a reason. */
  objection(node: string, basis: Basis, claim: Claim): Objection | undefined {
    const at = (t: number): string => this.#timeText(node, t, claim);
    const lapse = this.#lapse(node, basis, claim);
    if (!lapse) {
      const text = basis.kinds.map((kind) => claim.values.objection(node, kind, basis.fields, at)).find(Boolean);
      return text === undefined ? undefined : { text, isLasting: false };
    }
    const isShared = this.#isShared(node, lapse, basis, claim);
    const others =
      lapse === NEVER_HEARD ? "No other board is heard any more" : "So did every other board, at that moment";
    const hint = isShared ? `. ${others}: suspect the receiver or the supply` : "";
    return { text: `the board ${lapse.say(at)}${hint}`, isLasting: lapse.isLasting, ...(isShared && { isShared }) };
  }

  /**
   * Whether every board that is on lapsed at one instant, or was never heard. Two boards are enough if the other is known
   * to be good, or fell silent before this one was switched on.
   */
  #isShared(node: string, own: Lapse, basis: Basis, claim: Claim): boolean {
    const { boards, bench, live } = this.#context;
    const all = live ? boards.map((one) => one.node) : [...this.#boards.keys()];
    const others = all.filter((other) => other !== node && bench.powered(other) && !this.#unheard.includes(other));
    const hasKnownGood = boards.some((one) => one.reference && others.includes(one.node));
    if (others.length + 1 < MANY_BOARDS && !hasKnownGood && own !== NEVER_HEARD) return false;
    let atS = own === NEVER_HEARD ? undefined : own.atS;
    for (const other of others) {
      const lapse = this.#lapse(other, basis, claim);
      if (lapse === NEVER_HEARD) continue;
      atS ??= lapse?.atS;
      if (!lapse || !(Math.abs(lapse.atS - (atS as number)) < INSTANT_S)) return false;
    }
    return atS !== undefined && others.some((one) => this.#boards.has(one));
  }

  #lapse(node: string, { kinds, silence }: Basis, claim: Claim): Lapse | undefined {
    const { live, bench, latencyS } = this.#context;
    const board = this.#boards.get(node);
    const recorded = this.#recordings.slice(claim.firstRecording).map((one) => ({ ...one, toS: one.toS ?? bench.now }));
    const lasting = (atS: number, say: Lapse["say"]): Lapse => ({ atS, say, isLasting: true });
    const restarts = board?.restarts.filter((one) => (!live || one.atS >= claim.fromS) && this.#isUnasked(one)) ?? [];
    const [restart] = silence === "restarts" ? [] : restarts;
    if (restart) {
      const times = restarts.length > 1 ? ` ${restarts.length} times, first` : "";
      return lasting(restart.atS, (at) => `restarted${times} at ${at(restart.atS)}, unasked: ${restart.sign}`);
    }
    const stuck = board?.stuck;
    if (stuck && !(stuck.toS < claim.fromS))
      return lasting(stuck.fromS, (at) => `has a packet counter that stuck at ${stuck.seq}, at ${at(stuck.fromS)}`);
    if (silence === "provoked" || this.#unheard.includes(node)) return undefined;

    const lastOn = recorded.findLast(({ powered }) => powered.includes(node));
    if (lastOn && !(board && board.heardAtS >= this.acts.switchedOnAt(node, lastOn.fromS))) return NEVER_HEARD;

    if (!board) return undefined;
    const fields = kinds.flatMap((kind) => Object.values(this.#kinds[kind]?.fields ?? {}));
    const purpose = { isAwaited: silence === "awaited", isSensed: fields.some((field) => "restless" in field) };
    for (const kind of this.#witnesses(board, kinds, claim)) {
      const stream = board.streams.get(kind) as Stream;
      const isStandIn = board.streams.has(packet.name) && kind !== packet.name && !kinds.includes(kind);
      const lapse = lapseIn(stream, {
        kind,
        recordings: live ? recorded : [this.#spanInLog(node, kind, stream)],
        latencyS,
        silence,
        isSource: kinds.length > 0 && !isStandIn,
        mayStartLate: !live,
        explainedUntil: (quiet, slackS, returnS) =>
          live
            ? this.acts.explainedUntil(node, quiet, slackS, {
                ...purpose,
                returnS,
                wasIgnored: (among) =>
                  among.some(
                    (other) => this.#boards.get(other)?.wentOnSending(kind, quiet.fromS, quiet.toS) && other !== node,
                  ),
              })
            : quiet.fromS,
      });
      // A stand-in's rate may be that of its sensor, of which only some samples are sent. Then only its gaps count.
      if (lapse && !(isStandIn && !stream.keepsBeat && Number.isNaN(lapse.atS))) return lapse;
      if (!live && bench.spansOf(kind).dropsOut(node))
        return lasting(Number.NaN, () => "drops out of the log while others go on");
    }
    return undefined;
  }

  /** A command to many boards explains a restart only if none of the others went on unmoved. */
  #isUnasked({ cause }: Restart): boolean {
    if (!cause?.among) return !cause;
    return cause.among.some((other) => {
      const { restarts = [], streams } = this.#boards.get(other) ?? {};
      const { firstS = Number.NaN, lastS = Number.NaN } = streams?.get(packet.name) ?? {};
      return firstS < cause.t && lastS > cause.t + RESTART_S && !restarts.some((one) => one.cause?.t === cause.t);
    });
  }

  /**
   * The streams that must be whole: those that the measurement is made from, and the board's pulse. That is its packets,
   * or else the quickest stream that it gave for this claim, or else the one that it gave last.
   */
  #witnesses({ streams }: BoardWatch, kinds: readonly string[], { fromS }: Claim): string[] {
    const own = kinds.filter((kind) => streams.has(kind));
    const packets = streams.get(packet.name);
    if (packets?.rateHz) return unique([packet.name, ...own]);
    const byLast = [...streams].sort(([, a], [, b]) => b.lastS - a.lastS);
    const paced = byLast.filter(([, { rateHz, lastS }]) => this.#context.live && rateHz && lastS > fromS);
    // With no declared rate, packets that keep stopping look like bursts. A stream that has one tells the two apart.
    if (packets) return unique([packet.name, ...own, ...paced.slice(0, 1).map(([kind]) => kind)]);
    const [pulse] = paced.length > 0 || own.length > 0 ? paced.sort(([, a], [, b]) => a.beatS - b.beatS) : byLast;
    return unique(pulse ? [...own, pulse[0]] : own);
  }

  #spanInLog(node: string, kind: string, { firstS, lastS }: Stream): Recording {
    const spans = this.#context.bench.spansOf(kind);
    const { fromS, toS, isUnsure } = spans.due(node);
    const isKnown = (t: number): boolean => !isUnsure && !Number.isNaN(t);
    return {
      index: 0,
      fromS: isKnown(fromS) ? Math.min(firstS, fromS + RETURN_S) : firstS,
      toS: (isKnown(toS) ? toS : lastS) + spans.overtimeS(node),
    };
  }

  #timeText(node: string, t: number, claim: Claim): string {
    if (Number.isNaN(t)) return "an unknown time";
    const firsts = [...(this.#boards.get(node)?.streams.values() ?? [])].map(({ firstS }) => firstS);
    if (!this.#context.live) return `${(t - Math.min(t, ...firsts.filter(Number.isFinite))).toFixed(1)} s into its log`;
    const sinceS = t - (this.#recordings[claim.firstRecording]?.fromS ?? claim.fromS);
    return `${Math.abs(sinceS).toFixed(1)} s ${sinceS < 0 ? "before" : "into"} the recording`;
  }

  #watch(node: string): BoardWatch {
    const { live, latencyS } = this.#context;
    const board = new BoardWatch(live, latencyS, (fromS, toS) => this.acts.causeOfRestart(node, fromS, toS));
    this.#boards.set(node, board);
    return board;
  }
}
