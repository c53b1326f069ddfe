import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { builtIn } from "../../app/built-in.ts";
import { prepareJob } from "../../app/job.ts";
import { Aborted } from "../../core/errors.ts";
import { locate } from "../../core/shipped.ts";
import { asFile, runVirtual, scratch } from "../../testing/virtual.ts";
import { openJournal } from "../journal/reader.ts";
import { replay } from "../replay.ts";
import { runPlan } from "../run.ts";

const MODES = ["openthread", "openthread-2024", "dtm", "dtm-hci", "nordic", "railtest"];
const QUICK = { packets: "400", per_limit: "10 %" };

const rigOf = (mode) =>
  readFileSync(locate("rig", `virtual/radio/${mode.replace("-2024", "")}`), "utf8").replace(
    /firmware: [\w-]+/,
    `firmware: ${mode}`,
  );

async function run(mode, faults = [], more = {}, folder = undefined) {
  const { result } = await runVirtual({ suite: "radio/per", rig: rigOf(mode), set: QUICK, faults, ...more }, folder);
  const [receive, transmit] = result.measurements.filter(({ name }) => name === "link.per");
  return { result, receive, transmit };
}

describe.each(MODES)("%s", (mode) => {
  it("passes a clean board both ways, and replays to the same", async () => {
    const folder = scratch();
    const { result, receive, transmit } = await run(mode, [], {}, folder);
    expect(result.boards.map(({ verdict }) => verdict)).toEqual(["info", "pass"]);
    expect([receive, transmit]).toMatchObject(
      ["receive", "transmit"].map((part) => ({ board: "dut", part, verdict: "pass" })),
    );
    expect(replay(openJournal(folder), builtIn).result.measurements).toEqual(result.measurements);
  });

  it("fails only the direction that is bad", async () => {
    const lossy = await run(mode, ["dut=lossy:30"]);
    expect([lossy.result.verdict, lossy.receive.verdict, lossy.transmit.verdict]).toEqual(["fail", "pass", "fail"]);
    expect(Math.abs(lossy.transmit.value - 30)).toBeLessThan(6);
    expect(await run(mode, ["dut=deaf"])).toMatchObject({
      receive: { value: 100, verdict: "fail" },
      transmit: { verdict: "pass" },
    });
  });

  it("says who refused, and passes no board that dies", async () => {
    expect((await run(mode, ["dut=refuses"])).result).toMatchObject({
      verdict: "error",
      reason: expect.stringMatching(/^dut on b .* refused /),
    });
    expect((await run(mode, ["dut=dies:0.9"])).result.verdict).toBe("error");
  });

  it("leaves both radios quiet when the run is stopped in mid-burst", async () => {
    const job = await prepareJob({
      suite: "radio/per",
      rig: asFile(rigOf(mode), "r.rig.yaml"),
      set: { packets: "20000" },
    });
    const controller = new AbortController();
    const sent = { a: "", b: "" };
    job.environment.clock.after(1.5, () => controller.abort(new Aborted("SIGINT")));
    const entry = ({ type, port, bytes }) => type === "tx" && Object.assign(sent, { [port]: bytes.toString("latin1") });
    const { result } = await runPlan(job.plan, { ...job, signal: controller.signal, observer: { entry } });
    const last =
      { dtm: "\0\0", "dtm-hci": "\x01\x03\x0c\0", nordic: "cancel\r\n", railtest: "reset\r\n" }[mode] ??
      "diag stop\r\n";
    expect([result.verdict, result.unsafe, sent.a]).toEqual(["aborted", undefined, last]);
    expect(sent.b).toBe(mode === "railtest" ? "rx 0\r\n" : last);
  });
});

it.each(["openthread", "railtest"])("in %s, sends that failed are no loss, and too many are no pass", async (mode) => {
  const { transmit } = await run(mode, ["dut=gives-up:20"]);
  expect(transmit).toMatchObject({
    value: 0,
    verdict: "pass",
    caveat: expect.stringContaining(`${400 - transmit.n} more sends failed`),
  });
  expect((await run(mode, ["dut=gives-up:70"])).transmit.verdict).toBe("inconclusive");
});

it("a count that comes from the time is in doubt, so more is sent until a tight limit can be met", async () => {
  const loose = await run("dtm", [], { set: { packets: "1000", per_limit: "30 %" } });
  // The virtual port holds each reply for 16 ms, which is 26 packets.
  expect(loose.receive).toMatchObject({ n: expect.closeTo(1000, -1), value: 0 });
  expect(loose.receive.interval[1]).toBeGreaterThan(2.6);
  const tight = await run("dtm", [], { set: { packets: "1000", per_limit: "2 %" } });
  expect(tight.receive.verdict).toBe("pass");
});

