/** The generated tables of the docs are today's, and leave out nothing that `bsnbench list` prints. */
import { expect, it } from "vitest";
import { bsnbench } from "../../bench/testing/cli.ts";
import { scratch } from "../../bench/testing/virtual.ts";
import { BLOCK, pages } from "../tables.ts";

const docs = await pages();

it("each page has the tables that `npm run docs` would write", () => {
  for (const { path, text, current } of docs) expect(text, `${path} is out of date: npm run docs`).toBe(current);
});

it.for(["measurements", "records", "drivers", "faults"])("the docs have a row for each of the %s", async (what) => {
  const { stdout } = await bsnbench(["list", what, "--json"], { cwd: scratch() });
  const listed: string[] = JSON.parse(stdout)[what].map(({ name }: { name: string }) => name);
  const rows = docs
    .flatMap(({ text }) => [...text.matchAll(BLOCK)].filter(([, asked]) => asked === what))
    .flatMap(([block]) => [...block.matchAll(/^\| `(.+?)`/gm)].map(([, name]) => name))
    .filter((name) => name !== "driver");
  expect(rows.toSorted()).toEqual(listed.toSorted());
});
