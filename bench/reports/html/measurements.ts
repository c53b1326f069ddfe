import type { Measurement } from "../../run/result.ts";
import { intervalText, limitText, nameText, numberText, remarksOn, valueText } from "../words.ts";
import { gauge } from "./gauge.ts";
import { badge, type Content, type Html, html, table } from "./markup.ts";

const HEADINGS = ["Verdict", "Board", "Measurement", "Value and interval", "Limit", "Against the limit", "n"];
const RANKS = { fail: 0, error: 0, inconclusive: 1, pass: 3, info: 4 };

export function isShortfall({ verdict }: Measurement): boolean {
  return verdict !== "pass" && verdict !== "info";
}

/** Failures, then what is in doubt, then marginal passes. Equals keep their order. */
export function worstFirst(measurements: readonly Measurement[]): Measurement[] {
  const rank = ({ verdict, marginal }: Measurement): number => (marginal ? 2 : RANKS[verdict]);
  return measurements.toSorted((a, b) => rank(a) - rank(b));
}

function placeOf({ test, board, point, receiver, segment }: Measurement): string {
  return JSON.stringify([test, board, point, receiver, segment]);
}

function cellsOf(measurement: Measurement, shown: readonly Measurement[], loss: Measurement | undefined): Content[] {
  const { board, name, limit, unit, n, verdict } = measurement;
  // A wild failure must not squeeze the passes into a dot.
  const peers = shown.filter((other) => other.name === name && (other.verdict === "fail") === (verdict === "fail"));
  return [
    verdict !== "info" && badge(measurement),
    board,
    html`${nameText(measurement)}${remarksOn(measurement).map((remark) => html`<small>${remark}</small>`)}`,
    html`<b>${valueText(measurement)}</b> ${intervalText(measurement)}${loss && html`<small>${valueText(loss)} lost</small>`}`,
    limit && limitText(limit, unit),
    gauge(measurement, peers),
    n !== undefined && numberText(n),
  ];
}

/** At most `most` rows, the worst first. RSSI reads high near the floor, so its loss is found in `among` and shown too. */
export function measurementTable(
  measurements: readonly Measurement[],
  most: number,
  among = measurements,
): Html | undefined {
  if (measurements.length === 0) return undefined;
  const sorted = worstFirst(measurements);
  const [shown, rest] = [sorted.slice(0, most), sorted.slice(most)];
  const losses = new Map(among.filter(({ name }) => name === "link.per").map((one) => [placeOf(one), one]));
  const rows = shown.map((one) => cellsOf(one, shown, one.name === "link.rssi" ? losses.get(placeOf(one)) : undefined));
  const short = rest.filter(isShortfall).length;
  const which = short > 0 ? `, of which ${numberText(short)} did not pass,` : "";
  return html`${table(HEADINGS, rows, "measurements")}${
    rest.length > 0 && html`<p class="faint">${numberText(rest.length)} more${which} are in result.json.</p>`
  }`;
}

export function isJudged({ verdict }: Measurement): boolean {
  return verdict !== "info";
}
