import { describe, expect, it } from "vitest";
import { commonKinds } from "../../../core/kinds.ts";
import { range } from "../../../testing/logs.ts";
import { Values } from "./values.ts";

const same = (count, value) => range(count).map(() => value);
/** Goes to and fro between two values, holding each for `run` readings. */
const flicker = (count, a, b, run = 1) => range(count).flatMap((index) => same(run, index % 2 ? b : a));

/** The objection to one record a second. A number stands for a record with that value in `name`. */
function why(layout, name, records, needed = [name]) {
  const values = new Values(commonKinds);
  for (const [t, one] of records.entries()) {
    const { truth, ...fields } = typeof one === "number" ? { [name]: one } : one;
    values.screen({ layout, node: "1", ...fields }, t, truth);
  }
  return values.objection("1", layout.kind, needed, (t) => `${t} s`);
}

describe("a reading that should be noisy", () => {
  const z = (...parts) => why({ kind: "accel" }, "z", parts.flat());

  it("is stuck if it is the same in all of 25 records", () => {
    expect(z(same(24, 1))).toBeUndefined();
    expect(z(same(25, 1))).toBe("z was 1 g in all 25 records: the sensor is stuck, or its steps hide its noise");
    expect(z(same(25, 1), 2)).toBeUndefined();
  });

  it.each([
    ["for 51 readings, after changing with each", flicker(25, 1, 2), 51, true],
    ["for 50 readings", flicker(25, 1, 2), 50, false],
    ["after too few changes to show a habit", flicker(24, 1, 2), 500, false],
    // The 40 values, the last included, are preceded by 156 readings: 3.9 to each.
    ["for over 50 times its usual run", flicker(39, 1, 2, 4), 196, true],
    ["for 50 times its usual run", flicker(39, 1, 2, 4), 195, false],
  ])("that stands still %s", (_, before, count, isFrozen) => {
    const text = `z froze at 3 g, at ${before.length} s: the sensor is stuck`;
    expect(z(before, same(count, 3))).toBe(isFrozen ? text : undefined);
  });

  it("is told by its first freeze, even if it recovers", () => {
    expect(z(flicker(99, 1, 2), same(60, 3), flicker(99, 1, 2), same(200, 4))).toMatch(/^z froze at 3 g, at 99 s/);
  });

  it.each(["label", "truth", "class"])("may be stiller under another %s, and is then judged afresh", (key) => {
    const posed = (pose, values) => values.map((value) => ({ z: value, [key]: pose }));
    const walk = posed("walking", flicker(30, 1, 2));
    expect(z(walk, posed("lying", same(60, 3)))).toBeUndefined();
    expect(z(walk, posed("lying", [...flicker(25, 1, 2), ...same(51, 3)]))).toMatch(/froze/);
  });
});

describe("a profile's own reading", () => {
  const layout = { kind: "reading", units: { time: "s", count: "", cell: "V", other: "V" } };
  /** It stands at its last value for 200 readings more. */
  const stopped = (values) => [...values, ...same(200, values.at(-1))];
  const noise = flicker(40, 100, 101);
  const climb = (count) => range(count).map((index) => 100 - count + index);

  it.each([
    ["stops in its noise", noise, true],
    ["stops in its noise below zero", flicker(40, -100, -101), true],
    ["changed only with every second reading", [...flicker(38, 100, 101, 2), ...same(4, 100), 101], false],
    ["changed a little more often", flicker(40, 100, 101, 2), true],
    // 39 steps of 40 are a mean of 39 over the 40 values.
    ["jittered by a tenth of itself", flicker(40, 350, 390), false],
    ["jittered by a little less", flicker(40, 351, 391), true],
    // 38 steps of 9 and one of 38 are a mean of 9.5.
    ["stops with a leap of four mean steps", [...flicker(39, 500, 509), 538], false],
    ["stops with a smaller leap", [...flicker(39, 500, 509), 537], true],
    ["turned at half of its changes", [...climb(18), ...flicker(22, 100, 101)], false],
    ["turned at over half of them", [...climb(17), ...flicker(23, 100, 101)], true],
    ["never changes", [100], false],
  ])("that %s", (_, values, isFrozen) => {
    expect(why(layout, "cell", stopped(values))).toEqual(isFrozen ? expect.stringMatching(/^cell froze/) : undefined);
  });

  it("is watched only if it has a unit, is no time, and is needed", () => {
    const isFrozen = (name, needed) => why(layout, name, stopped(noise), needed) !== undefined;
    expect(["other", "count", "time"].map((name) => isFrozen(name))).toEqual([true, false, false]);
    expect(isFrozen("cell", ["other"])).toBe(false);
  });

  it("is not watched in a kind of record whose fields are fixed", () => {
    expect(why({ kind: "supply", units: { current: "mA" } }, "current", stopped(noise))).toBeUndefined();
  });
});

describe("values that cannot be true", () => {
  const rssi = (records, needed) => why({ kind: "packet" }, "rssi", records, needed);

  it("may be a tenth of those that a measurement needs", () => {
    expect(rssi([127, ...same(9, -60)])).toBeUndefined();
    expect(rssi([127, ...same(8, -60), {}])).toBe("1 of 9 rssi values cannot be true, such as 127 dBm");
    expect(rssi([127], ["seq"])).toBeUndefined();
  });

  it("do not include a signal strength that stands still", () => {
    expect([rssi(same(99, -60)), rssi([...flicker(30, -60, -61), ...same(99, -62)])]).toEqual([undefined, undefined]);
  });

  it("are left out of a copy of the record, and held against no other board", () => {
    const values = new Values(commonKinds);
    const record = { layout: { kind: "packet" }, node: "1", seq: 7, rssi: 127 };
    expect([values.screen(record, 0), record.rssi]).toEqual([{ ...record, rssi: undefined }, 127]);
    expect(values.objection("2", "packet", ["rssi"], String)).toBeUndefined();
    expect(values.objection("1", "arrival", ["rssi"], String)).toBeUndefined();
  });

  it("are not looked for in an unknown kind of record", () => {
    expect(why({ kind: "other" }, "rssi", [127])).toBeUndefined();
  });
});
