import { randomUUID } from "node:crypto";
import type { JobOutcome } from "../app/job.ts";
import { Aborted, InputError, messageOf } from "../core/errors.ts";
import type { Result } from "../run/result.ts";
import { Live } from "./live.ts";
import { Prompts } from "./prompts.ts";
import { type Choice, carryOut, type Setup } from "./setup.ts";
import { Tray } from "./tray.ts";

const MAX_RECENT = 12;

export interface Settings {
  readonly choice: Choice;
  readonly operator: string;
  readonly lot: string;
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
  outcome: JobOutcome | undefined;
  /** Why the last thing typed had no effect. */
  notice: string | undefined;
  readonly #session = randomUUID();
  #count = 0;
  #isClosed = false;

  constructor(setup: Setup) {
    const { operator = "", lot = "", pattern } = setup.options;
    this.setup = setup;
    this.settings = { choice: setup.choices[0], operator, lot };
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
    this.notice = isDue ? undefined : `"${text}" was ignored, because the station was not waiting for it.`;
    if (!isDue) return;
    if (prompt) prompt.resolve(text);
    else this.#scan(text);
  }

  undo(): void {
    if (this.running) return;
    this.notice = undefined;
    this.tray.undo();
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
    try {
      this.tray.scan(text);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.notice = error.message;
    }
    if (this.tray.next !== undefined) return;
    const [live, controller] = [new Live(), new AbortController()];
    this.running = { live, controller, ended: this.#run(live, controller.signal) };
  }

  async #run({ observer }: Live, signal: AbortSignal): Promise<void> {
    const { setup, settings, tray } = this;
    const [operator, lot] = [settings.operator.trim() || undefined, settings.lot.trim() || undefined];
    const order = { choice: settings.choice, operator, lot, serials: tray.serials, count: this.#count++ };
    try {
      this.outcome = await carryOut(setup, order, this.prompts, { signal, observer });
      const { result, folder } = this.outcome;
      const brief = { result: { ...result, measurements: [], superseded: undefined }, folder };
      this.recent = [brief, ...this.recent].slice(0, MAX_RECENT);
      this.tray = new Tray(setup.rig, setup.options.pattern);
    } catch (error) {
      // The other boards keep their numbers, and scanning the last one tries again.
      tray.undo();
      this.notice = `The run did not start: ${messageOf(error)}`;
    }
    this.running = undefined;
  }
}
