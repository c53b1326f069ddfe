import { Aborted } from "../core/errors.ts";

/** Windows sends SIGBREAK for Ctrl+Break and SIGHUP when the window is closed, and never sends SIGTERM. */
const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK"] as const;

/**
 * Turns the process's signals, and any error that nothing caught, into an abort of `work`. A second signal changes
 * nothing, because the safe state is already on its way and has a deadline of its own.
 */
export async function withSignals<T>(work: (signal: AbortSignal) => Promise<T>): Promise<T> {
  const controller = new AbortController();
  const onSignal = (signal: NodeJS.Signals): void => controller.abort(new Aborted(signal));
  const onCrash = (error: Error): void => controller.abort(error);
  for (const signal of SIGNALS) process.on(signal, onSignal);
  process.on("uncaughtException", onCrash);
  try {
    return await work(controller.signal);
  } finally {
    for (const signal of SIGNALS) process.off(signal, onSignal);
    process.off("uncaughtException", onCrash);
  }
}

/** Resolves when the process is told to stop. */
export function stopped(signal: AbortSignal): Promise<void> {
  return new Promise((resolve, reject) => {
    const end = (): void => (signal.reason instanceof Aborted ? resolve() : reject(signal.reason));
    if (signal.aborted) end();
    else signal.addEventListener("abort", end);
  });
}
