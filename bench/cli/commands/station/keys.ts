/** Lines from a keyboard or a scanner. A terminal's own line editing would wait for ever after a scanner's Tab. */
import { createInterface } from "node:readline";
import type { Readable } from "node:stream";
import { stripVTControlCharacters } from "node:util";

const [STX, ETX, EOT, CTRL_U] = ["\x02", "\x03", "\x04", "\x15"];
const BACKSPACES = "\b\x7f";
/** A line end that follows another this soon is a scanner's second one, and no person's answer. */
const SECOND_END_MS = 100;

export interface Screen {
  echo(text: string): void;
  /** Ctrl-C was pressed. */
  interrupt(): void;
}

/** Ends at Ctrl-D on an empty line, or with the input. `keys` come from a terminal in raw mode. */
export async function* typedLines(
  keys: AsyncIterable<string> | Iterable<string>,
  { echo, interrupt }: Screen,
  nowMs = (): number => performance.now(),
): AsyncGenerator<string> {
  let line: string[] = [];
  let [endedMs, previous] = [Number.NEGATIVE_INFINITY, ""];
  for await (const chunk of keys) {
    const arrivedMs = nowMs();
    for (const key of stripVTControlCharacters(chunk)) {
      // A scanner may frame its text in STX and ETX, and ETX is also what Ctrl-C sends.
      const isEnd = "\r\n\t".includes(key) || (key === ETX && line[0] === STX);
      const isSpare = key === "\t" || (key === "\n" && previous === "\r") || arrivedMs - endedMs < SECOND_END_MS;
      previous = key;
      if (isEnd) {
        if (line.length === 0 && isSpare) continue;
        const text = line.join("");
        [line, endedMs] = [[], arrivedMs];
        echo("\n");
        yield text;
      } else if (key === ETX) interrupt();
      else if (key === EOT && line.length === 0) return;
      else if (BACKSPACES.includes(key) || key === CTRL_U) {
        const erased = line.splice(key === CTRL_U ? 0 : -1).filter((one) => one >= " ");
        echo("\b \b".repeat(erased.length));
      } else {
        line.push(key);
        if (key >= " ") echo(key);
      }
    }
  }
}

/** In a pipe, too, a Tab ends a scan. */
export async function* pipedLines(input: Readable): AsyncGenerator<string> {
  const lines = createInterface({ input, terminal: false, crlfDelay: Number.POSITIVE_INFINITY });
  for await (const line of lines) yield* line.includes("\t") ? line.split("\t").filter((scan) => scan.trim()) : [line];
}
