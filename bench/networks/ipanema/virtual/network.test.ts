import { expect, it } from "vitest";
import { find } from "../../../testing/logs.ts";
import { named, runVirtual } from "../../../testing/virtual.ts";

const RIG = "virtual/ipanema";

it("passes good boards at inspection, and stops early", async () => {
  const { result } = await runVirtual({ suite: "ipanema/inspection", rig: RIG });
  expect(result.verdict).toBe("pass");
  expect(result.run.duration_s).toBeLessThan(300);
});

it("rejects a bad oscillator within 15 s, and goes on without it", async () => {
  const { result } = await runVirtual({ suite: "ipanema/inspection", rig: RIG, faults: ["wrist=oscillator"] });
  expect(result.boards.map(({ verdict }) => verdict)).toEqual(["fail", "pass", "pass", "pass"]);
  expect(find(result, "clock.drift", "wrist")).toMatchObject({ verdict: "fail", value: expect.closeTo(46_446, -2) });
  expect(find(result, "clock.drift", "wrist").after_s).toBeLessThanOrEqual(15);
  expect(result.tests.at(-1)).toMatchObject({ not_run: ["wrist"], powered: ["chest", "thigh", "insole"] });
  expect(result.superseded).toBeUndefined();
});

it("has a bad oscillator miss every second beacon, and draw more for it", async () => {
  const suite = `
tests:
  - name: Watch
    steps: [{ record: { for: 2 min, read: current, every: 230 ms } }]
    measure: [beacon, current, clock]
`;
  const run = async (faults) => (await runVirtual({ suite, rig: RIG, faults })).result;
  const [good, bad] = [await run([]), await run(["wrist=oscillator"])];
  expect(find(good, "clock.residual", "wrist").value).toBeCloseTo(0.108e-3, 4);
  expect(find(bad, "beacon.missed", "wrist").value).toBeCloseTo(50, -0.5);
  // The receiver's 5.5 mA, for about half of the time.
  const extraMa = find(bad, "current.mean", "wrist").value - find(good, "current.mean", "wrist").value;
  expect(extraMa).toBeCloseTo(2.6, 0);
});

it.each([
  ["IPA-1", "no-register", ["enumeration.time", "enumeration.duplicates"]],
  ["IPA-1", "starts-early", ["quiet.packets"]],
  ["IPA-1", "no-reconnect", ["reconnect.time"]],
  ["IPA-2", "jitter", ["clock.residual", "sync.error"]],
  ["IPA-7", "lossy", ["link.per"]],
])("inspection of %s catches %s", async (id, fault, names) => {
  const { result } = await runVirtual({
    suite: "ipanema/inspection",
    rig: RIG,
    only: [id],
    faults: [`chest=${fault}`],
  });
  expect(named(result, "fail")).toEqual(names.map((name) => `chest ${name}`));
});

it("fails a crystal that is 300 ppm out, unless the paper's limit is set", async () => {
  const request = { suite: "ipanema/inspection", rig: RIG, only: ["IPA-2"], faults: ["wrist=oscillator:300"] };
  expect(named((await runVirtual(request)).result, "fail")).toEqual(["wrist clock.drift"]);
  expect(named((await runVirtual({ ...request, set: { oscillator_limit: "1 ms/s" } })).result, "fail")).toEqual([]);
});

it("fails a 16 dB null at both distances on the robot arm, and passes its neighbours", async () => {
  const { result } = await runVirtual({
    suite: "ipanema/qualification",
    rig: "virtual/ipanema-robot",
    only: ["Antenna pattern at two distances"],
    set: { angle_time: "2 s" },
    faults: ["thigh=antenna-null:16"],
  });
  const depths = result.measurements.filter(({ name }) => name === "pattern.null_depth");
  expect(depths).toHaveLength(8);
  expect(
    depths.filter(({ verdict }) => verdict !== "pass").map(({ board, part, verdict }) => `${board} ${part} ${verdict}`),
  ).toEqual(["thigh 42 cm fail", "thigh 168 cm fail"]);
});

it("passes worn nodes that lose as much as those of the paper's Table 3 did in gait", async () => {
  const faults = ["wrist=lossy:9.34", "thigh=lossy:4.76", "chest=lossy:3.75", "insole=lossy:11.68"];
  const { result } = await runVirtual({ suite: "ipanema/qualification", rig: RIG, only: ["IPA-9"], faults });
  expect(result.boards.map(({ verdict }) => verdict)).toEqual(["pass", "pass", "pass", "pass"]);
});
