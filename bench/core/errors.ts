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

/** Says that `name` is not one of `choices`, and offers the nearest. */
export function unknownName(what: string, name: string, choices: readonly string[]): string {
  if (choices.length === 0) return `unknown ${what} "${name}". There are none here.`;
  const nearest = closest(name.toLowerCase(), [...choices]);
  const isFar = distance(name.toLowerCase(), nearest) > Math.max(2, name.length / 3);
  const list = isFar && choices.length > 1 && choices.length <= 24 ? ` Choices: ${choices.join(", ")}.` : "";
  return `unknown ${what} "${name}". Did you mean "${nearest}"?${list}`;
}

/** Looks a name up in a table, or throws an InputError that offers the nearest one. */
export function pick<T>(what: string, name: string, table: Readonly<Record<string, T>>): T {
  if (!Object.hasOwn(table, name)) throw new InputError(unknownName(what, name, Object.keys(table)));
  return table[name] as T;
}
