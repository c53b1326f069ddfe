/** Real movement from Daily and Sports Activities, played by virtual textile nodes through the whole bench. */

import { execa } from "execa";
import { expect, test } from "vitest";
import type { Result } from "../../bench/run/result.ts";
import { sharedPath } from "../../bench/testing/shared.ts";
import { runVirtual } from "../../bench/testing/virtual.ts";

const DSADS = "data/activity_dsads";
const BIN_HZ = 25 / 256;

const pathOf = (name: string): string => sharedPath(DSADS, `${name}.csv.gz`);
const play = (name: string): string => `play:${pathOf(name)} rate=25Hz unit=m/s^2 x=-T_z y=T_y z=-T_x`;
const valuesOf = ({ measurements }: Result, name: string, test?: string): number[] =>
  measurements.filter((one) => one.name === name && (test ?? one.test) === one.test).map(({ value }) => value ?? NaN);

/** SciPy's main frequency of the minute that the suite records, after its 2 s of settling. */
async function mainFrequency(name: string): Promise<number> {
  const script = `import sys, pandas, scipy.signal
f, p = scipy.signal.welch(pandas.read_csv(sys.argv[1]).T_x[50:1550], 25, "boxcar", 256)
print(f[p.argmax()])`;
  return Number((await execa("/usr/bin/python3", ["-c", script, pathOf(name)])).stdout);
}

test("the main frequency of real walking and running is SciPy's, and the steps follow it", async () => {
  const motions = { Walking: "p1_a10", Running: "p1_a12" };
  const { result } = await runVirtual({
    suite: "textile/qualification",
    rig: "virtual/textile",
    only: ["TEX-12"],
    set: { walk: play(motions.Walking), run: play(motions.Running) },
  });
  for (const [name, file] of Object.entries(motions)) {
    const expectedHz = await mainFrequency(file);
    const errors = (measured: string): number[] =>
      valuesOf(result, measured, name).map((hz) => Math.abs(hz - expectedHz));
    expect(errors("spectrum.frequency")).toEqual([0, 0, 0, 0]);
    expect(Math.max(...errors("spectrum.step_rate"))).toBeLessThan(2 * BIN_HZ);
  }
});

test("the nodes' integer classifier gives real movement the data set's labels", async () => {
  const labels = { p2_a02: "standing", p2_a10: "walking", p2_a12: "running", p2_a03: "lying" };
  const tests = Object.entries(labels).map(([file, label]) => ({
    name: label,
    steps: [{ set: { motion: play(file) } }, { wait: "2 s" }, { record: { for: "70 s", label } }],
    expect: { "classifier.accuracy": { min: "95 %" } },
  }));
  const suite = JSON.stringify({ stagger: "1.5 s", tests }, undefined, 1);
  const { result } = await runVirtual({ suite, rig: "virtual/textile" });
  expect(valuesOf(result, "classifier.accuracy")).toEqual(new Array(16).fill(100));
  expect(result.verdict).toBe("pass");
});
