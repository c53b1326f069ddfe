import { expect, it } from "vitest";
import { describeRun, hashOf } from "./describe.ts";

/** The SHA-256 of "abc", from FIPS 180-2. */
const ABC = "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad";
const suite = { name: "Inspection", source: { path: "my.suite.yaml", text: "abc" }, parameters: { limit: "2 %" } };
const startedAt = "2026-03-15T09:30:00.000Z";
const described = (header, seen = {}) =>
  describeRun({ startedAt, instruments: [], ...header }, suite, { identities: new Map(), heard: [], ...seen });

it("hashes with SHA-256, and tells texts apart by where they are divided", () => {
  expect(hashOf("abc")).toBe(ABC);
  expect(hashOf("a", "bc")).not.toBe(hashOf("ab", "c"));
});

it("says who ran which suite, on which equipment", () => {
  const copied = {
    id: "run-1",
    version: "1.2.3",
    host: "lab-pc",
    operator: "Kim",
    lot: "L7",
    tags: { line: "2" },
    empty: ["c"],
    seed: 5,
    faults: ["a=dead"],
    only: ["link"],
    shard: { index: 1, count: 2 },
    rig: { name: "bench", path: "my.rig.yaml", hash: "00" },
  };
  const receiver = { name: "base", records: 9, unmatched: 1, corrupt: 2, samples: ["boot"] };
  const header = { ...copied, instruments: [{ name: "psu", driver: "scpi", calibratedUntil: "2027-01-01" }] };
  const seen = { durationS: 12, identities: new Map([["psu", "ACME 1"]]), heard: [{ ...receiver, heartbeats: 3 }] };
  expect(described(header, seen)).toEqual({
    ...copied,
    started_at: startedAt,
    duration_s: 12,
    suite: { name: "Inspection", path: "my.suite.yaml", hash: ABC, parameters: { limit: "2 %" } },
    instruments: [{ name: "psu", driver: "scpi", identity: "ACME 1", calibrated_until: "2027-01-01" }],
    receivers: [receiver],
  });
});

it("marks a run of chosen tests as partial", () => {
  expect(described({ selected: ["link"] }).partial).toBe(true);
});

it.each([
  ["2026-03-14", true],
  ["2026-03-15", undefined],
  ["2026-03-16", undefined],
  [undefined, undefined],
])("on 15 March, marks a calibration that holds until %s as overdue: %s", (calibratedUntil, overdue) => {
  expect(described({ instruments: [{ name: "psu", calibratedUntil }] }).instruments[0].overdue).toBe(overdue);
});
