/** The expected values are NIST's and Stable32's tables, and those published with the insole recordings. */
import { describe, expect, it } from "vitest";
import { ActivityWindows } from "../../bench/networks/ipanema/checks/activity-rule.ts";
import { boutsOf } from "../../bench/networks/ipanema/checks/gait/bouts.ts";
import { insoleEvents } from "../../bench/networks/ipanema/checks/gait/events.ts";
import { allanDeviation } from "../../bench/stats/allan.ts";
import { analyzeRows, find } from "../../bench/testing/logs.ts";
import { sharedLines, sharedPath } from "../../bench/testing/shared.ts";
import { runVirtual } from "../../bench/testing/virtual.ts";

const rowsOf = (name) =>
  sharedLines(name)
    .filter((line) => line.trim() && !line.startsWith("#"))
    .map((line) => line.trim().split(/\s+/).map(Number));

function phaseOf(frequencies) {
  const phase = [0];
  for (const frequency of frequencies) phase.push(phase.at(-1) + frequency);
  return phase;
}

describe("Allan deviation", () => {
  it("matches NIST's nine points", () => {
    const phase = phaseOf(rowsOf("clock_allan/nist/nbs_9_frequency.txt").flat());
    expect(allanDeviation(phase, 1, 1, "plain").value).toBeCloseTo(91.22945, 4);
    expect(allanDeviation(phase, 1, 2, "plain").value).toBeCloseTo(115.8082, 3);
    expect(allanDeviation(phase, 1, 2, "overlapping").value).toBeCloseTo(85.95287, 4);
  });

  const testSet = () => rowsOf("clock_allan/phasedat/PHASE.DAT").flat();
  const crystal = () => phaseOf(rowsOf("clock_allan/ocxo/ocxo_frequency.txt.gz").map(([hz]) => (hz - 1e7) / 1e7));
  it.each([
    ["phasedat/phase_dat_adev_octave.txt", "plain", testSet],
    ["phasedat/phase_dat_oadev_octave.txt", "overlapping", testSet],
    ["ocxo/stable32_oadev_alltau.txt", "overlapping", crystal],
  ])("matches every row of Stable32's %s", (table, form, read) => {
    const [phase, rows] = [read(), rowsOf(`clock_allan/${table}`)];
    expect(rows.length).toBeGreaterThan(7);
    for (const [factor, , terms, , , sigma] of rows) {
      expect(allanDeviation(phase, 1, factor, form)).toEqual({
        terms,
        value: expect.closeTo(sigma, 3.7 - Math.log10(sigma)),
      });
    }
  });
});

/** The data set's reference: loaded above 100 N, and unloaded below 50 N. */
function referenceStrikes(force) {
  let isLoaded = force[0] >= 50;
  return force.flatMap((newtons, index) => {
    const wasLoaded = isLoaded;
    isLoaded = wasLoaded ? newtons >= 50 : newtons > 100;
    return isLoaded && !wasLoaded ? [index / 100] : [];
  });
}

const meanStep = (times) => (times.at(-1) - times[0]) / (times.length - 1);

