/** The pages that read the history. Like the station's rig, they show real runs or virtual ones unless told otherwise. */

import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { type Context, Hono } from "hono";
import type { Measurements } from "../../config/catalog.ts";
import { parseTags, tagsText } from "../../config/tags.ts";
import { unique } from "../../core/collections.ts";
import { InputError, pick, RigError } from "../../core/errors.ts";
import { badge, type Content, countText, type Html, html, table, timeText } from "../../reports/html/markup.ts";
import { reportHtml } from "../../reports/html/report.ts";
import { type Attempt, type Filter, type Found, VERDICTS } from "../../store/find.ts";
import { openStore, type Store } from "../../store/store.ts";
import { APPRAISERS, type StudyFilter } from "../../store/study.ts";
import { titled } from "../../store/words.ts";
import type { Station } from "../station.ts";
import { chartsHtml, studiesHtml } from "./bench.ts";
import { historyLink, layout, reportLink } from "./layout.ts";
import { lotHtml } from "./lot.ts";

const MAX_ROWS = 200;
const PATIENCE_MS = 5000;
const DAY_MS = 86_400_000;

interface Asked {
  readonly path: string;
  readonly query: Readonly<Record<string, string>>;
  readonly virtual: boolean;
  /** For the measurements' plain names. */
  readonly specs: Measurements;
}

function dayOf(written: string | undefined, laterDays = 0): Date | undefined {
  if (!written) return undefined;
  const startMs = /^\d{4}-\d\d-\d\d$/.test(written) ? Date.parse(written) : Number.NaN;
  if (Number.isNaN(startMs)) throw new InputError(`"${written}" is not a date such as 2026-03-31`);
  return new Date(startMs + laterDays * DAY_MS);
}

function filterOf({ query, virtual }: Asked): Filter {
  return {
    virtual,
    serial: query.serial?.trim() || undefined,
    lot: query.lot?.trim() || undefined,
    tags: query.tag?.trim() ? parseTags([query.tag]).tags : undefined,
    verdict: query.verdict ? pick("verdict", query.verdict, VERDICTS) : undefined,
    since: dayOf(query.from),
    before: dayOf(query.to, 1),
  };
}

function searchForm({ query, virtual }: Asked): Html {
  const options = (values: string[], chosen = ""): Html[] =>
    values.map((value) => html`<option value="${value}" ${value === chosen && "selected"}>${value || "any"}</option>`);
  return html`<form autocomplete="off"><fieldset>
<label>Serial number<input name="serial" value="${query.serial}" autofocus></label>
<label>Lot<input name="lot" value="${query.lot}"></label>
<label>Tag<input name="tag" placeholder="revision=B" value="${query.tag}"></label>
<label>Verdict<select name="verdict">${options(["", ...Object.keys(VERDICTS)], query.verdict)}</select></label>
<label>From (UTC)<input type="date" name="from" value="${query.from}"></label>
<label>To<input type="date" name="to" value="${query.to}"></label>
<label>Runs<select name="runs">${options(["real", "virtual"], virtual ? "virtual" : "real")}</select></label>
<button>Find</button></fieldset></form>`;
}

function nothingFound({ path, query, virtual }: Asked, { otherSort }: Found<unknown>): Html {
  const others = countText(otherSort, `${virtual ? "real" : "virtual"} result`);
  return html`<p>No ${virtual ? "virtual" : "real"} run matches.${otherSort > 0 && html` See ${historyLink(path, query, !virtual, others)}.`}</p>`;
}

function attemptRow(attempt: Attempt, specs: Measurements): Content[] {
  const { run, virtual, lot, serial, causes, excluded } = attempt;
  return [
    [badge(attempt), excluded === "partial" && html`<small>part of the suite</small>`],
    serial === null ? "–" : historyLink("/history", { serial }, virtual, serial),
    attempt.board,
    lot !== null && historyLink("/lot", { name: lot }, virtual, lot),
    html`${attempt.suite}<small>${tagsText(attempt.tags)}</small>`,
    attempt.operator,
    causes.map(({ test, name }) => html`<div>${test} <span class="faint">${specs[name]?.title ?? name}</span></div>`),
    reportLink(run, timeText(attempt.started_at)),
  ];
}

async function attempts(store: Store, asked: Asked): Promise<Content> {
  const found = await store.find(filterOf(asked), MAX_ROWS + 1);
  const headings = ["Verdict", "Serial number", "Board", "Lot", "Suite", "Operator", "Why", "Report"];
  return [
    searchForm(asked),
    found.rows.length === 0
      ? nothingFound(asked, found)
      : table(
          headings,
          found.rows.slice(0, MAX_ROWS).map((row) => attemptRow(row, asked.specs)),
        ),
    found.rows.length > MAX_ROWS &&
      html`<p class="faint">These are the latest ${MAX_ROWS}. Narrow the search for older ones.</p>`,
  ];
}

