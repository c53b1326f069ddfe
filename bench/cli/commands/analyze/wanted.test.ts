import { expect, test } from "vitest";
import { forLogs } from "../../../app/catalog.ts";
import { withDefaults } from "../../../config/measuring.ts";
import { readWanted } from "./wanted.ts";

test("a log with no options is measured as one whose options are empty", () => {
  const { measuring } = readWanted(forLogs);
  expect(measuring.map(({ family }) => family.name)).toContain("link");
  expect(forLogs.checks.filter(({ general }) => general).map(withDefaults)).toEqual(measuring);
});
