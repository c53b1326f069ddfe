/** The page at which boards are tested. */

import { badge, type Html, html, table, timeText } from "../../reports/html/markup.ts";
import { isJudged, measurementTable } from "../../reports/html/measurements.ts";
import { boardTable, tallyText, warnings } from "../../reports/html/summary.ts";
import { durationText, gapsAmong, NO_BOARD_CAN_PASS, pointText } from "../../reports/words.ts";
import type { View } from "../browser/view.ts";
import type { Live } from "../live.ts";
import type { Running, Station } from "../station.ts";
import type { Tray } from "../tray.ts";
import { EMPTY, REST_EMPTY } from "../tray.ts";
import { reportLink } from "./layout.ts";
import { trayHtml, verdictHtml } from "./tiles.ts";

const MAX_ROWS = 20;

type OwnParts = Pick<View["parts"], "banner" | "question" | "buttons" | "detail">;

const warning = (text: string): Html => html`<p class="warning">${text}</p>`;
const danger = (text: string): Html => html`<p class="warning danger">${text}</p>`;

function progressHtml({ live: { status, attempt }, controller }: Running, tray: Tray): Html {
  const serials = Object.values(tray.serials);
  const subject = serials.length > 1 ? `${serials.length} boards` : `SN ${serials}`;
  const where = [subject, status?.test, attempt && `attempt ${attempt}`, pointText(status?.point)]
    .filter(Boolean)
    .join(" · ");
  const bar = status
    ? html`<progress value="${status.elapsedS}" max="${status.elapsedS + status.remainingS}"></progress><small>up to ${durationText(status.remainingS)} left</small>`
    : html`<progress></progress><small>connecting the instruments</small>`;
  return html`<div class="verdict busy"><strong>${controller.signal.aborted ? "STOPPING" : "TESTING"}</strong>${where}${bar}</div>`;
}

function liveHtml({ provisional, finished, plots }: Live): Html {
  // Half a recording has no verdict yet, so its values are shown against their limits and no more.
  const soFar = provisional
    .filter(({ limit }) => limit)
    .slice(0, MAX_ROWS)
    .map((one) => ({ ...one, verdict: "info" as const, marginal: undefined, n_needed: undefined, note: undefined }));
  const done = measurementTable(finished.filter(isJudged), MAX_ROWS, finished);
  return html`<div class="plots">${plots}</div>${soFar.length > 0 && html`<h2>So far</h2>${measurementTable(soFar, MAX_ROWS, provisional)}`}${done && html`<h2>Measured</h2>${done}`}`;
}

function outcomeHtml(outcome: NonNullable<Station["outcome"]>): Html {
  const { result, problems, unrecorded } = outcome;
  return html`${verdictHtml(result)}${warnings(result)}${unrecorded && warning(unrecorded)}${[...problems, ...outcome.warnings].map(danger)}`;
}

/** What the technician must know before a scan. That the bench has drifted stays up with every verdict, too. */
function cautionsHtml({ drifts, settings: { choice }, running, outcome }: Station): Html {
  const drifted = drifts.get(choice) ?? [];
  const untested = [
    ...gapsAmong(choice.gaps).map((gap) => html`${badge(gap)} <b>${gap.ids.join(", ")}</b>: ${gap.reason}`),
    ...choice.untested,
  ];
  return html`${drifted.length > 0 && html`<p class="warning danger" role="alert">${drifted.join("\n")} <a href="/bench">See the control charts</a>.</p>`}${
    !running &&
    outcome?.choice !== choice && [
      untested.length > 0 &&
        html`<div class="warning"><b>This rig will not test:</b><ul>${untested.map((text) => html`<li>${text}</li>`)}</ul></div>`,
      choice.cannotPass && danger(`This suite must be complete: ${NO_BOARD_CAN_PASS}.`),
      choice.warnings.map(warning),
    ]
  }`;
}

