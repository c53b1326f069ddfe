/** Tells a crash in a plugin's code from one in bsnbench's own, by the files in its stack. */
import { join, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { InputError, messageOf } from "./errors.ts";
import { packageRoot } from "./shipped.ts";

const OWN_FOLDERS = ["dist", "bench"].map((name) => join(packageRoot, name, sep));

/** `file:line:column` for each call in an error's stack that is in an ES module, the innermost first. */
function placesOf(error: unknown): string[] {
  const stack = error instanceof Error ? (error.stack ?? "") : "";
  return [...stack.matchAll(/^ +at .*?(file:\/\/.+:\d+:\d+)\)?$/gm)].map(([, url = ""]) => fileURLToPath(url));
}

const isForeign = (place: string): boolean => !OWN_FOLDERS.some((folder) => place.startsWith(folder));

/** An error's message, with the innermost place outside bsnbench that it came through. */
export function messageWithPlace(error: unknown): string {
  const place = placesOf(error).find(isForeign);
  return place ? `${messageOf(error)} (${place})` : messageOf(error);
}

/** For a wrong argument to one of the functions that plugins call. The message gives the caller's line. */
export function misuse(message: string): InputError {
  return new InputError(messageWithPlace(new Error(message)));
}

/** What to say of an error that nothing expected. Only one from bsnbench's own code or a library needs its stack. */
export function describeCrash(error: unknown): string {
  const [place] = placesOf(error);
  if (place && isForeign(place) && !place.includes("node_modules")) return `a plugin threw: ${messageWithPlace(error)}`;
  return `internal error: ${error instanceof Error ? error.stack : error}`;
}
