/**
 * All the browser's code. The server renders every part of the page, and this script swaps in those that changed. The
 * entry field is never replaced and requests go one at a time, so a fast scanner loses no key and its scans stay in order.
 */
import type { View } from "./view.ts";

const POLL_MS = 300;
const PATIENCE_MS = 20_000;
/** An Enter that follows a scan this soon is the scanner's second line end, and no person's answer. */
const SECOND_END_MS = 100;
/** Text that got its last key longer ago than this is no scan in progress. */
const TYPING_MS = 500;
/** A scanner sends the separators of a label as these keys with Ctrl, which the browser would take for its own. */
const SEPARATORS: Readonly<Record<string, string>> = { "]": "\x1d", "^": "\x1e", "6": "\x1e", d: "\x04" };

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
/** The turn in which the text in the entry field was begun. Text is never an answer to what came up after that. */
let typedIn = state.turn;
let [keyAtMs, enteredAtMs] = [0, Number.NEGATIVE_INFINITY];

function isField(target: unknown): target is HTMLInputElement | HTMLSelectElement {
  return target instanceof HTMLInputElement || target instanceof HTMLSelectElement;
}

function show(next: View): void {
  if (next.turn !== typedIn && performance.now() - keyAtMs > TYPING_MS) entry.value = "";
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

function enter(text: string, turn: string): void {
  entry.value = "";
  void send("/enter", { turn, text });
}

function submit({ timeStamp }: Event): void {
  if (entry.value === "" && timeStamp - enteredAtMs < SECOND_END_MS) return;
  enteredAtMs = timeStamp;
  enter(entry.value, entry.value === "" ? state.turn : typedIn);
}

entry.addEventListener("beforeinput", () => {
  if (entry.value === "") typedIn = state.turn;
  keyAtMs = performance.now();
});

entry.addEventListener("keydown", (event) => {
  const { key, ctrlKey, shiftKey, timeStamp } = event;
  const separator = ctrlKey ? SEPARATORS[key] : undefined;
  // Tab ends a scan, as Enter does. In an empty field it moves on as usual, unless it is the scan's second end.
  const endsScan = key === "Tab" && !shiftKey && (entry.value !== "" || timeStamp - enteredAtMs < SECOND_END_MS);
  if (endsScan || separator) event.preventDefault();
  if (endsScan) submit(event);
  else if (separator && entry.value !== "") entry.value += separator;
});

addEventListener("submit", (event) => {
  event.preventDefault();
  submit(event);
});

addEventListener("click", ({ target }) => {
  const { post, answer } = target instanceof HTMLElement ? target.dataset : ({} as DOMStringMap);
  if (post) void send(post, {});
  if (answer) enter(answer, state.turn);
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