function recentHtml({ recent }: Station): Html | false {
  const rows = recent.map(({ result }) => [
    badge(result),
    tallyText(result),
    result.run?.suite.name,
    reportLink(result.run?.id ?? "", timeText(result.run?.started_at ?? "")),
  ]);
  return rows.length > 0 && html`<h2>Latest runs</h2>${table(["Verdict", "Boards", "Suite", "Report"], rows)}`;
}

function scanParts(station: Station): OwnParts {
  const { tray, outcome } = station;
  const left = tray.slots.length - tray.count;
  const hasBoard = tray.count > tray.empty.length;
  const button = (word: string, text: string): Html =>
    html`<button type="button" data-answer="${word}">${text} (${word})</button>`;
  return {
    banner: outcome ? outcomeHtml(outcome) : html``,
    question: html`${tray.question}`,
    buttons: html`<button>${left === 1 ? "Start" : "Next"}</button>${(hasBoard || left > 1) && button(EMPTY, "Leave empty")}${hasBoard && left > 1 && button(REST_EMPTY, "The rest are empty")}${tray.count > 0 && html`<button type="button" data-post="/undo">Back (Esc)</button>`}`,
    detail: html`${outcome && html`${boardTable(outcome.result)}<p>${reportLink(outcome.result.run?.id ?? "", "Open the full report")}</p>`}${recentHtml(station)}`,
  };
}

function runParts({ prompts: { current }, tray }: Station, running: Running): OwnParts {
  const answers = current?.message.endsWith("(yes/no)")
    ? html`<button type="button" data-answer="yes">Yes</button><button type="button" data-answer="no">No</button>`
    : current && html`<button>Done (Enter)</button>`;
  return {
    banner: progressHtml(running, tray),
    question: html`${current?.message ?? "Wait for the verdict"}`,
    buttons: html`${answers}<button type="button" class="stop" data-post="/stop">Stop (Esc)</button>`,
    detail: liveHtml(running.live),
  };
}

export function viewOf(station: Station): View {
  const { turn, running, notice, prompts, setup } = station;
  const { choice, ...labels } = station.settings;
  return {
    turn,
    phase: running ? (prompts.current ? "prompt" : "run") : "scan",
    settings: { suite: String(setup.choices.indexOf(choice)), ...labels },
    parts: {
      ...(running ? runParts(station, running) : scanParts(station)),
      cautions: cautionsHtml(station),
      tray: trayHtml(station),
      notice: html`${notice && danger(notice)}`,
    },
  };
}

export function deskHtml(station: Station): Html {
  const { turn, settings, parts } = viewOf(station);
  const options = station.setup.choices.map(
    ({ title }, index) =>
      html`<option value="${index}" ${String(index) === settings.suite && "selected"}>${title}</option>`,
  );
  return html`<form id="settings" autocomplete="off"><fieldset>
<label>Suite<select name="suite">${options}</select></label>
<label>Tags<input name="tags" maxlength="1000" placeholder="revision=B, reel=7" value="${settings.tags}"></label>
<label>Operator<input name="operator" maxlength="200" value="${settings.operator}"></label>
<label>Lot<input name="lot" maxlength="200" value="${settings.lot}"></label>
</fieldset></form>
<p id="offline" class="warning danger" role="alert">The station is not answering, so what is shown here may be out of date.</p>
<div id="cautions">${parts.cautions}</div>
<div id="banner">${parts.banner}</div>
<div id="tray">${parts.tray}</div>
<div id="notice" role="alert">${parts.notice}</div>
<form id="desk" autocomplete="off"><label id="question" for="entry" aria-live="polite">${parts.question}</label>
<div><input id="entry" data-turn="${turn}" maxlength="1000" spellcheck="false" autofocus><span id="buttons">${parts.buttons}</span></div></form>
<div id="detail">${parts.detail}</div>
<script type="module" src="/station.js"></script>`;
}
