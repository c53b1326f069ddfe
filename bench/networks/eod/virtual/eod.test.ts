import { expect, test } from "vitest";
import { named, runVirtual } from "../../../testing/virtual.ts";

const rig = "virtual/eod";

test("inspection passes a good suit, and names what is wrong with its neighbour", async () => {
  const faults = ["confuses-postures", "leaky", "no-haptic"].map((one) => `bravo=${one}`);
  const { result } = await runVirtual({ suite: "eod/inspection", rig, faults });
  expect(result.boards.map(({ verdict }) => verdict)).toEqual(["pass", "fail"]);
  expect(named(result, "fail").sort()).toEqual([
    "bravo posture.recall",
    "bravo suit.battery_life",
    "bravo suit.haptic_delay",
  ]);
});

test.each([
  ["slow-link", "bravo suit.throughput"],
  ["ignores-request", "bravo suit.reply_time"],
])("inspection drops a suit with %s", async (fault, failure) => {
  const { result } = await runVirtual({
    suite: "eod/inspection",
    rig,
    only: ["Throughput", "EOD-10", "EOD-5"],
    faults: [`bravo=${fault}`],
  });
  expect([named(result, "fail"), result.tests.at(-1).not_run]).toEqual([[failure], ["bravo"]]);
});

test("a suit's crystal is measured from the stamps on its data units", async () => {
  const faults = ["alpha=oscillator:-5", "bravo=oscillator:300"];
  const { result } = await runVirtual({ suite: "eod/inspection", rig, only: ["Oscillator"], faults });
  const [alpha, bravo] = result.measurements.filter(({ name }) => name === "clock.drift");
  expect([alpha?.verdict, bravo?.verdict]).toEqual(["pass", "fail"]);
  expect(Math.abs((alpha?.value ?? Number.NaN) + 5)).toBeLessThan(25);
  expect(Math.abs((bravo?.value ?? Number.NaN) - 300)).toBeLessThan(25);
});

test("the bench measures what was injected", async () => {
  const { result } = await runVirtual({
    suite: "eod/qualification",
    rig,
    only: ["Throughput", "EOD-6", "EOD-7", "EOD-10"],
    set: { full_load: "10 s", outage: "1 min", catch_up: "10 s" },
    faults: ["slow-link:60", "freezes-value", "small-buffer:40", "slow-reply:3"].map((one) => `bravo=${one}`),
  });
  const value = (name: string): number =>
    result.measurements.find((one) => one.board === "bravo" && one.name === name)?.value ?? Number.NaN;
  expect(result.boards[0]?.verdict).toBe("pass");
  expect(value("suit.throughput")).toBeCloseTo(60, 0);
  // 30 s at 0.6 °C a minute.
  expect(value("heat.extrapolation_error")).toBeCloseTo(0.3, 1);
  expect(Math.abs(value("suit.lost") - 20)).toBeLessThanOrEqual(2);
  expect(value("suit.reply_time") - 3).toBeCloseTo(0.08, 1);
});
