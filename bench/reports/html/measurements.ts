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

function cellsOf(measurement: Measurement, _: number, all: readonly Measurement[]): Content[] {
  const { board, name, limit, unit, n, verdict } = measurement;
  // A wild failure must not squeeze the passes into a dot.
  const peers = all.filter((other) => other.name === name && (other.verdict === "fail") === (verdict === "fail"));
  return [
    verdict !== "info" && badge(measurement),
    board,
    html`${nameText(measurement)}${remarksOn(measurement).map((remark) => html`<small>${remark}</small>`)}`,
    html`<b>${valueText(measurement)}</b> ${intervalText(measurement)}`,
    limit && limitText(limit, unit),
    gauge(measurement, peers),
    n !== undefined && numberText(n),
  ];
}

/** At most `most` rows, the worst first. It says what it leaves out. */
export function measurementTable(measurements: readonly Measurement[], most: number): Html | undefined {
  if (measurements.length === 0) return undefined;
  const sorted = worstFirst(measurements);
  const rest = sorted.slice(most);
  const short = rest.filter(isShortfall).length;
  const which = short > 0 ? `, of which ${numberText(short)} did not pass,` : "";
  return html`${table(HEADINGS, sorted.slice(0, most).map(cellsOf), "measurements")}${
    rest.length > 0 && html`<p class="faint">${numberText(rest.length)} more${which} are in result.json.</p>`
  }`;
}

/** What a test's main table shows. RSSI reads high near the floor, so the loss always stands beside it. */
export function splitByLimit(measurements: readonly Measurement[]): { judged: Measurement[]; other: Measurement[] } {
  const hasRssi = measurements.some(({ name, verdict }) => name === "link.rssi" && verdict !== "info");
  const isJudged = ({ name, verdict }: Measurement): boolean => verdict !== "info" || (hasRssi && name === "link.per");
  return { judged: measurements.filter(isJudged), other: measurements.filter((one) => !isJudged(one)) };
}