describe("real insoles", () => {
  const walkers = ["Co01", "Co02", "Co03", "Co04", "Pt03", "Pt04", "Pt05", "Pt06"];
  const readFeet = () =>
    walkers.flatMap((walker) => {
      const rows = rowsOf(`gait_pdb/Ga${walker}_01.txt.gz`);
      return [17, 18].map((column) => rows.map((row) => row[column]));
    });
  const strikesOf = (force, rule) => {
    const times = force.map((_, index) => index / 100);
    return insoleEvents(boutsOf(times, force), rule)[0].heelStrikes;
  };

  it("have 99 % of their heel strikes found", () => {
    const hits = readFeet().flatMap((force) => {
      const found = strikesOf(force, "gated");
      return referenceStrikes(force).map((truth) => found.some((time) => Math.abs(time - truth) <= 0.1 + 1e-9));
    });
    expect(hits).toHaveLength(1567);
    expect(hits.filter(Boolean).length / hits.length).toBeGreaterThanOrEqual(0.99);
  });

  it("have each mean stride time within 0.2 %, under analyze", async () => {
    const feet = readFeet();
    const rows = feet.flatMap((foot, node) => foot.map((force) => ({ node, force })));
    const result = await analyzeRows(rows, "{}", { rateHz: 100 });
    const of = (name) => feet.map((_, node) => find(result, name, String(node)).value);
    expect(of("gait.strides")).toEqual([95, 96, 104, 107, 94, 95, 95, 96, 77, 78, 91, 92, 110, 111, 103, 104]);
    for (const [node, value] of of("gait.stride_time").entries()) {
      expect(Math.abs(value / meanStep(referenceStrikes(feet[node])) - 1)).toBeLessThan(0.002);
    }
  });

  it("get scipy's false strides from the published rule", () => {
    const strides = readFeet().map((force) => strikesOf(force, "published").length - 1);
    expect(strides).toEqual([97, 96, 105, 107, 95, 95, 95, 96, 81, 85, 91, 93, 110, 111, 103, 104]);
  });

  it("go through the whole bench, played by a virtual insole", async () => {
    const suite = `
tests:
  - name: Real walking
    boards: insole
    steps:
      - set: { motion: "play:${sharedPath("data/gait_pdb/GaPt06_01.txt.gz")} rate=100Hz force=18" }
      - wait: 0.5 s
      - record: { for: 120 s, read: force_plate, every: 20 ms }
    measure: gait
`;
    const { result } = await runVirtual({ suite, rig: "virtual/ipanema" });
    expect(Math.abs(find(result, "gait.stride_time").value / 1.1583 - 1)).toBeLessThan(0.002);
    expect(find(result, "gait.found").value).toBeGreaterThanOrEqual(99);
    expect(find(result, "gait.stride_time_error").value).toBeLessThan(0.01);
    expect(find(result, "gait.stance_error").value).toBeLessThan(3);
  });
});

it("the activity rule knows real standing from real walking at the chest and the thigh, and not always at the wrist", () => {
  const wrongSeconds = (activity, column, isActive) =>
    [1, 2, 3, 4, 5].map((person) => {
      const windows = new ActivityWindows();
      for (const [index, line] of sharedLines(`activity_dsads/p${person}_${activity}.csv.gz`)
        .slice(1)
        .filter(Boolean)
        .entries()) {
        const [x, y, z] = line
          .split(",")
          .slice(column)
          .map((metresPerS2) => Number(metresPerS2) / 9.81);
        windows.add({ x, y, z }, index / 25);
      }
      return windows.seconds(0.1, 5).filter(({ active }) => active !== isActive).length;
    });
  const [chest, wrist, thigh] = [0, 3, 9];
  for (const column of [chest, thigh]) {
    expect([...wrongSeconds("a02", column, false), ...wrongSeconds("a10", column, true)]).toEqual(
      new Array(10).fill(0),
    );
  }
  expect(wrongSeconds("a10", wrist, true).map((seconds) => seconds > 200)).toEqual([true, true, false, false, false]);
});

describe("the lot of twenty", () => {
  const rig = "virtual/ipanema-lot";
  const notPassed = ({ boards }) =>
    boards.flatMap(({ name, verdict }) => (verdict === "pass" ? [] : `${name} ${verdict}`));

  it("loses its two bad oscillators at inspection", async () => {
    const { result } = await runVirtual({ suite: "ipanema/inspection", rig });
    expect(notPassed(result)).toEqual(["b07 fail", "b17 fail"]);
  });

  it("loses the same two over the hour, though their adjusted drift is small", async () => {
    const { result } = await runVirtual({ suite: "ipanema/qualification", rig, only: ["IPA-2"] });
    expect(notPassed(result)).toEqual(["b07 fail", "b17 fail"]);
    expect(find(result, "clock.drift", "b07").value).toBeCloseTo(46_445.59, 1);
    for (const board of ["b07", "b17"]) expect(Math.abs(find(result, "sync.drift", board).value)).toBeLessThan(1);
  });
});
