import { randomUUID } from "node:crypto";
import type { JobOutcome } from "../app/job.ts";
import { Aborted, InputError, messageOf } from "../core/errors.ts";
import type { Result } from "../run/result.ts";
import { answerIn, DoubleReads } from "./accidents.ts";
import { Live } from "./live.ts";
import { Prompts } from "./prompts.ts";
import { type Choice, carryOut, type Setup } from "./setup.ts";
import { Tray } from "./tray.ts";

const MAX_RECENT = 12;

export interface Settings {
  readonly choice: Choice;
  readonly operator: string;
  readonly lot: string;
  /** As typed, with commas between them. */
  readonly tags: string;
}

export interface Running {
  readonly live: Live;
  readonly controller: AbortController;
  readonly ended: Promise<void>;
}

/** All that the page shows. It lives in the server, so a reload or a second window sees the same. */
export class Station {
  readonly setup: Setup;
  readonly prompts = new Prompts();
  /** The latest runs, newest first, without their measurements. */
  recent: readonly { result: Result; folder: string }[] = [];
  settings: Settings;
  tray: Tray;
  running: Running | undefined;
  /** The verdict on show. Any scan takes it away, even a refused one, so that it is never read as the next board's. */
  outcome: (JobOutcome & { readonly choice: Choice }) | undefined;
  /** Why the last thing typed had no effect. */
  notice: string | undefined;
  /** For each suite, how the bench had drifted as of its latest run. */
  readonly drifts: Map<Choice, readonly string[]>;
  readonly #doubleReads: DoubleReads;
  readonly #session = randomUUID();
  #count = 0;
  #isClosed = false;

  constructor(setup: Setup, nowMs?: () => number) {
    const { operator = "", lot = "", tag = [], pattern } = setup.options;
    this.setup = setup;
    this.settings = { choice: setup.choices[0], operator, lot, tags: tag.join(", ") };
    this.drifts = new Map(setup.choices.map((choice) => [choice, choice.drifts]));
    this.#doubleReads = new DoubleReads(nowMs);
    this.tray = new Tray(setup.rig, pattern);
  }

  /** Names what the station is waiting for. Text that was typed for one turn is never taken for another. */
  get turn(): string {
    const step = this.running ? `run ${this.prompts.current?.id ?? ""}` : "scan";
    return `${this.#session} ${this.#count} ${step}`;
  }

  /** A scan or an answer, whichever is due. The last scan of a tray starts the run. */
  enter(turn: string, text: string): void {
    const prompt = this.prompts.current;
    const isDue = turn === this.turn && !this.#isClosed && (prompt || !this.running);
    // Many scanners send a second line end.
    if (text.trim() === "" && !(isDue && prompt)) return;
    const ignored = isDue ? undefined : `"${text}" was ignored, because the station was not waiting for it.`;
    this.notice = this.#doubleReads.notice(text) ?? ignored;
    if (this.notice !== undefined) return;
    try {
      const [serials, { pattern }] = [Object.values(this.tray.serials), this.setup.options];
      if (prompt) prompt.resolve(answerIn(text, { message: prompt.message, serials, pattern }));
      else this.#scan(text);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.notice = error.message;
    }
  }

  undo(): void {
    if (this.running) return;
    this.notice = undefined;
    this.tray.undo();
    this.#doubleReads.taken();
  }

  stop(reason: unknown = new Aborted("SIGINT", "the operator")): void {
    this.running?.controller.abort(reason);
  }

  /** Stops any run, and resolves with its result once the rig is safe and the reports are written. */
  async close(reason: unknown): Promise<Result | undefined> {
    this.#isClosed = true;
    if (!this.running) return undefined;
    this.stop(reason);
    await this.running.ended;
    return this.outcome?.result;
  }

  #scan(text: string): void {
    this.outcome = undefined;
    this.tray.scan(text);
    this.#doubleReads.taken(text);
    if (this.tray.next !== undefined) return;
    const [live, controller] = [new Live(this.settings.choice.specs), new AbortController()];
    this.running = { live, controller, ended: this.#run(live, controller.signal) };
  }

  async #run({ observer }: Live, signal: AbortSignal): Promise<void> {
    const { setup, settings, tray } = this;
    const { choice, operator, lot, tags } = settings;
    // A comma starts a new tag only if a name and "=" follow, so that a value may hold one.
    const tag = tags.split(/,(?=[^,]*=)/).filter((one) => one.trim());
    try {
      const order = { choice, operator, lot, tag, tray, count: this.#count++ };
      this.outcome = { ...(await carryOut(setup, order, this.prompts, { signal, observer })), choice };
      if (!this.outcome.unrecorded) this.drifts.set(choice, this.outcome.drifts);
      const { result, folder } = this.outcome;
      const brief = { result: { ...result, measurements: [], superseded: undefined }, folder };
      this.recent = [brief, ...this.recent].slice(0, MAX_RECENT);
      this.tray = new Tray(setup.rig, setup.options.pattern);
    } catch (error) {
      // The other boards keep their numbers, and scanning the last one tries again.
      tray.undo();
      this.#doubleReads.taken();
      this.notice = `The run did not start: ${messageOf(error)}`;
    }
    this.running = undefined;
  }
}