it("sends no more to a board that is far over its limit, and still measures the other direction in full", async () => {
  const { receive, transmit } = await run("dtm", ["dut=misses:30"], { set: { packets: "1000", per_limit: "2 %" } });
  expect(receive).toMatchObject({ n: expect.closeTo(1000, -1), verdict: "fail" });
  expect(transmit.verdict).toBe("pass");
});

it("blames no board for a deaf partner, where a second known-good board shows it up", async () => {
  const rig = rigOf("openthread")
    .replace("receivers:", "receivers:\n  c: { profile: radio/openthread, boards: spare }")
    .replace("  dut: { id: 2 }", "  dut: { id: 2 }\n  spare: { id: 3, reference: true }");
  expect((await run("openthread", [], { rig })).result.verdict).toBe("pass");
  const { result } = await run("openthread", ["golden=deaf"], { rig });
  expect([result.verdict, result.boards[1].verdict]).toEqual(["error", "error"]);
});

const suiteWith = (keys) =>
  `tests:\n  - { name: T, steps: [exchange: { packets: 400, channel: 15, direction: receive }], ${keys} }\n`;

it("splits a burst that would wrap the listener's 15 bits", async () => {
  const suite = suiteWith("expect: { link.per: { max: 5 % } }").replace("400", "33000");
  expect((await run("dtm", [], { suite, set: {} })).receive).toMatchObject({
    n: expect.closeTo(33_000, -1),
    verdict: "pass",
  });
});

it("works in a sweep, and finds the sensitivity that was built in", async () => {
  const sweep = suiteWith("sweep: { attenuation: [0 dB, 70 dB, 10 dB] }, expect: { link.per: { max: 5 % } }");
  const swept = (await run("nordic", [], { suite: sweep, set: {} })).result.measurements;
  expect(swept.filter(({ name }) => name === "link.per").map(({ value }) => value)).toEqual([0, 100, 0]);
  const suite = suiteWith(
    "search: { attenuation: { from: 0 dB, to: 70 dB, step: 1 dB }, while: { link.per: { max: 2 % } } }, expect: { sensitivity.level: { max: -85 dBm } }",
  );
  for (const [faults, dbm, verdict] of [
    [[], -95, "pass"],
    [["dut=insensitive:20"], -75, "fail"],
  ]) {
    const level = (await run("openthread", faults, { suite, set: {} })).result.measurements.at(-1);
    expect([level.name, level.verdict]).toEqual(["sensitivity.level", verdict]);
    expect(Math.abs(level.value - dbm)).toBeLessThan(1.5);
  }
});

it.each([
  ["openthread", 70, ["dut=insensitive:20", "rig=stuck-attenuator"], "error"],
  ["railtest", 70, ["dut=insensitive:20", "rig=stuck-attenuator"], "inconclusive"],
  ["railtest", 70, [], "pass"],
  ["openthread", 42, [], "pass"],
])("in %s, a search up to %i dB with the faults %j gives: %s", async (mode, toDb, faults, verdict) => {
  const suite = suiteWith(
    `search: { attenuation: { from: 0 dB, to: ${toDb} dB, step: 7 dB }, while: { link.per: { max: 5 % } } }, expect: { sensitivity.attenuation: { min: 40 dB } }`,
  );
  expect((await run(mode, faults, { suite, set: {} })).result.verdict).toBe(verdict);
});

it("loses none of the packets that a fast board sends back to back", async () => {
  expect((await run("nordic", ["dut=oscillator"])).transmit.value).toBe(0);
});

it("switches the known-good board on, and asks no reply of boards that are off", async () => {
  const rig = rigOf("openthread")
    .replace("instruments:", "instruments:\n  relays: { driver: lcus }")
    .replace(/id: (\d)/g, "id: $1, power: { instrument: relays, channel: $1 }");
  expect((await run("openthread", [], { rig })).result.verdict).toBe("pass");
});

it.each([
  ["no known-good board", rigOf("dtm").replace(", reference: true", ""), {}, '"reference: true"'],
  ["a channel that its word cannot hold", rigOf("dtm"), { channel: "64" }, "64 does not fit in 6 bits"],
  ["no packets", rigOf("openthread"), { packets: "0" }, "at least 1"],
])("refuses beforehand a run with %s", async (_, rig, set, message) => {
  await expect(run("dtm", [], { rig, set })).rejects.toThrow(message);
});
