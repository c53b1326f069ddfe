import { readFileSync } from "node:fs";
import type { Source } from "./document.ts";
import { codeOf, InputError, messageOf } from "./errors.ts";

const CAUSES: Record<string, string> = {
  ENOENT: "no such file",
  EISDIR: "this is a folder, and a file is needed",
  EACCES: "no permission to read it",
};

/** Explains why a file could not be read. */
export function unreadable(path: string, error: unknown): InputError {
  return new InputError(`${path}: ${CAUSES[codeOf(error) ?? ""] ?? messageOf(error)}`);
}

/** Reads a small text file that a person wrote. */
export function readSource(path: string): Source {
  try {
    return { path, text: new TextDecoder().decode(readFileSync(path)) };
  } catch (error) {
    throw unreadable(path, error);
  }
}
