/** Where the history is kept, and how to speak of that place without giving its password away. */
import { join } from "node:path";
import { InputError } from "../core/errors.ts";

export interface Target {
  readonly kind: "sqlite" | "postgres";
  /** A path or a URL. It may hold a password, so it is never shown. */
  readonly address: string;
  /** Safe to print. */
  readonly name: string;
}

const DEFAULT_FILE = join("bsnbench-runs", "history.sqlite");
/** A scheme has two letters or more, unlike a drive of Windows. */
const URL_START = /^[a-z][\w+]+:\/+/i;
/** From the first parameter of a URL, or from the password of a `key=value` string, to the end. */
const PARAMETERS = /[?&]\w+=.*|\s*\bpassword\s*=.*/is;

/** What `--db` names, or else `BSNBENCH_DB`, or else the default file. Touches nothing. */
export function targetOf(written?: string): Target {
  const address = written ?? (process.env.BSNBENCH_DB || DEFAULT_FILE);
  const [scheme = ""] = URL_START.exec(address) ?? [];
  // By pattern and not by `URL`, because a mistyped URL still holds a password.
  const rest = address.slice(scheme.length).replace(PARAMETERS, "");
  const [password = ""] = (scheme && /:.*(?=@)/s.exec(rest)) || [];
  const name = scheme + rest.replace(password, "");
  if (/^postgres(ql)?:\/\/$/i.test(scheme)) {
    // The driver would take the start of such a password for a port, and quote it in its errors.
    if (/[/?#]/.test(password)) throw new InputError(`${name}: in a password, write / as %2F, ? as %3F and # as %23`);
    return { kind: "postgres", address, name };
  }
  if (address === "" || scheme || name !== address) {
    throw new InputError(
      `"${name}" is no place for the history: give an SQLite file, or postgres://USER@HOST/DATABASE`,
    );
  }
  return { kind: "sqlite", address, name };
}
