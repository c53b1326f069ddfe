import type { Range } from "../../config/limits.ts";
import type { Measurement } from "../../run/result.ts";
import { type Html, html } from "./markup.ts";
import { COLOURS } from "./style.ts";

/** The share of the width that is kept free at each side, in percent. */
const MARGIN = 8;

/** A value and its interval on a strip that is green where the limit is met. It shares its scale with its `peers`. */
export function gauge({ value, interval, limit }: Measurement, peers: readonly Measurement[]): Html | undefined {
  if (!limit || value === null) return undefined;
  const [low, high] = interval ?? [value, value];
  const seen = peers.flatMap((peer) => [peer.value, ...(peer.interval ?? [])]);
  const marks = [...seen, limit.min, limit.max].filter((mark) => typeof mark === "number");
  // Zero gives an upper limit its scale, so that a near miss looks near.
  if (limit.min === undefined && Math.min(...marks) > 0) marks.push(0);
  const [least, most] = [Math.min(...marks), Math.max(...marks)];
  const at = (mark: number): number =>
    most === least ? 50 : MARGIN + ((100 - 2 * MARGIN) * (mark - least)) / (most - least);
  const percent = (share: number): string => `${Number(share.toFixed(1))}%`;
  const band = ({ min, max }: Range, fill: string): Html => {
    const [from, to] = [min === undefined ? 0 : Math.max(0, at(min)), max === undefined ? 100 : Math.min(100, at(max))];
    // A limit of one exact value still gets a zone that can be seen.
    const pad = min === max && min !== undefined ? MARGIN : 0;
    return html`<rect x="${percent(from - pad)}" y="3" width="${percent(Math.max(0, to - from) + 2 * pad)}" height="12" fill="${fill}"/>`;
  };
  const edges = [limit.min, limit.max].map(
    (edge) =>
      edge !== undefined &&
      limit.min !== limit.max &&
      html`<line x1="${percent(at(edge))}" x2="${percent(at(edge))}" y2="18" stroke="${COLOURS.fail}"/>`,
  );
  const zones = limit.warn
    ? [band(limit, "#fbeeb8"), band({ min: limit.warn.min ?? limit.min, max: limit.warn.max ?? limit.max }, "#bfe5cb")]
    : band(limit, "#bfe5cb");
  const [from, to] = [low === null ? 0 : at(low), high === null ? 100 : at(high)];
  return html`<svg class="gauge" aria-hidden="true">${band({}, "#fbe3e3")}${zones}${edges}<line x1="${percent(from)}" x2="${percent(to)}" y1="9" y2="9" stroke="${COLOURS.ink}" stroke-width="2"/><circle cx="${percent(at(value))}" cy="9" r="3.5" fill="${COLOURS.ink}"/></svg>`;
}
