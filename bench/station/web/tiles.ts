/** The tray, with a tile for each socket, and the verdict that says which boards to pull. */
import { type Html, html, type Judged, toneOf, verdictWord } from "../../reports/html/markup.ts";
import { tallyText } from "../../reports/html/summary.ts";
import { durationText } from "../../reports/words.ts";
import type { Result } from "../../run/result.ts";
import { adviceOn } from "../advice.ts";
import type { Station } from "../station.ts";

/** More boards than this would push the tray and the entry field off the screen. Their reasons are in the table below. */
const MAX_EXPLAINED = 3;

interface Face {
  /** The CSS class. */
  readonly tone: string;
  readonly word: string;
  readonly detail?: string | undefined;
}

const VACANT: Face = { tone: "vacant", word: "EMPTY" };

function judgedFace(judged: Judged, detail?: string): Face {
  return { tone: toneOf(judged), word: verdictWord(judged), detail };
}

function faceOf({ tray, running, outcome }: Station, name: string): Face {
  if (outcome) {
    const board = outcome.result.boards.find((one) => one.name === name);
    return board ? judgedFace(board, board.verdict === "fail" ? "pull this board" : undefined) : VACANT;
  }
  if (tray.empty.includes(name)) return VACANT;
  if (running) {
    const { standings, status } = running.live;
    const standing = standings.of(name);
    if (standing) {
      const what = standing.failure.title ?? standing.failure.test;
      const dropped = standings.leftOut.has(name) ? "Dropped from later tests. " : "";
      return standing.isFinal
        ? judgedFace({ verdict: "fail" }, `${what}. ${dropped}Leave it in for now`)
        : { tone: "inconclusive", word: "SUSPECT", detail: `${what}. Not final yet` };
    }
    return { tone: "busy", word: "TESTING", detail: status && `up to ${durationText(status.remainingS)} left` };
  }
  if (name === tray.next) return { tone: "next", word: "SCAN" };
  return tray.slots.indexOf(name) < tray.count ? { tone: "busy", word: "READY" } : { tone: "waiting", word: "–" };
}

/** The tray that was last tested stays on show until the next scan. */
export function trayHtml(station: Station): Html {
  const { tray, outcome, setup } = station;
  const { serials } = tray;
  const tiles = setup.rig.boards.map(({ name, serial: fixed, reference }) => {
    const { tone, word, detail } = faceOf(station, name);
    const given = tray.slots.includes(name) ? serials[name] : fixed;
    const serial = outcome ? outcome.result.boards.find((one) => one.name === name)?.serial : given;
    return html`<li class="${tone}"><small>${name}</small><b>${word}</b><code>${serial}</code><small>${reference ? "known-good board" : detail}</small></li>`;
  });
  return html`<ul class="tray ${tiles.length > 8 && "dense"}">${tiles}</ul>`;
}

export function verdictHtml(result: Result): Html {
  const { verdict, virtual, boards } = result;
  const marginal = verdict === "pass" && boards.some((board) => board.marginal && !board.reference);
  const advice = adviceOn(result);
  const reason = verdict === "aborted" ? "The run was stopped before it had a verdict." : result.reason;
  const items = advice
    .slice(0, MAX_EXPLAINED)
    .map(({ action, reasons }) => html`<li><b>${action}</b>${reasons.map((text) => html`<div>${text}</div>`)}</li>`);
  const others = advice.slice(MAX_EXPLAINED).map(({ action }) => action);
  const isReasonNew = reason && !advice.some(({ reasons }) => reasons.includes(reason));
  return html`<div class="verdict ${toneOf({ verdict, marginal })}" role="status"><strong>${verdictWord({ verdict, marginal })}${virtual && " (virtual)"}</strong>${tallyText(result)}${isReasonNew && html`<p>${reason}</p>`}${advice.length > 0 && html`<ul class="advice">${items}${others.length > 0 && html`<li><b>${others.join("; ")}</b></li>`}</ul>`}</div>`;
}
