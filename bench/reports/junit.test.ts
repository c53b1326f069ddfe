import { expect, test } from "vitest";
import { junitXml } from "./junit.ts";

test("no two cases share a class and a name, however the names fall", () => {
  const one = (board, test, name) => ({ board, test, name, value: 1, unit: "", verdict: "pass", limit: { min: 1 } });
  const measurements = [
    ...["prompt", "prompt", "prompt #2", "prompt"].map((name) => one("a", "b.c", name)),
    one("a.b", "c", "prompt"),
  ];
  const boards = ["a", "a.b"].map((name) => ({ name, verdict: "pass" }));
  const xml = junitXml({ boards, tests: [], measurements, log: { path: "x" } });
  const names = [...xml.matchAll(/<testcase classname="a\.b\.c" name="(.*?)"/g)].map(([, name]) => name);
  expect(names).toEqual(["prompt", "prompt #2", "prompt #2 #2", "prompt #3", "prompt #4"]);
});
