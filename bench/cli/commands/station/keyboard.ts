import { setImmediate as nextTurn } from "node:timers/promises";
import { RigError } from "../../../core/errors.ts";
import type { Operator } from "../../../instruments/driver.ts";
import type { Terminal } from "../../../reports/terminal.ts";
import { printable } from "../../../reports/words.ts";
import { Prompts } from "../../../station/prompts.ts";
import { pipedLines, typedLines } from "./keys.ts";

export class InputEnded extends RigError {}

/**
 * One reader for scans and answers alike. At a terminal, a line that nobody asked for is dropped, or a scan made too
 * early would confirm a prompt or start a run on the board that is still in the rig. Piped lines wait for their turn.
 */
export function openKeyboard(terminal: Terminal): Operator & { close(): void } {
  const { stdin, stdout } = process;
  const { isTTY } = stdin;
  const waiting: string[] = [];
  let hasEnded = false;
  const deliver = (): void => {
    const line = prompts.current && waiting.shift();
    if (line !== undefined && !isTTY) terminal.line(line);
    if (line !== undefined) prompts.current?.resolve(line);
    else if (hasEnded) prompts.current?.reject(new InputEnded("the terminal was closed at a prompt"));
  };
  const prompts: Prompts = new Prompts(({ message }) => {
    stdout.write(`\n>>> ${printable(message)}: `);
    setImmediate(deliver);
  });
  const screen = {
    echo: (text: string): void => void (prompts.current && stdout.write(text)),
    interrupt: (): void => void process.kill(process.pid, "SIGINT"),
  };
  const read = async (): Promise<void> => {
    const lines = isTTY ? typedLines(stdin.setRawMode(true).setEncoding("utf8"), screen) : pipedLines(stdin);
    for await (const line of lines) {
      if (prompts.current || !isTTY) waiting.push(line);
      else if (line.trim()) terminal.warn(`"${line}" was ignored, because the station was not waiting for it`);
      deliver();
      // The next socket's question must be up before the next scan of a quick scanner is looked at.
      await nextTurn();
    }
  };
  // A terminal that has hung up fails the read, and that is an end of input like any other.
  void read()
    .catch(() => {})
    .then(() => {
      hasEnded = true;
      deliver();
    });
  return {
    ask: (message, signal) => terminal.whilePaused(() => prompts.ask(message, signal)),
    close: () => stdin.destroy(),
  };
}
