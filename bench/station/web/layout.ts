import { type Content, type Html, html, page } from "../../reports/html/markup.ts";
import { COLOURS, STYLE } from "../../reports/html/style.ts";
import { virtualMark } from "../../reports/html/summary.ts";

const STATION_STYLE = `
nav { display: flex; gap: 20px; align-items: baseline; padding: 10px 24px; background: ${COLOURS.ink}; color: #fff }
nav a { color: #fff }
nav span { margin-left: auto }
input, select, button { font: inherit; padding: 6px 10px; border: 1px solid ${COLOURS.faint}; border-radius: 4px }
button { background: #eef1f4; color: inherit; cursor: pointer; white-space: nowrap }
:focus-visible { outline: 3px solid #1a5fb4; outline-offset: 1px }
fieldset { display: flex; flex-wrap: wrap; gap: 8px 16px; align-items: end; margin: 0 0 16px; padding: 0; border: 0 }
fieldset label { display: grid; flex: 1; font-size: 12px; color: ${COLOURS.faint} }
fieldset label > * { width: 100%; min-width: 110px; height: 34px; font-size: 14px }
#settings label:first-child { flex: 2 }
#banner .verdict { padding: 12px 20px; text-align: center; font-size: 22px }
#banner .verdict strong { font-size: clamp(40px, 6vw, 64px) }
#banner .busy strong { font-size: 36px }
.busy { --tone: #e4e8ed; --on: ${COLOURS.ink} }
progress { display: block; width: 100%; height: 22px; margin: 8px 0 }
#desk { margin: 12px 0; padding: 12px 16px; border: 2px solid ${COLOURS.rule}; border-radius: 6px; font-size: 20px }
#desk label { display: block; margin-bottom: 8px; font-weight: 600 }
#desk > div, #buttons { display: flex; gap: 8px }
#entry { flex: 1; min-width: 0; font-family: ui-monospace, monospace }
#notice { font-size: 18px }
button.stop { background: ${COLOURS.fail}; color: #fff; font-weight: 700 }
[data-phase=prompt] #desk { border-color: #1a5fb4; background: #e3effd; font-size: 26px }
[data-phase=run] #entry { opacity: 0.3 }
#offline { display: none }
[data-phase=offline] #offline { display: block }
[data-phase=offline] #banner, [data-phase=offline] #tray, [data-phase=offline] #desk { filter: grayscale(1); opacity: 0.3 }
.warning ul { margin: 0 }
.advice { margin: 8px 0 0; padding: 0; list-style: none; font-size: 16px; text-align: left; overflow-wrap: anywhere }
.advice li { margin-top: 6px; padding: 6px 14px; border-radius: 4px; background: #fff; color: ${COLOURS.ink} }
.advice b { font-size: 24px }
.tray { display: grid; grid-template-columns: repeat(auto-fit, minmax(200px, 1fr)); gap: 8px; margin: 12px 0; padding: 0; list-style: none }
.tray li { padding: 6px 12px; border: 3px solid var(--tone, ${COLOURS.rule}); border-radius: 6px; background: var(--tone); color: var(--on) }
.tray small, .tray code { display: block; min-height: 1.45em; color: inherit; font-size: 14px }
.tray b { font-size: 24px }
.tray .next { border-color: #1a5fb4; color: #1a5fb4 }
.tray .vacant { border-style: dashed; color: ${COLOURS.faint} }
.dense { grid-template-columns: repeat(auto-fill, minmax(140px, 1fr)); gap: 4px }
.dense li { padding: 0 6px }
.dense b, .dense small, .dense code { font-size: 13px }
.share { height: 14px; margin-top: 3px; background: ${COLOURS.fail} }
.causes th:last-child { width: 220px }
.yields dd { font-size: 28px; font-weight: 700 }`;

export interface Frame {
  readonly title: string;
  readonly rigName: string;
  readonly isVirtual: boolean;
}

export function reportLink(runId: string, text: Content): Html {
  return html`<a href="/runs/${encodeURIComponent(runId)}">${text}</a>`;
}

/** A link to a page of the history, which shows either real runs or virtual ones. */
export function historyLink(path: string, query: Record<string, string>, isVirtual: boolean, text: Content): Html {
  const search = new URLSearchParams({ ...query, runs: isVirtual ? "virtual" : "real" });
  return html`<a href="${path}?${search.toString()}">${text}</a>`;
}

export function layout({ title, rigName, isVirtual }: Frame, body: Content): string {
  return page(
    `${title}: bsnbench`,
    STYLE + STATION_STYLE,
    html`${isVirtual && virtualMark}<nav><b>bsnbench</b><a href="/">Station</a><a href="/history">History</a><a href="/lots">Lots</a><a href="/bench">Bench</a><span>${rigName}</span></nav><main>${body}</main>`,
  );
}
