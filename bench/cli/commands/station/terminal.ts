import { createInterface } from "node:readline";
import { Aborted, InputError, RigError } from "../../../core/errors.ts";
import type { Operator } from "../../../instruments/driver.ts";
import type { Terminal } from "../../../reports/terminal.ts";
import { printable } from "../../../reports/words.ts";
import { exitCodeOf } from "../../../run/result.ts";
import type { Observer } from "../../../run/run.ts";
import { Prompts } from "../../../station/prompts.ts";
import { type Choice, carryOut, type Setup } from "../../../station/setup.ts";
import { Tray } from "../../../station/tray.ts";

const UNDO = "<";

class InputEnded extends RigError {}

/**
 * One reader for scans and answers alike. At a terminal, a line that nobody asked for is dropped, or a scan made too
 * early would confirm a prompt or start a run on the board that is still in the rig. Piped lines wait for their turn.
 */
function openKeyboard(terminal: Terminal): Operator & { close(): void } {
  const { isTTY } = process.stdin;
  const lines = createInterface({ input: process.stdin, terminal: false });
  const waiting: string[] = [];
  let hasEnded = false;
  const deliver = (): void => {
    const line = prompts.current && waiting.shift();
    if (line !== undefined && !isTTY) terminal.line(line);
    if (line !== undefined) prompts.current?.resolve(line);
    else if (hasEnded) prompts.current?.reject(new InputEnded("the terminal was closed at a prompt"));
  };
  const prompts: Prompts = new Prompts(({ message }) => {
    process.stdout.write(`\n>>> ${printable(message)}: `);
    setImmediate(deliver);
  });
  lines.on("line", (line) => {
    if (prompts.current || !isTTY) waiting.push(line);
    else if (line.trim()) terminal.warn(`"${line}" was ignored, because the station was not waiting for it`);
    deliver();
  });
  lines.on("close", () => {
    hasEnded = true;
    deliver();
  });
  return {
    ask: (message, signal) => terminal.whilePaused(() => prompts.ask(message, signal)),
    close: () => lines.close(),
  };
}

async function choose(
  { choices }: Setup,
  terminal: Terminal,
  ask: (question: string) => Promise<string>,
): Promise<Choice> {
  if (choices.length === 1) return choices[0];
  for (const [index, { title }] of choices.entries()) terminal.line(`  ${index + 1}  ${title}`);
  for (;;) {
    const choice = choices[Number((await ask(`Suite, 1 to ${choices.length} (Enter for 1)`)).trim() || 1) - 1];
    if (choice) return choice;
  }
}

/** The page's loop of scan, run and verdict, until the input ends or a signal comes. Returns the exit code. */
export async function inTerminal(setup: Setup, terminal: Terminal, signal: AbortSignal): Promise<number> {
  const { operator, lot, pattern } = setup.options;
  const keyboard = openKeyboard(terminal);
  const ask = (question: string): Promise<string> => keyboard.ask(question, signal);
  const observer: Observer = {
    measured: (measurements) => terminal.measured(measurements),
    progress: (progress) => terminal.progress(progress),
  };
  try {
    const choice = await choose(setup, terminal, ask);
    terminal.line(`${choice.title} on ${setup.rig.name}`, "bold");
    terminal.line(
      `The last scan starts the run. ${UNDO} takes a scan back. Ctrl-C stops, and leaves the rig safe.`,
      "dim",
    );
    for (const warning of choice.warnings) terminal.warn(warning);
    let [tray, count] = [new Tray(setup.rig, pattern), 0];
    for (;;) {
      const text = (await ask(tray.question)).trim();
      try {
        if (text === UNDO) tray.undo();
        else if (text !== "") tray.scan(text);
        if (tray.next !== undefined) continue;
        const order = { choice, operator, lot, serials: tray.serials, count: count++ };
        const { result, folder, problems, unrecorded } = await carryOut(setup, order, keyboard, { signal, observer });
        terminal.summary(result);
        terminal.line(`Reports and journal: ${folder}`, "dim");
        for (const problem of problems) terminal.line(problem, "red");
        if (unrecorded) terminal.warn(unrecorded);
        if (signal.aborted) return exitCodeOf(result);
        tray = new Tray(setup.rig, pattern);
      } catch (error) {
        if (!(error instanceof InputError || error instanceof RigError)) throw error;
        terminal.line(error.message, ["red", "bold"]);
        if (tray.next === undefined) tray.undo();
      }
    }
  } catch (error) {
    if (!(error instanceof InputEnded || error instanceof Aborted)) throw error;
    terminal.line();
    return 0;
  } finally {
    keyboard.close();
  }
}
