/** Outages of their published lengths, in virtual time. */
import { expect, it } from "vitest";
import { runVirtual } from "../../bench/testing/virtual.ts";

async function outage(test: string, set: Record<string, string>, faults: string[] = []): Promise<object> {
  const { result } = await runVirtual({ suite: "home/qualification", rig: "virtual/home", only: [test], set, faults });
  return Object.fromEntries(result.measurements.map(({ name, value }) => [name.replace("buffer.", ""), value]));
}

it("holds 192 minutes of AEE in RAM alone", async () => {
  const found = await outage("AEE spills to flash", { aee_outage: "192 min" }, ["activity=no-flash-spill"]);
  expect(found).toMatchObject({ lost: 0, duplicates: 0, held: 6144 });
});

it("needs the flash for 200 minutes", async () => {
  expect(await outage("AEE spills to flash", {})).toMatchObject({ lost: 0, duplicates: 0, held: 6400 });
  expect(await outage("AEE spills to flash", {}, ["activity=no-flash-spill"])).toMatchObject({ lost: 32, held: 6144 });
});

it("delivers 13 hours of beats at 220 bpm, each once", async () => {
  const found = await outage("Beats spill to flash", { beat_outage: "13 h", spill_upload_time: "2 h" });
  expect(found).toMatchObject({ lost: 0, duplicates: 0, held: expect.closeTo(13 * 60 * 220 * 6, -2) });
});
