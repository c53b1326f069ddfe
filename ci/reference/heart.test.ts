/** Real R peaks, from the Glasgow ECG database and the MIT-BIH Arrhythmia Database. */

import { describe, expect, it } from "vitest";
import { builtIn } from "../../bench/app/built-in.ts";
import { heart } from "../../bench/networks/home/checks/heart.ts";
import type { Stamped } from "../../bench/networks/home/checks/log.ts";
import { recoverBeats } from "../../bench/networks/home/checks/recover.ts";
import { analyze } from "../../bench/run/analyze.ts";
import { saved } from "../../bench/testing/saved.ts";
import { hasShared, sharedPath, sharedText } from "../../bench/testing/shared.ts";

const BEAT_TYPES = new Set("NLRBAaJSVrFejnE/fQ?");

/** The rows of the data folder's own tables: record, beats and mean heart rate. */
const listed = () =>
  [...sharedText("README.md").matchAll(/^\| (subject_\d\d \w+|1\d\d) \| (\d{3,4}) \| (\d+\.\d\d) \|/gm)].map(
    ([, name = "", beats, bpm]) => ({ name, beats: Number(beats), bpm: Number(bpm) }),
  );
const FOLDERS = ["data/rpeaks_gudb", "data/rpeaks_mitbih", "data/README.md"];
const RECORDS = FOLDERS.every(hasShared) ? listed() : [];

function peakTimes(name: string): number[] {
  if (name.startsWith("subject")) {
    const text = sharedText(`rpeaks_gudb/${name.replace(" ", "_")}.tsv`);
    return text
      .trim()
      .split(/\s+/)
      .map((sample) => Number(sample) / 250);
  }
  return sharedText(`rpeaks_mitbih/${name}annotations.txt.gz`)
    .split("\n")
    .map((line) => line.trim().split(/\s+/))
    .flatMap(([, sample, type = ""]) => (BEAT_TYPES.has(type) ? Number(sample) / 360 : []));
}

const asEvents = (times: number[]): Stamped[] =>
  times.map((time, index) => ({ time, t: time, value: time - (times[index - 1] ?? Number.NaN) }));

async function analyzed(events: readonly Stamped[]): Promise<Record<string, number | null>> {
  // Whole milliseconds, as a sensor sends them.
  const rows = events.map(({ time, value }) => `${time.toFixed(3)},${value > 0 ? value.toFixed(3) : ""}`);
  const path = saved(["time,rr", ...rows, ""].join("\n"));
  const { result } = await analyze(path, {
    kinds: builtIn.kinds,
    measuring: [{ family: heart, settings: {} }],
    limits: {},
  });
  return Object.fromEntries(result.measurements.map(({ name, value }) => [name, value]));
}

it.each(FOLDERS)("has %s, and all twenty records", (folder) => {
  for (const name of [folder, ...FOLDERS]) sharedPath(name);
  expect(RECORDS).toHaveLength(20);
});

describe.each(RECORDS)("$name", ({ name, beats, bpm }) => {
  const times = peakTimes(name);
  const whole = asEvents(times);

  it("matches the table, and invents nothing", async () => {
    const found = await analyzed(whole);
    expect(found).toMatchObject({ "heart.beats": beats, "heart.recovered": 0 });
    expect(Math.abs((found["heart.rate"] ?? 0) - bpm)).toBeLessThan(0.01);
  });

  it("keeps its count and its rate when every tenth beat is lost", async () => {
    const kept = whole.filter((_, index) => index % 10 !== 5 || index === beats - 1);
    const found = await analyzed(kept);
    expect(found).toMatchObject({ "heart.beats": beats, "heart.recovered": beats - kept.length });
    expect(Math.abs((found["heart.rate"] ?? 0) - bpm)).toBeLessThan(0.01);
  });

  // Between them, the phases lose every beat but the first and the last.
  it.each([1, 2])("restores each single loss exactly, in phase %i", (phase) => {
    const kept = whole.filter((_, index) => index % 2 !== phase % 2 || index === 0 || index === beats - 1);
    const errors = recoverBeats(kept).map(({ time }, index) => Math.abs(time - (times[index] ?? 0)));
    expect(errors).toHaveLength(beats);
    expect(Math.max(...errors)).toBeLessThan(1e-9);
  });

  it("restores the second of each double loss", () => {
    const starts = times.map((_, index) => index).filter((index) => index % 7 === 1 && index + 2 < beats);
    const kept = whole.filter((_, index) => !starts.includes(index) && !starts.includes(index - 1));
    const restored = recoverBeats(kept).filter(({ isRecovered }) => isRecovered);
    expect(restored.map(({ time }) => time)).toEqual(starts.map((index) => expect.closeTo(times[index + 1] ?? 0, 9)));
  });
});
