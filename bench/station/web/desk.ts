/** The page at which boards are tested. */

import type { JobOutcome } from "../../app/job.ts";
import { badge, type Html, html, table, timeText } from "../../reports/html/markup.ts";
import { isJudged, measurementTable } from "../../reports/html/measurements.ts";
import { boardTable, tallyText, verdictBanner, warnings } from "../../reports/html/summary.ts";
import { durationText, pointText } from "../../reports/words.ts";
import type { View } from "../browser/view.ts";
import type { Live } from "../live.ts";
import type { Running, Station } from "../station.ts";
import type { Tray } from "../tray.ts";
import { reportLink } from "./layout.ts";

const MAX_ROWS = 20;

function slotsHtml({ slots, serials, next }: Tray): Html | false {
  const slot = (name: string): Html =>
    html`<li class="${name === next && "next"}"><small>${name}</small>${serials[name] ?? "–"}</li>`;
  return slots.length > 1 && html`<ul class="slots">${slots.map(slot)}</ul>`;
}

function progressHtml({ live: { status }, controller }: Running, { serials, slots }: Tray): Html {
  const subject = slots.length > 1 ? `${slots.length} boards` : `SN ${Object.values(serials)}`;
  const where = [subject, status?.test, pointText(status?.point)].filter(Boolean).join(" · ");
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

function outcomeHtml({ result, problems, unrecorded }: JobOutcome): Html {
  const shown =
    result.verdict === "aborted" ? { ...result, reason: "The run was stopped before it had a verdict." } : result;
  return html`${verdictBanner(shown)}${warnings(result)}${unrecorded && html`<p class="warning">${unrecorded}</p>`}${problems.map((problem) => html`<p class="warning danger">${problem}</p>`)}`;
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

function scanParts(station: Station): Omit<View["parts"], "notice"> {
  const { tray, outcome, settings } = station;
  const isLast = tray.count === tray.slots.length - 1;
  const cautions = settings.choice.warnings.map((warning) => html`<p class="warning">${warning}</p>`);
  return {
    banner: outcome ? outcomeHtml(outcome) : html``,
    question: html`${tray.question}`,
    buttons: html`<button>${isLast ? "Start" : "Next"}</button>${tray.count > 0 && html`<button type="button" data-post="/undo">Back (Esc)</button>`}`,
    detail: html`${
      outcome
        ? html`${boardTable(outcome.result)}<p>${reportLink(outcome.result.run?.id ?? "", "Open the full report")}</p>`
        : [slotsHtml(tray), cautions]
    }${recentHtml(station)}`,
  };
}

function runParts({ prompts: { current }, tray }: Station, running: Running): Omit<View["parts"], "notice"> {
  const answers = current?.message.endsWith("(yes/no)")
    ? html`<button type="button" data-answer="yes">Yes</button><button type="button" data-answer="no">No</button>`
    : current && html`<button>Done (Enter)</button>`;
  return {
    banner: progressHtml(running, tray),
    question: html`${current?.message ?? "Wait for the verdict"}`,
    buttons: html`${answers}<button type="button" class="stop" data-post="/stop">Stop (Esc)</button>`,
    detail: html`${slotsHtml(tray)}${liveHtml(running.live)}`,
  };
}

export function viewOf(station: Station): View {
  const { turn, running, notice, prompts, setup } = station;
  const { choice, operator, lot } = station.settings;
  return {
    turn,
    phase: running ? (prompts.current ? "prompt" : "run") : "scan",
    settings: { suite: String(setup.choices.indexOf(choice)), operator, lot },
    parts: {
      ...(running ? runParts(station, running) : scanParts(station)),
      notice: html`${notice && html`<p class="warning danger">${notice}</p>`}`,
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
<label>Operator<input name="operator" maxlength="200" value="${settings.operator}"></label>
<label>Lot<input name="lot" maxlength="200" value="${settings.lot}"></label>
</fieldset></form>
<p id="offline" class="warning danger" role="alert">The station is not answering, so what is shown here may be out of date.</p>
<div id="banner">${parts.banner}</div>
<div id="notice" role="alert">${parts.notice}</div>
<form id="desk" autocomplete="off"><label id="question" for="entry" aria-live="polite">${parts.question}</label>
<div><input id="entry" data-turn="${turn}" maxlength="1000" spellcheck="false" autofocus><span id="buttons">${parts.buttons}</span></div></form>
<div id="detail">${parts.detail}</div>
<script type="module" src="/station.js"></script>`;
}
