/** Made-up results, for the history's tests and its benchmark. */

import { randomUUID } from "node:crypto";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Tags } from "../config/tags.ts";
import { type Measurement, RESULT_FORMAT, type Result, type Verdict } from "../run/result.ts";

export interface Sketch {
  id?: string;
  /** Minutes after noon UTC on 1 December 2026. By default, one more than the last. */
  minute?: number;
  lot?: string;
  suite?: string;
  hash?: string;
  operator?: string;
  host?: string;
  board?: string;
  tags?: Tags;
  boardTags?: Tags;
  serial?: string;
  firmware?: string;
  sha256?: string;
  verdict?: Verdict;
  virtual?: boolean;
  partial?: true;
  reference?: true;
  /** What differs from a passing `clock.drift` of 10 ppm. */
  measurements?: Partial<Measurement>[];
}

let minutes = 0;

/** A run of one board. */
export function resultOf(sketch: Sketch = {}): Result {
  const { id = randomUUID(), minute = minutes++, lot = "L1", suite = "Inspection", hash = "1", sha256 } = sketch;
  const { operator, serial, firmware, verdict = "pass", virtual = false, partial, reference } = sketch;
  const { host = "station", board = "dut", tags, boardTags } = sketch;
  const image = sha256 === undefined ? undefined : { file: "node.hex", sha256 };
  return {
    format: RESULT_FORMAT,
    verdict,
    virtual,
    boards: [{ name: board, id: "1", tags: boardTags, serial, firmware, image, reference, verdict }],
    tests: [],
    measurements: (sketch.measurements ?? [{}]).map((own) => ({
      test: "Oscillator",
      board,
      name: "clock.drift",
      value: 10,
      unit: "ppm",
      verdict: verdict === "fail" || verdict === "inconclusive" ? verdict : "pass",
      limit: { min: -50, max: 50 },
      ...own,
    })),
    run: {
      id,
      version: "0.1.0",
      started_at: new Date(Date.UTC(2026, 11, 1, 12, minute)).toISOString(),
      duration_s: 60,
      host,
      tags,
      operator,
      lot,
      partial,
      suite: { name: suite, path: "inspection.suite.yaml", hash, parameters: {} },
      rig: { name: "bench", path: "bench.rig.yaml", hash: "1" },
      instruments: [],
      receivers: [],
    },
  };
}

/** Writes a run's folder, and returns its path. */
export function savedRun(folder: string, sketch?: Sketch): string {
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, "result.json"), JSON.stringify(resultOf(sketch)));
  return folder;
}
