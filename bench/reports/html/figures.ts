import { setImmediate } from "node:timers/promises";
import { raw } from "hono/html";
import { groupBy } from "../../core/collections.ts";
import { messageOf } from "../../core/errors.ts";
import type { Findings, Measurement } from "../../run/result.ts";
import type { Drawing } from "./drawing.ts";
import { withEdges } from "./edges.ts";
import { type Html, html } from "./markup.ts";
import { isShortfall } from "./measurements.ts";
import { sweepDrawings } from "./sweeps.ts";

/** Every run waits for its plots, so only a suite of many tests gets more than the fewest. */
const ROOM = { fewest: 40, perTest: 8, most: 100 };
const MAX_BYTES = 2_500_000;

/** A plot with its caption. One that cannot be drawn says so, and never costs the page. */
export async function figureHtml({ plot, board, remark, edges }: Drawing): Promise<Html> {
  const details = [board, remark].filter(Boolean).join(", ");
  const caption = html`<figcaption>${plot.title} <span class="faint">${details}</span></figcaption>`;
  try {
    const { svgOf } = await import("./svg.ts");
    // A station may be testing a board meanwhile, and its ports must get their turn.
    await setImmediate();
    return html`<figure>${caption}${raw(svgOf(plot, edges))}</figure>`;
  } catch (error) {
    return html`<figure>${caption}<p class="warning">This plot could not be drawn: ${messageOf(error)}</p></figure>`;
  }
}

export function drawingsOf({ result, figures }: Findings): Drawing[] {
  const wasRetested = ({ test, board = "" }: Drawing): boolean =>
    result.tests.some(({ name, retested }) => name === test && retested?.boards.includes(board));
  const byTest = groupBy(result.measurements, ({ test }) => test);
  const own = figures.map((figure) => ({
    ...withEdges(figure, byTest.get(figure.test) ?? []),
    remark: wasRetested(figure) ? "first attempt" : undefined,
  }));
  return [...own, ...sweepDrawings(result.measurements)];
}

/** One plot of each kind comes first. Then those of boards that fell short in that test, and then the others in turn. */
export function byInterest(drawings: readonly Drawing[], measurements: readonly Measurement[]): Drawing[] {
  const short = new Set(measurements.filter(isShortfall).map(({ test, board }) => `${test}\n${board}`));
  const isShort = ({ test, board }: Drawing): boolean => short.has(`${test}\n${board}`);
  const ranked = [...groupBy(drawings, ({ test, plot }) => `${test}\n${plot.title}`).values()].flatMap((kind) =>
    kind
      .toSorted((a, b) => Number(isShort(b)) - Number(isShort(a)))
      .map((drawing, turn) => ({ drawing, turn, rank: 2 * Number(turn > 0) + Number(!isShort(drawing)) })),
  );
  return ranked.sort((a, b) => a.rank - b.rank || a.turn - b.turn).map(({ drawing }) => drawing);
}

/** Draws them in this order, until there are as many as a report has room for. */
export async function drawSome(drawings: readonly Drawing[], tests = 1): Promise<Map<Drawing, Html>> {
  const drawn = new Map<Drawing, Html>();
  let bytes = 0;
  const room = Math.min(ROOM.most, Math.max(ROOM.fewest, ROOM.perTest * tests));
  for (const drawing of drawings.slice(0, room)) {
    const figure = await figureHtml(drawing);
    if (bytes + figure.length > MAX_BYTES) continue;
    bytes += figure.length;
    drawn.set(drawing, figure);
  }
  return drawn;
}
