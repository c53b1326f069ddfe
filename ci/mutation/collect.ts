/** Stands in for vitest in the bundle of tests. It only lists them, so that runner.ts can call each many times. */
import { createRequire } from "node:module";
import { pathToFileURL } from "node:url";

export interface Case {
  readonly id: string;
  body(): unknown;
}

type Declare = (name: string, body: () => unknown) => void;
type Table = (rows: readonly unknown[]) => (name: string, body: (...cells: unknown[]) => unknown) => void;

// By its path, since the bundle gives the name "vitest" to this file.
const real = createRequire(import.meta.url)
  .resolve("vitest/package.json")
  .replace("package.json", "dist/index.js");
export const { expect }: typeof import("vitest") = await import(pathToFileURL(real).href);

export const cases: Case[] = [];
export const cleanUps: (() => unknown)[] = [];
const groups: string[] = [];

function withTables(declare: Declare): Declare & { each: Table; for: Table } {
  const table =
    (spreads: boolean): Table =>
    (rows) =>
    (name, body) => {
      const cellsOf = (row: unknown): unknown[] => (spreads && rows.every(Array.isArray) ? (row as unknown[]) : [row]);
      for (const [at, row] of rows.entries()) declare(`${name} #${at}`, () => body(...cellsOf(row)));
    };
  return Object.assign(declare, { each: table(true), for: table(false) });
}

export const describe: Declare = withTables((name, body) => {
  groups.push(name);
  body();
  groups.pop();
});

export const it: Declare = withTables((name, body) => {
  const id = [...groups, name].join(" > ");
  cases.push({ id: cases.some((other) => other.id === id) ? `${id} (${cases.length})` : id, body });
});
export const test: Declare = it;

export function onTestFinished(cleanUp: () => unknown): void {
  cleanUps.push(cleanUp);
}
