import type { Measurement } from "../../run/result.ts";
import { intervalText, limitText, numberText, plainName, remarksOn, valueText } from "../words.ts";
import { gauge } from "./gauge.ts";
import { badge, type Content, type Html, html, type Judged, table, toneOf } from "./markup.ts";

const HEADINGS = ["Verdict", "Board", "Measurement", "Value and interval", "Limit", "Against the limit", "n"];
const RANKS = "fail error inconclusive aborted not-run not-tested marginal waived pass skipped info".split(" ");

export function isShortfall({ verdict }: Measurement): boolean {
  return verdict !== "pass" && verdict !== "info";
}

/** Failures, then what is in doubt or was left out, then marginal passes. Equals keep their order. */
export function worstFirst<One extends Judged>(judged: readonly One[]): One[] {
  const rank = (one: Judged): number => RANKS.indexOf(toneOf(one));
  return judged.toSorted((a, b) => rank(a) - rank(b));
}

function placeOf({ test, board, point, receiver, segment }: Measurement): string {
  return JSON.stringify([test, board, point, receiver, segment]);
}

/** The `id` of each row that a link leads to. */
export type Anchors = ReadonlyMap<Measurement, string>;

function cellsOf(
  measurement: Measurement,
  shown: readonly Measurement[],
  loss: Measurement | undefined,
  id: string | undefined,
): Content[] {
  const { board, name, title, limit, unit, n, verdict } = measurement;
  // A wild failure must not squeeze the passes into a dot.
  const peers = shown.filter((other) => other.name === name && (other.verdict === "fail") === (verdict === "fail"));
  return [
    verdict !== "info" && badge(measurement),
    id === undefined ? board : html`<span id="${id}">${board}</span>`,
    html`${plainName(measurement)} ${title && html`<code class="faint">${name}</code>`}${remarksOn(measurement).map((remark) => html`<small>${remark}</small>`)}`,
    html`<b>${valueText(measurement)}</b> ${intervalText(measurement)}${loss && html`<small>${valueText(loss)} lost</small>`}`,
    limit && limitText(limit, unit),
    gauge(measurement, peers),
    n !== undefined && numberText(n),
  ];
}

/**
 * The worst `most` rows, and those that a link leads to. RSSI reads high near the floor, so its loss is found in `among`
 * and shown too.
 */
export function measurementTable(
  measurements: readonly Measurement[],
  most: number,
  among = measurements,
  anchors: Anchors = new Map(),
): Html | undefined {
  if (measurements.length === 0) return undefined;
  const sorted = worstFirst(measurements);
  const isShown = (one: Measurement, index: number): boolean => index < most || anchors.has(one);
  const [shown, rest] = [sorted.filter(isShown), sorted.filter((one, index) => !isShown(one, index))];
  const losses = new Map(among.filter(({ name }) => name === "link.per").map((one) => [placeOf(one), one]));
  const rows = shown.map((one) =>
    cellsOf(one, shown, one.name === "link.rssi" ? losses.get(placeOf(one)) : undefined, anchors.get(one)),
  );
  const short = rest.filter(isShortfall).length;
  const which = short > 0 ? `, of which ${numberText(short)} did not pass,` : "";
  return html`${table(HEADINGS, rows, "measurements")}${
    rest.length > 0 && html`<p class="faint">${numberText(rest.length)} more${which} are in result.json.</p>`
  }`;
}

export function isJudged({ verdict }: Measurement): boolean {
  return verdict !== "info";
}
