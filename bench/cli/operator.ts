import { createInterface } from "node:readline/promises";
import { RigError } from "../core/errors.ts";
import type { Operator } from "../instruments/driver.ts";
import type { Terminal } from "../reports/terminal.ts";
import { printable } from "../reports/words.ts";

/** The person at this terminal, or nobody when there is none. Questions from instruments that work side by side take turns. */
export function terminalOperator(terminal: Terminal): Operator | undefined {
  if (!process.stdin.isTTY) return undefined;
  const ask = async (message: string, signal: AbortSignal): Promise<string> => {
    signal.throwIfAborted();
    // Left in its usual mode, the terminal turns Ctrl-C into the signal that stops the run.
    const lines = createInterface({ input: process.stdin, output: process.stderr, terminal: false });
    const ended = new Promise<never>((_, reject) =>
      lines.once("close", () => reject(new RigError("the terminal was closed at a prompt"))),
    );
    try {
      return await Promise.race([
        lines.question(`\n>>> ${printable(message)}${message.endsWith("(yes/no)") ? ":" : " [Enter]"} `, { signal }),
        ended,
      ]);
    } catch (error) {
      throw signal.aborted ? signal.reason : error;
    } finally {
      lines.close();
    }
  };
  let queue: Promise<unknown> = Promise.resolve();
  return {
    ask(message, signal) {
      const answer = queue.then(() => terminal.whilePaused(() => ask(message, signal)));
      queue = answer.catch(() => {});
      return answer;
    },
  };
}
