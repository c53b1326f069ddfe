/** The pieces that the report and the station's pages share. */
import { raw, html as template } from "hono/html";
import type { HtmlEscapedString } from "hono/utils/html";
import { printable } from "../words.ts";

export type Html = HtmlEscapedString;
export type Content = Html | string | number | false | null | undefined | readonly Content[];

function shown(content: Content): Content {
  if (Array.isArray(content)) return content.map(shown);
  return typeof content === "string" ? printable(content) : content;
}

/** Markup in which every plain string stays text. `false` and `undefined` leave nothing. */
export function html(strings: TemplateStringsArray, ...contents: Content[]): Html {
  return template(strings, ...contents.map(shown)) as Html;
}

const WORDS: Readonly<Record<string, string>> = { marginal: "PASS, MARGINAL", error: "RIG ERROR", info: "NO LIMIT" };

export interface Judged {
  readonly verdict: string;
  readonly marginal?: boolean | undefined;
}

/** The CSS class that colours a verdict. */
export function toneOf({ verdict, marginal }: Judged): string {
  return marginal ? "marginal" : verdict.replace(" ", "-");
}

export function verdictWord(judged: Judged): string {
  return WORDS[toneOf(judged)] ?? judged.verdict.toUpperCase();
}

export function badge(judged: Judged): Html {
  return html`<span class="badge ${toneOf(judged)}">${verdictWord(judged)}</span>`;
}

export function table(headings: readonly string[], rows: readonly (readonly Content[])[], className = ""): Html {
  const head = headings.map((heading) => html`<th>${heading}</th>`);
  const body = rows.map((cells) => html`<tr>${cells.map((cell) => html`<td>${cell}</td>`)}</tr>\n`);
  return html`<table class="${className}"><thead><tr>${head}</tr></thead><tbody>${body}</tbody></table>`;
}

/** Names with their values. One with no value is left out. */
export function facts(entries: Readonly<Record<string, Content>>): Html {
  const known = Object.entries(entries).filter(([, value]) => value !== undefined && value !== false);
  return html`<dl>${known.map(([name, value]) => html`<div><dt>${name}</dt><dd>${value}</dd></div>`)}</dl>`;
}

export function timeText(iso: string): string {
  return `${iso.slice(0, 19).replace("T", " ")} UTC`;
}

export function countText(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

export function page(title: string, style: string, body: Content, head?: Html): string {
  return String(html`<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,"><title>${title}</title>${head}<style>${raw(style)}</style></head>
<body>${body}</body></html>
`);
}
