/**
 * All the browser's code. The server renders every part of the page, and this swaps in those that changed. The entry
 * field is never replaced and requests go one at a time, so a fast scanner loses no key and its scans stay in order.
 */
export const SCRIPT = `
const byId = (id) => document.getElementById(id);
const entry = byId("entry"), settings = byId("settings"), shown = {};
let state = { turn: entry.dataset.turn }, queue = Promise.resolve(), edits = 0;

function show(next) {
  if (next.turn !== state.turn) entry.value = "";
  state = next;
  for (const [id, html] of Object.entries(next.parts)) if (shown[id] !== html) byId(id).innerHTML = shown[id] = html;
  if (edits === 0) for (const [name, value] of Object.entries(next.settings)) if (settings[name].value !== value) settings[name].value = value;
  settings.firstElementChild.disabled = next.phase !== "scan";
  document.body.dataset.phase = next.phase;
  if (document.activeElement === document.body && getSelection().isCollapsed) entry.focus({ preventScroll: true });
}
function send(path, body) {
  const post = body && { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) };
  const request = async () => show(await (await fetch(path, { ...post, signal: AbortSignal.timeout(20000) })).json());
  return (queue = queue.then(request).catch(() => (document.body.dataset.phase = "offline")));
}
function enter(text) {
  entry.value = "";
  send("/enter", { turn: state.turn, text });
}
addEventListener("submit", (event) => {
  event.preventDefault();
  enter(entry.value);
});
addEventListener("click", ({ target: { dataset } }) => {
  if (dataset.post) send(dataset.post, {});
  if (dataset.answer) enter(dataset.answer);
  if (dataset.post || dataset.answer) entry.focus();
});
addEventListener("keydown", (event) => {
  const { key, target } = event;
  if (event.repeat && (key === "Enter" || key === "Escape")) return event.preventDefault();
  if (key === "Escape") send(state.phase === "scan" ? "/undo" : "/stop", {});
  const leavesSettings = key === "Enter" && target.form === settings;
  if (leavesSettings) event.preventDefault();
  const isStray = /^\\S$/.test(key) && target.tagName !== "INPUT" && !event.ctrlKey && !event.metaKey;
  if (leavesSettings || isStray) entry.focus();
});
settings.addEventListener("input", ({ target }) => {
  edits++;
  send("/settings", { [target.name]: target.value }).then(() => edits--);
});
addEventListener("pagehide", () => sessionStorage.setItem(state.turn, entry.value));
entry.value = sessionStorage.getItem(state.turn) ?? "";
(async () => {
  for (;;) await send("/state").then(() => new Promise((resolve) => setTimeout(resolve, 300)));
})();
`;
