/**
 * Every measurement that a shipped suite limits, on boards that are dead, die, hang or reboot. The limits are opened so
 * wide that any value would pass, so only the gate of evidence can stand in the way. A new check is covered as soon as
 * a shipped suite limits it. Limits on loss stay as they are, since they count the silence themselves.
 */
import { existsSync, readdirSync } from "node:fs";
import { expect, it } from "vitest";
import { prepareJob } from "../../bench/app/job.ts";
import { runPlan } from "../../bench/run/run.ts";

/** Long enough for a board to hang or to reboot in it. */
const RECORDING_S = 30;
const WIDE = 1e15;

const ON_HOLD = "the board dies after it has registered, while a command of the bench has it keep quiet";
const REGISTRATION = { "enumeration.time": ON_HOLD, "enumeration.duplicates": ON_HOLD };

/** The measurements that may pass all the same, each with its reason. */
const EXEMPT = {
  "crystal/counter": { "clock.drift": "a counter reads the crystal itself, which runs on while the firmware hangs" },
  "ipanema/inspection": REGISTRATION,
  "ipanema/qualification": { ...REGISTRATION, "current.mean": ON_HOLD },
  "textile/qualification": { "alarm.delay": "the board hangs while the bench has cut it off from the base" },
  "radio/per": { "link.per": "the exchange is over before the fault begins" },
};

const pairs = readdirSync("suites").flatMap((folder) =>
  readdirSync(`suites/${folder}`)
    .filter((file) => file.endsWith(".suite.yaml"))
    .map((file) => file.replace(".suite.yaml", ""))
    .map((name) => [
      `${folder}/${name}`,
      [`${folder}-${name}`, folder, `${folder}/openthread`].find((rig) => existsSync(`rigs/virtual/${rig}.rig.yaml`)),
    ]),
);

function loosen({ suite, rounds }) {
  for (const test of [...suite.tests, ...rounds.map((round) => round.test)]) {
    Object.assign(test, {
      critical: false,
      sweep: test.sweep.map((axis) => ({ ...axis, values: axis.values.slice(0, 2) })),
    });
    for (const limit of Object.values(test.limits).filter(({ burst }) => burst === undefined))
      Object.assign(limit, {
        min: limit.min === undefined ? undefined : -WIDE,
        max: limit.max === undefined ? undefined : WIDE,
        confidence: null,
      });
    for (const { name, args } of test.steps)
      if (name === "record") Object.assign(args, { for: RECORDING_S, until: undefined, at_least: 0 });
  }
}

async function passesWith(fault, suite, rigName) {
  const request = { suite, rig: `virtual/${rigName}` };
  const boards = (await prepareJob(request)).plan.rig.boards.filter(({ reference }) => !reference);
  const faulty = fault ? [...new Set([boards[0].name, boards.at(-1).name])] : [];
  const job = await prepareJob({ ...request, faults: faulty.map((board) => `${board}=${fault}`) });
  loosen(job.plan);
  const { result } = await runPlan(job.plan, job);
  const passes = result.measurements.filter(
    ({ board, verdict, title }) => verdict === "pass" && title && faulty.includes(board),
  );
  return [...new Set(passes.map(({ name }) => name))];
}

it.each(pairs)("%s passes nothing on a board that is not there throughout", async (suite, rig) => {
  for (const fault of ["dead", "dies", "hangs", "reboots"]) {
    const names = await passesWith(fault, suite, rig);
    expect
      .soft(
        names.filter((name) => !EXEMPT[suite]?.[name]),
        fault,
      )
      .toEqual([]);
  }
});
