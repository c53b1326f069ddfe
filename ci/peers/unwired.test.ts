/** The drivers with no port: a person, and other programs. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { prepareJob } from "../../bench/app/job.ts";
import { sleep } from "../../bench/core/clock.ts";
import { Aborted } from "../../bench/core/errors.ts";
import { runProgram } from "../../bench/instruments/program.ts";
import { runPlan } from "../../bench/run/run.ts";
import { Cable, rigWith, type Work, work } from "../../bench/testing/drivers.ts";
import { asFile, scratch } from "../../bench/testing/virtual.ts";
import { inMemory } from "../../bench/virtual/memory.ts";

const switchOn: Work = ({ bench }) => bench.power(bench.rig.boards, true);
const attenuate: Work = ({ bench }) => bench.attenuate(bench.rig.instruments[0]?.paths[0] as never, 20.4);
const turn: Work = ({ bench }) => bench.move({ angleDeg: 90 });
const measure: Work = ({ bench }) => bench.read("current", bench.rig.boards[0] as never);

describe("manual", () => {
  test("asks for each change once, and again for a reading that is no number", async () => {
    const entry = "driver: manual, provides: [power, attenuator, turntable, stimulus, meter], max: 60 dB";
    const rig = rigWith(`${entry}, stimuli: { shaker: still }, meters: current`, "voltage: 3 V");
    const [asked, readings] = [[] as string[], ["twenty", "20 mA"]];
    const ask = async (message: string): Promise<string> => {
      asked.push(message.replace("device: ", ""));
      return message.includes("reading") ? (readings.shift() as string) : "";
    };
    const acts: Work = async (session) => {
      for (const act of [switchOn, switchOn, attenuate, turn, measure]) await act(session);
    };
    const { error, entries } = await work(rig, acts, { ...(await Cable.to(rig)).environment, operator: { ask } });
    expect(error).toBe("");
    expect(asked).toEqual([
      ...["switch channel 1 off", "set shaker to still", "set channel 1 to 60 dB"],
      ...["switch channel 1 on at 3 V", "set channel 1 to 20 dB", "turn to 90 deg"],
      "type the reading of current for dut, such as 20 mA",
      expect.stringMatching(/^"twenty" is not a quantity/),
      ...["switch channel 1 off", "set channel 1 to 60 dB"],
    ]);
    expect(entries).toContainEqual(expect.objectContaining({ type: "reading", value: 0.02 }));
  });

  test("a person may take longer than move_timeout", async () => {
    const rig = rigWith("driver: manual, provides: turntable");
    const { environment } = await Cable.to(rig);
    const ask = (): Promise<string> => sleep(environment.clock, 600).then(() => "");
    expect((await work(rig, turn, { ...environment, operator: { ask } })).error).toBe("");
  });

  test("a slow operator does not fail a quick board", async () => {
    const rig = rigWith("driver: manual, provides: power", "channel: 1");
    const { simulation } = await Cable.to(rig);
    const ask = async (message: string): Promise<string> => {
      await sleep(simulation.clock, 20);
      simulation.world.boards[0]?.power(message.endsWith(" on"));
      await sleep(simulation.clock, 5);
      return "";
    };
    const suite = `name: start\ntests:
  - { name: Joins, steps: [power: on, record: 3 s], expect: { enumeration.time: { max: 4 s } } }`;
    const job = await prepareJob({ rig: rig.file.source.path, suite: asFile(suite, "t.suite.yaml") }, { ask });
    const { result } = await runPlan(job.plan, { ...job, environment: { ...inMemory(simulation), operator: { ask } } });
    const time = result.measurements.find(({ name }) => name === "enumeration.time");
    expect(time).toMatchObject({ verdict: "inconclusive", interval: [0, expect.toSatisfy((s) => s > 20)] });
  });
});

/** A program as a YAML list. Its arguments are `process.argv.slice(1)`. */
const node = (script: string, ...args: string[]): string =>
  JSON.stringify([process.execPath, "-e", script, "--", ...args]);
const prints = (output: string): string => node("console.log(process.argv[1])", output);

/** On the virtual clock, which stands still while a program runs. */
async function run(entry: string, act: Work, supply?: string): ReturnType<typeof work> {
  const rig = rigWith(`timeout: 100 s, driver: ${entry}`, supply);
  return work(rig, act, (await Cable.to(rig)).environment);
}

describe("command", () => {
  test("a value reaches the program as one argument, whatever is in it", async () => {
    const log = join(scratch(), "log");
    const set = node("fs.appendFileSync(process.argv[1], process.argv[2] + '|')", log, "{name}={value}");
    const value = "a b; echo $HOME {board}";
    const act: Work = ({ bench }) => bench.stimulate("shaker", value, bench.rig.boards);
    await run(`command, stimuli: { shaker: still }, stimulus: { set: ${set} }`, act);
    expect(readFileSync(log, "utf8")).toBe(`shaker=still|shaker=${value}|shaker=still|`);
  });

  const done = node("");
  test.each([
    [`power: { on: ${done}, off: ${done}, read: ${prints("OFF")} }`, switchOn, /was set to on and reads back off/],
    [`power: { on: ${done}, off: ${done}, read: ${prints("maybe")} }`, switchOn, /printed "maybe", not on or off/],
    [`attenuator: { max: 60 dB, set: ${done}, read: ${prints("59")} }`, attenuate, /set to 60 dB and reads back 59 dB/],
    [`turntable: { move: ${done}, read: ${prints("")} }`, turn, /printed "", not an angle/],
    [`meters: current, meter: { read: ${prints("")} }`, measure, /printed "", not one number/],
    [`turntable: { move: ${node("console.error('jammed'); process.exit(3)")} }`, turn, /status 3.*output: jammed$/],
    ["turntable: { move: [./absent] }", turn, /could not be started: there is no such program/],
    [`move_timeout: 50 ms, turntable: { move: ${node("setInterval(Date, 1e3)")} }`, turn, /did not finish in 0.05 s/],
  ])("a fault is a rig error that names the instrument (%#)", async (keys, act, problem) => {
    const { error } = await run(`command, ${keys}`, act, keys.startsWith("power") ? "channel: 1" : undefined);
    expect(error).toMatch(/^device\b/);
    expect(error).toMatch(problem);
  });

  test.each([
    ["turntable: { move: [turn, '{angel}'] }", /unknown placeholder "angel". Did you mean "angle"\?/],
    ["turntable: { move: turn 90 }", /expected a list/],
    ["identify: [who]", /give the commands for one of/],
  ])("%s is refused when the rig is read", (keys, problem) => {
    expect(() => rigWith(`driver: command, ${keys}`)).toThrow(problem);
  });

  test("stopping the run stops the program", async () => {
    const controller = new AbortController();
    const options = { folder: ".", timeoutS: 1000, signal: controller.signal };
    const running = runProgram(JSON.parse(node("setInterval(Date, 1e3)")), options);
    setTimeout(() => controller.abort(new Aborted()), 50);
    await expect(running).rejects.toBeInstanceOf(Aborted);
  });
});
