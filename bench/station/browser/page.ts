/**
 * All the browser's code. The server renders every part of the page, and this script swaps in those that changed. The
 * entry field is never replaced and requests go one at a time, so a fast scanner loses no key and its scans stay in order.
 */
import type { View } from "./view.ts";

const POLL_MS = 300;
const PATIENCE_MS = 20_000;

function byId<Kind extends HTMLElement>(id: string, kind: new () => Kind): Kind {
  const element = document.getElementById(id);
  if (element instanceof kind) return element;
  throw new Error(`the page has no #${id}`);
}

const entry = byId("entry", HTMLInputElement);
const settings = byId("settings", HTMLFormElement);
const shown = new Map<string, string>();
let state: Pick<View, "turn" | "phase"> = { turn: entry.dataset.turn ?? "", phase: "scan" };
let queue = Promise.resolve();
/** Changes to the settings that the server has not answered yet. Until it has, its values are older than the page's. */
let edits = 0;

function isField(target: unknown): target is HTMLInputElement | HTMLSelectElement {
  return target instanceof HTMLInputElement || target instanceof HTMLSelectElement;
}

function show(next: View): void {
  if (next.turn !== state.turn) entry.value = "";
  state = next;
  for (const [id, markup] of Object.entries(next.parts)) {
    if (shown.get(id) !== markup) byId(id, HTMLElement).innerHTML = markup;
    shown.set(id, markup);
  }
  for (const [name, value] of Object.entries(next.settings)) {
    const field = settings.elements.namedItem(name);
    if (!isField(field)) continue;
    field.disabled = next.phase !== "scan";
    if (edits === 0 && field.value !== value) field.value = value;
  }
  document.body.dataset.phase = next.phase;
  if (document.activeElement === document.body && getSelection()?.isCollapsed) entry.focus({ preventScroll: true });
}

function send(path: string, body?: object): Promise<void> {
  const post = body && { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) };
  queue = queue
    .then(() => fetch(path, { ...post, signal: AbortSignal.timeout(PATIENCE_MS) }))
    .then(async (response) => show(await response.json()))
    .catch(() => {
      document.body.dataset.phase = "offline";
    });
  return queue;
}

function enter(text: string): void {
  entry.value = "";
  void send("/enter", { turn: state.turn, text });
}

addEventListener("submit", (event) => {
  event.preventDefault();
  enter(entry.value);
});

addEventListener("click", ({ target }) => {
  const { post, answer } = target instanceof HTMLElement ? target.dataset : ({} as DOMStringMap);
  if (post) void send(post, {});
  if (answer) enter(answer);
  if (post || answer) entry.focus();
});

addEventListener("keydown", (event) => {
  const { key, target } = event;
  if (event.repeat && (key === "Enter" || key === "Escape")) return event.preventDefault();
  if (key === "Escape") void send(state.phase === "scan" ? "/undo" : "/stop", {});
  const leavesSettings = key === "Enter" && isField(target) && target.form === settings;
  if (leavesSettings) event.preventDefault();
  const isStray = /^\S$/.test(key) && !(target instanceof HTMLInputElement) && !event.ctrlKey && !event.metaKey;
  if (leavesSettings || isStray) entry.focus();
});

settings.addEventListener("input", ({ target }) => {
  if (!isField(target)) return;
  edits++;
  void send("/settings", { [target.name]: target.value }).then(() => edits--);
});

addEventListener("pagehide", () => sessionStorage.setItem(state.turn, entry.value));
entry.value = sessionStorage.getItem(state.turn) ?? "";

for (;;) {
  await send("/state");
  await new Promise((resolve) => setTimeout(resolve, POLL_MS));
}
