import type { BenchState } from "../../../checks/bench-state.ts";
import { entry } from "../../../core/collections.ts";
import type { BenchEvent } from "../../../core/events.ts";

/** A board that the bench silences is last heard within this long of the act. A command may wait for a beacon. */
const EFFECT_S = 1.5;
/** A restart within this long of a command is taken to be its doing. */
export const RESTART_S = 5;

export interface Act {
  /** `cut` and `restore` raise and lower the attenuation. `change` is a stimulus or a move. */
  readonly type: "off" | "on" | "cut" | "restore" | "change" | "command" | "handling";
  /** The act took place between these two times. */
  readonly from: number;
  readonly t: number;
  /** For a command that singles out no board, by a node or by any other argument: all that it went to. */
  readonly among?: readonly string[] | undefined;
}

const UNDONE_BY: Partial<Record<Act["type"], Act["type"]>> = { off: "on", cut: "restore", change: "change" };

export interface Silence {
  readonly fromS: number;
  readonly toS: number;
  /** The board has not been heard since. */
  readonly isOpen: boolean;
}

export interface Purpose {
  /** How long the board may take to come back, once the bench lets it. */
  readonly returnS: number;
  /** The measurement is about how the board answers the bench's acts. */
  readonly isAwaited: boolean;
  /** The measurement is made from a sensor's samples, so a stimulus asks for records and excuses no lack of them. */
  readonly isSensed: boolean;
  /** Whether another of the boards that got a command went on sending. The command then silences nobody. */
  wasIgnored(among: readonly string[]): boolean;
}

/** What the bench has done to each board, and which silences and restarts that explains. */
export class Acts {
  readonly #byNode = new Map<string, Act[]>();
  readonly #spent = new Set<Act>();

  constructor(
    private readonly nodes: readonly string[],
    private readonly bench: BenchState,
  ) {}

  /** Called before the bench's state takes the event in. */
  event(event: BenchEvent): void {
    const { bench, nodes } = this;
    const { t } = event;
    if (event.type === "power") {
      if (event.on !== bench.powered(event.node)) this.#add([event.node], event.on ? "on" : "off", event.from, t);
    } else if (event.type === "attenuation") {
      for (const node of event.nodes) {
        const rise = bench.riseDb(event, node);
        if (rise !== 0) this.#add([node], rise > 0 ? "cut" : "restore", event.from, t);
      }
    } else if (event.type === "stimulus") this.#add(event.nodes, "change", event.from, t);
    else if (event.type === "position") this.#add(nodes, "change", event.from, t);
    else if (event.type === "command" && event.name !== "identify") {
      const to = event.node === undefined ? (event.nodes ?? nodes) : [event.node];
      this.#add(to, "command", t, t, Object.keys(event.args ?? {}).length === 0 ? to : undefined);
    }
  }

  /** An operator or a flashing tool had these boards in hand, and may have done anything to them. */
  handled(nodes: readonly string[], from: number, t: number): void {
    this.#add(nodes, "handling", from, t);
  }

  /** When a node was last switched on before a time. Zero if it has been on from the start. */
  switchedOnAt(node: string, beforeS: number): number {
    return this.#of(node).findLast(({ type, t }) => type === "on" && t <= beforeS)?.from ?? 0;
  }

  /**
   * The time up to which the bench explains a silence. An act explains it only if the silence began with that act, give
   * or take the stream's `slackS`.
   */
  explainedUntil(
    node: string,
    { fromS, toS, isOpen }: Silence,
    slackS: number,
    { returnS, isAwaited, isSensed, wasIgnored }: Purpose,
  ): number {
    const all = this.#of(node);
    const acts = all.slice(all.findLastIndex(({ t }) => t < fromS - EFFECT_S) + 1).filter(({ from }) => from <= toS);
    let untilS = fromS === 0 ? returnS : fromS;
    let isStarting = fromS === 0;
    for (const [index, act] of acts.entries()) {
      const { type, from, t } = act;
      // A board that has only just been started may be waiting to be told to send.
      isStarting ||= type === "on";
      if (isStarting && type === "command") untilS = Math.max(untilS, t + returnS);
      if ((type === "change" && isSensed && !isAwaited) || (act.among && wasIgnored(act.among))) continue;
      if (from > untilS + slackS || type === "on" || type === "restore" || untilS > toS) continue;
      const undone = acts.find((later, at) => at > index && later.type === (UNDONE_BY[type] ?? "off"));
      if (type === "handling") untilS = Math.max(untilS, t + returnS);
      else if (undone) untilS = Math.max(untilS, undone.t + returnS);
      // A board that came back while the setting was unchanged was not silenced by it.
      else if (type === "command" || (isOpen && (type !== "change" || isAwaited))) untilS = toS;
    }
    return Math.min(untilS, toS);
  }

  /** The act that may explain a restart between two times. A command explains only one. */
  causeOfRestart(node: string, fromS: number, toS: number): Act | undefined {
    const acts = this.#of(node);
    // A master may pass on a board's last records only after a short power cut is over.
    const staleS = (on: Act): number =>
      acts.some(({ type, t }) => type === "off" && t <= on.t && t >= fromS - EFFECT_S) ? EFFECT_S : 0;
    const cause = acts.findLast(
      (act) =>
        ["on", "command", "handling"].includes(act.type) &&
        act.from <= toS &&
        act.t >= fromS - (act.type === "on" ? staleS(act) : RESTART_S) &&
        !this.#spent.has(act),
    );
    if (cause?.type === "command") this.#spent.add(cause);
    return cause;
  }

  #of(node: string): readonly Act[] {
    return this.#byNode.get(node) ?? [];
  }

  #add(nodes: readonly string[], type: Act["type"], from: number, t: number, among?: readonly string[]): void {
    for (const node of nodes) entry(this.#byNode, node, () => []).push({ type, from, t, among });
  }
}
