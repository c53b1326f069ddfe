import type { Measurements } from "../config/catalog.ts";
import { withEdges } from "../reports/html/edges.ts";
import { byInterest, figureHtml } from "../reports/html/figures.ts";
import type { Html } from "../reports/html/markup.ts";
import { sweepDrawings } from "../reports/html/sweeps.ts";
import type { Measurement } from "../run/result.ts";
import type { Observer, Progress } from "../run/run.ts";
import { Standings } from "./standing.ts";

const MAX_PLOTS = 4;
const LOOK_EVERY_MS = 700;
/** Looking may take this share of the time at most, because the same thread reads the ports. */
const DUTY = 0.2;
/** A join is timed by the host, so nothing slow is done for this long after a board is switched. */
const QUIET_S = 3;

/** Loading the charts and drawing the first takes a while, which is better spent before a board is being timed. */
export async function warmUpCharts(): Promise<void> {
  const series = [{ name: "", style: "dots", points: [[0, 0]] }] as const;
  await figureHtml({ test: "", plot: { type: "xy", title: "", x: { name: "" }, y: { name: "" }, series } });
}

/** A run in progress, as the page shows it. */
export class Live {
  finished: Measurement[] = [];
  readonly standings: Standings;
  status: Progress | undefined;
  /** Set during a retry: 2 for the first. */
  attempt: number | undefined;
  /** The point in hand, as last seen. */
  provisional: readonly Measurement[] = [];
  plots: readonly Html[] = [];
  #quietUntilS = 0;
  #nextLookMs = 0;

  constructor(specs: Measurements) {
    this.standings = new Standings(specs);
  }

  readonly observer: Observer = {
    entry: (entry) => {
      if (entry.type === "power") this.#quietUntilS = entry.t + QUIET_S;
      if (entry.type === "test") this.attempt = entry.attempt;
      if (entry.type === "test" && entry.attempt)
        this.finished = this.finished.filter(({ test, board }) => test !== entry.name || !entry.boards.includes(board));
      this.standings.entry(entry);
    },
    measured: (measurements) => {
      for (const measurement of measurements) this.finished.push(measurement);
      this.provisional = [];
      this.standings.measured(measurements);
    },
    progress: (progress) => {
      this.status = progress;
    },
  };

  /** Brings `provisional` and `plots` up to date, unless that was done lately. Nothing is spent when nobody watches. */
  async look(): Promise<void> {
    const [{ status }, startMs] = [this, performance.now()];
    if (!status || status.elapsedS < this.#quietUntilS || startMs < this.#nextLookMs) return;
    this.#nextLookMs = Number.POSITIVE_INFINITY;
    try {
      const { measurements, figures } = status.peek();
      this.provisional = measurements;
      const own = this.finished.filter(({ test }) => test === status.test);
      const traces = figures.map((figure) => withEdges(figure, measurements));
      const drawings = byInterest([...sweepDrawings(own), ...traces], [...own, ...measurements]);
      const plots: Html[] = [];
      for (const drawing of drawings.slice(0, MAX_PLOTS)) plots.push(await figureHtml(drawing));
      if (plots.length > 0) this.plots = plots;
    } catch {
      // A check may not cope with half a recording. The last view stays, and the verdict does not rest on this.
    } finally {
      this.#nextLookMs = startMs + Math.max(LOOK_EVERY_MS, (performance.now() - startMs) / DUTY);
    }
  }
}