async function lots(store: Store, asked: Asked): Promise<Content> {
  const { virtual } = asked;
  const found = await store.lots({ virtual });
  const rows = found.rows.map(({ lot, runs, first_at: first, last_at: last }) => [
    historyLink("/lot", { name: lot }, virtual, lot),
    runs,
    timeText(first),
    timeText(last),
  ]);
  return rows.length === 0 ? nothingFound(asked, found) : table(["Lot", "Runs", "First run", "Latest run"], rows);
}

function linkRow(links: readonly Html[]): Html {
  return html`<p>${links.map((link, index) => [index > 0 && " · ", link])}</p>`;
}

async function bench(store: Store, { virtual, specs }: Asked): Promise<Content> {
  return chartsHtml((await store.charts({ virtual })).map((chart) => titled(chart, specs)));
}

async function gauge(store: Store, asked: Asked): Promise<Content> {
  const { over = "socket", lot = "" } = asked.query;
  pick("kind of appraiser", over, APPRAISERS);
  const links = Object.keys(APPRAISERS).map((other) =>
    other === over
      ? html`<b>Over ${over}s</b>`
      : historyLink("/gauge", { lot, over: other }, asked.virtual, `Over ${other}s`),
  );
  const body = await store
    .studies({ ...filterOf(asked), over: over as StudyFilter["over"] })
    .then((studies) => studies.map((study) => titled(study, asked.specs)))
    .then(studiesHtml, (error) => {
      // Runs that hold no study over sockets may hold one over operators, so the links stay.
      if (!(error instanceof InputError)) throw error;
      return html`<p class="warning">${error.message}</p>`;
    });
  return [linkRow(links), body];
}

async function oneLot(store: Store, asked: Asked): Promise<Content> {
  const { virtual, query } = asked;
  const lot = query.name ?? "";
  const found = await store.lot(lot, { virtual, by: query.by || undefined });
  if (found.rows.length === 0) return nothingFound(asked, found);
  const links = [
    historyLink("/history", { lot }, virtual, "Every board of this lot"),
    ...(query.by ? [historyLink("/lot", { name: lot }, virtual, "The whole lot")] : []),
    ...unique(found.rows.flatMap(({ tags }) => tags)).map((by) =>
      historyLink("/lot", { name: lot, by }, virtual, `Split by ${by}`),
    ),
    historyLink("/gauge", { lot }, virtual, "As a gauge study"),
  ];
  const parts = [linkRow(links)];
  for (const summary of found.rows) parts.push(await lotHtml(summary, asked.specs));
  return parts;
}

export function historyPages(station: Station): Hono {
  const { rig, options, choices } = station.setup;
  const specs: Measurements = Object.assign({}, ...choices.map((choice) => choice.specs));
  // Opened for each page, so that a database which was down is simply tried again.
  const withStore = async <T>(read: (store: Store) => Promise<T>): Promise<T> => {
    const store = await openStore(options.db, { patienceMs: PATIENCE_MS });
    return read(store).finally(() => store.close());
  };
  const show = async (context: Context, title: string, render: typeof attempts): Promise<Response> => {
    const query = context.req.query();
    const asked = {
      path: context.req.path,
      query,
      specs,
      virtual: query.runs ? query.runs === "virtual" : rig.virtual,
    };
    const body = await withStore((store) => render(store, asked)).catch((error) => {
      if (!(error instanceof InputError || error instanceof RigError)) throw error;
      context.status(error instanceof InputError ? 400 : 503);
      return html`<p class="warning danger">${error.message}</p>`;
    });
    return context.html(
      layout({ title, rigName: rig.name, isVirtual: asked.virtual }, [html`<h1>${title}</h1>`, body]),
    );
  };
  return new Hono()
    .get("/history", (context) => show(context, "History", attempts))
    .get("/bench", (context) => show(context, "Control charts", bench))
    .get("/gauge", (context) => show(context, `Gauge study ${context.req.query("lot") ?? ""}`, gauge))
    .get("/lots", (context) => show(context, "Lots", lots))
    .get("/lot", (context) => show(context, `Lot ${context.req.query("name") ?? ""}`, oneLot))
    .get("/runs/:id", async (context) => {
      const id = context.req.param("id");
      const run =
        station.recent.find(({ result }) => result.run?.id === id) ?? (await withStore((store) => store.run(id)));
      if (!run) return context.text("The history has no such run.", 404);
      // Another station's run, or one whose folder is gone or used again, is shown from its result, without its traces.
      const saved = await readFile(join(run.folder, "report.html"), "utf8").catch(() => "");
      if (saved.includes(`<code>${id}</code>`)) return context.html(saved);
      const result = (await withStore((store) => store.run(id)))?.result;
      return result
        ? context.html(await reportHtml({ result, figures: [] }))
        : context.text("Its report is gone.", 404);
    });
}
