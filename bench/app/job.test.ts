import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { parseTags } from "../config/tags.ts";
import { scratch } from "../testing/virtual.ts";
import { prepareJob, type Request, runJob } from "./job.ts";

const SUITE = `tests:
  - name: Join
    steps: [{ power: on }, { record: 3 s }]
    expect: { enumeration.time: { max: 1 s } }
  - name: Clock
    steps: [{ record: 10 s }]
    expect: { clock.drift: { within: 1000 ppm } }
`;
const RIG = `instruments: { relays: { driver: lcus } }
receivers: { base: { profile: console } }
boards:
  a: { id: 1, power: { instrument: relays, channel: 1 } }
  b: { id: 2, power: { instrument: relays, channel: 2 } }
  c: { id: 3, power: { instrument: relays, channel: 3 } }
virtual: { network: console }
`;
const PRINTER = `import { appendFileSync, readFileSync } from "node:fs";
appendFileSync("labels", JSON.stringify([process.argv.slice(2), JSON.parse(readFileSync(0, "utf8"))]) + "\\n");
if (process.argv[2] === "jam") process.exit(7);`;

async function run(request: Partial<Request>, command?: string[]) {
  const hook = command ? `after_verdict: { command: ${JSON.stringify(command)}, timeout: 2 min }` : "";
  const folder = scratch({ "s.suite.yaml": SUITE, "r.rig.yaml": RIG + hook, "print.mjs": PRINTER });
  const job = await prepareJob({ suite: join(folder, "s.suite.yaml"), rig: join(folder, "r.rig.yaml"), ...request });
  const outcome = await runJob(job, { runsFolder: folder, db: join(folder, "h.sqlite") });
  const lines = existsSync(join(folder, "labels")) ? readFileSync(join(folder, "labels"), "utf8").split("\n") : [];
  return { ...outcome, job, labels: lines.filter(Boolean).map((line) => JSON.parse(line)) };
}

test("an empty socket gets no verdict and moves no other board's channel, and typed labels are trimmed", async () => {
  const tagging = parseTags([" rev = B ", "c:reel=7=a"]);
  const { result, job } = await run({ empty: ["b"], serials: { c: " 007\t" }, lot: " L1 ", ...tagging });
  expect(result).toMatchObject({
    verdict: "pass",
    boards: [{ name: "a" }, { name: "c", serial: "007", tags: { reel: "7=a" } }],
    run: { lot: "L1", empty: ["b"], tags: { rev: "B" } },
  });
  expect(job.plan.rig.boards.map(({ socket }) => socket)).toEqual([1, 3]);
});

test.for([
  [{ empty: ["a", "b", "c"] }, "every socket is empty"],
  [{ empty: ["d"] }, 'unknown board "d"'],
  [{ empty: ["a"], serials: { a: "1" } }, "takes no serial number"],
  [{ serials: { a: " " } }, "is blank"],
  [parseTags(["d:rev=B"]), 'unknown board "d"'],
] as const)("%j is refused", ([request, message]) => expect(run(request)).rejects.toThrow(message));

test("after_verdict gets each board's result as it is, with no shell, and its failure changes no verdict", async () => {
  const serials = { a: "jam", c: "$(touch x); {lot} 'b" };
  const command = [process.execPath, "print.mjs", "{serial}", "{verdict}"];
  const { result, warnings, labels } = await run({ serials, empty: ["b"], faults: ["c=oscillator"] }, command);
  expect(result.boards.map(({ verdict }) => verdict)).toEqual(["pass", "fail"]);
  expect(labels).toMatchObject([
    [["jam", "pass"], { name: "a", verdict: "pass", virtual: true }],
    [
      [serials.c, "fail"],
      {
        serial: serials.c,
        measurements: JSON.parse(JSON.stringify(result.measurements.filter(({ board }) => board === "c"))),
      },
    ],
  ]);
  expect(warnings).toEqual([expect.stringMatching(/SN jam, whose verdict stands.*status 7/)]);
});

test("after_verdict is not told of a pass in part of a suite, and a missing program is only a warning", async () => {
  expect((await run({ only: ["Join"] }, [process.execPath, "print.mjs"])).labels).toEqual([]);
  const { result, warnings } = await run({ empty: ["b", "c"] }, ["./no-such-printer"]);
  expect([result.verdict, warnings]).toEqual(["pass", [expect.stringContaining("no such program")]]);
});
