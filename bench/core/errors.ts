import { closest, distance } from "fastest-levenshtein";

/** A mistake in a command line or a file. The message says where it is and how to mend it. */
export class InputError extends Error {
  override readonly name = "InputError";
}

/** The bench itself is at fault, so no board may be judged on what was just seen. */
export class RigError extends Error {
  override readonly name = "RigError";
}

/** The run was stopped from outside, by a signal or an operator. */
export class Aborted extends Error {
  override readonly name = "Aborted";
  /** `by` says who stopped it, when no signal came. The signal then gives only the exit code. */
  constructor(
    readonly signal: NodeJS.Signals = "SIGINT",
    readonly by?: string,
  ) {
    super(`stopped by ${by ?? signal}`);
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The system's code for a failed call, such as ENOENT. */
export function codeOf(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

/** Runs `read`, and puts `where` in front of any InputError from it. */
export function located<T>(where: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${where}  ${error.message}`) : error;
  }
}

/** A longer list of choices is no help in a message. */
const MAX_CHOICES = 24;
const MAX_NAME = 200;

/** Whether one name is the other with a slip of the finger, or with about a third of its letters changed. */
export function isSlip(typed: string, meant: string): boolean {
  const edits = distance(typed, meant);
  const isSwap = edits === 2 && [...typed].sort().join() === [...meant].sort().join();
  return isSwap || (edits < Math.max(typed.length, meant.length) && edits <= Math.max(1, typed.length / 3));
}

/** The choice that `name` was probably meant to be: a slip away from it, or else its only longer or shorter form. */
function likelyChoice(name: string, choices: readonly string[]): string | undefined {
  const typed = name.slice(0, MAX_NAME).toLowerCase();
  const lower = choices.map((choice) => choice.toLowerCase());
  const slips = lower.filter((choice) => isSlip(typed, choice));
  const parts = lower.filter(
    (choice) => Math.min(typed.length, choice.length) > 2 && (choice.includes(typed) || typed.startsWith(choice)),
  );
  const meant = slips.length > 0 ? closest(typed, slips) : parts.length === 1 ? parts[0] : undefined;
  return meant && choices[lower.indexOf(meant)];
}

/** Says that `name` is not one of `choices`, and offers the likely one, or else all of them. */
export function unknownName(
  what: string,
  name: string,
  choices: readonly string[],
  meant = likelyChoice(name, choices),
): string {
  const problem = `unknown ${what} "${name.slice(0, MAX_NAME)}".`;
  if (choices.length === 0) return `${problem} There are none here.`;
  if (meant) return `${problem} Did you mean "${meant}"?`;
  const more = choices.length > MAX_CHOICES ? ` and ${choices.length - MAX_CHOICES} more` : "";
  return `${problem} Choices: ${choices.slice(0, MAX_CHOICES).join(", ")}${more}.`;
}

/** Looks a name up in a table, or throws an InputError that offers the nearest one. */
export function pick<T>(what: string, name: string, table: Readonly<Record<string, T>>): T {
  if (!Object.hasOwn(table, name)) throw new InputError(unknownName(what, name, Object.keys(table)));
  return table[name] as T;
}
