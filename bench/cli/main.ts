import { CommanderError } from "commander";
import { describeCrash } from "../core/crash.ts";
import { Aborted, codeOf, InputError, RigError } from "../core/errors.ts";
import { exitCodeOf } from "../run/result.ts";
import { program } from "./program.ts";

function exitCodeFor(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
  if (error instanceof Aborted) return exitCodeOf({ verdict: "aborted", signal: error.signal });
  const isExpected = error instanceof InputError || error instanceof RigError;
  console.error(isExpected ? error.message : describeCrash(error));
  // A crash must never exit with 1, which says that a board failed.
  return error instanceof InputError ? 2 : 3;
}

// A closed pipe or a hung-up terminal must not end the process before the bench is safe.
for (const stream of [process.stdout, process.stderr]) {
  stream.on("error", (error) => {
    if (!["EPIPE", "EIO", "ENOSPC"].includes(codeOf(error) ?? "")) throw error;
  });
}

// Node's own exit code for a crash is 1. While a bench is in use, `withSignals` listens too, and makes it safe first.
process.on("uncaughtException", (error) => {
  if (process.listenerCount("uncaughtException") === 1) process.exit(exitCodeFor(error));
});

function sayStuck(): void {
  console.error(
    "bsnbench stopped unfinished, waiting for something that cannot come. Does a plugin leave a promise open?",
  );
}
process.once("beforeExit", sayStuck);

try {
  await (await program(process.argv)).parseAsync();
} catch (error) {
  process.exitCode = exitCodeFor(error);
}
process.off("beforeExit", sayStuck);
