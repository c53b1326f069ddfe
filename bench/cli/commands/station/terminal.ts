import type { JobOutcome } from "../../../app/job.ts";
import { Aborted, InputError, messageOf, RigError } from "../../../core/errors.ts";
import type { Operator } from "../../../instruments/driver.ts";
import type { Terminal } from "../../../reports/terminal.ts";
import { NO_BOARD_CAN_PASS } from "../../../reports/words.ts";
import { exitCodeOf } from "../../../run/result.ts";
import type { Observer } from "../../../run/run.ts";
import { answerIn, DoubleReads } from "../../../station/accidents.ts";
import { adviceOn } from "../../../station/advice.ts";
import { type Choice, carryOut, type Setup } from "../../../station/setup.ts";
import { EMPTY, REST_EMPTY, Tray } from "../../../station/tray.ts";
import { InputEnded, openKeyboard } from "./keyboard.ts";

const UNDO = "<";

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

/** Asks a run's questions until the answer is not a scan. */
function wary(keyboard: Operator, tray: Tray, { options: { pattern } }: Setup, terminal: Terminal): Operator {
  const asking = { serials: Object.values(tray.serials), pattern, isScripted: !process.stdin.isTTY };
  return {
    async ask(message, signal) {
      for (;;) {
        const typed = await keyboard.ask(message, signal);
        try {
          return answerIn(typed, { ...asking, message });
        } catch (error) {
          terminal.warn(messageOf(error));
        }
      }
    },
  };
}

function introduce(
  { title, gaps, cannotPass, untested, warnings, drifts }: Choice,
  { rig }: Setup,
  terminal: Terminal,
): void {
  terminal.line(`${title} on ${rig.name}`, "bold");
  terminal.line(
    `The last scan starts the run. ${UNDO} takes a scan back. Ctrl-C stops, and leaves the rig safe.`,
    "dim",
  );
  if (rig.boards.length > 1)
    terminal.line(`${EMPTY} leaves a socket empty, and ${REST_EMPTY} all that are left.`, "dim");
  terminal.gaps(gaps);
  if (cannotPass) terminal.warn(NO_BOARD_CAN_PASS);
  for (const text of untested) terminal.warn(`this rig will not test ${text}`);
  for (const warning of [...warnings, ...drifts]) terminal.warn(warning);
}

function announce({ result, folder, problems, unrecorded, drifts, warnings }: JobOutcome, terminal: Terminal): void {
  terminal.summary(result, { repeat: false });
  terminal.line(`Reports and journal: ${folder}`, "dim");
  for (const problem of problems) terminal.line(problem, "red");
  for (const warning of [unrecorded, ...drifts, ...warnings]) if (warning) terminal.warn(warning);
  for (const { action, reasons } of adviceOn(result)) {
    terminal.line(action, "bold");
    for (const reason of reasons) terminal.line(`  ${reason}`);
  }
}

/** The page's loop of scan, run and verdict, until the input ends or a signal comes. Returns the exit code. */
export async function inTerminal(setup: Setup, terminal: Terminal, signal: AbortSignal): Promise<number> {
  const { operator, lot, tag, pattern } = setup.options;
  const keyboard = openKeyboard(terminal);
  const ask = (question: string): Promise<string> => keyboard.ask(question, signal);
  const observer: Observer = {
    measured: (measurements) => terminal.measured(measurements),
    progress: (progress) => terminal.progress(progress),
  };
  try {
    const choice = await choose(setup, terminal, ask);
    introduce(choice, setup, terminal);
    // Piped lines come all at once, and one that repeats the last is a retest.
    const doubleReads = process.stdin.isTTY ? new DoubleReads() : undefined;
    let [tray, count] = [new Tray(setup.rig, pattern), 0];
    for (;;) {
      const text = (await ask(tray.question)).trim();
      const repeat = doubleReads?.notice(text);
      if (repeat) terminal.warn(repeat);
      if (repeat || text === "") continue;
      try {
        if (text === UNDO) tray.undo();
        else tray.scan(text);
        doubleReads?.taken(text === UNDO ? undefined : text);
        if (tray.next !== undefined) continue;
        const order = { choice, operator, lot, tag, tray, count: count++ };
        const outcome = await carryOut(setup, order, wary(keyboard, tray, setup, terminal), { signal, observer });
        announce(outcome, terminal);
        if (signal.aborted) return exitCodeOf(outcome.result);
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
