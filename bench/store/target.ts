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

/** By pattern and not by `URL`, because a mistyped URL still holds a password. */
function withoutPassword(address: string): string {
  return address.replace(/[?&\s]?\w*password\s*=.*/is, "").replace(/^([\w+]+:\/*[^:@]*):.*@/s, "$1@");
}

/** What `--db` names, or else `BSNBENCH_DB`, or else the default file. Touches nothing. */
export function targetOf(written?: string): Target {
  const address = written ?? (process.env.BSNBENCH_DB || DEFAULT_FILE);
  const name = withoutPassword(address);
  if (/^postgres(ql)?:\/\//i.test(address)) {
    // The driver would take the start of such a password for a port, and quote it in its errors.
    if (/^\w+:\/\/[^:@/]*:[^@]*[/?#].*@/s.test(address.replace(/[?&]\w*password=.*/is, ""))) {
      throw new InputError(`${name}: in a password, write / as %2F, ? as %3F and # as %23`);
    }
    return { kind: "postgres", address, name };
  }
  if (address === "" || name !== address || /^[\w+]{2,}:\//.test(address)) {
    throw new InputError(
      `"${name}" is no place for the history: give an SQLite file, or postgres://USER@HOST/DATABASE`,
    );
  }
  return { kind: "sqlite", address, name };
}
