import { describe, expect, it } from "vitest";
import { Random } from "../core/random.ts";
import { VirtualClock } from "../core/virtual-clock.ts";
import { Air } from "./air.ts";
import { Propagation } from "./channel.ts";

/** Radios 1 m apart at 2.45 GHz, where free space takes 40.23 dB. */
function medium(settings = {}) {
  const clock = new VirtualClock();
  const propagation = new Propagation({
    frequencyHz: 2.45e9,
    fixedLossDb: 0,
    spacingM: 1,
    fadingDb: 0,
    loss: 0,
    burst: 1,
    ...settings,
  });
  const air = new Air(clock, new Random(1), propagation, { txPowerDbm: 0, sensitivityDbm: -95 });
  const [a, b, base] = [air.radio(), air.radio(), air.radio()];
  const heard = [];
  base.onFrame = (frame, { rssiDbm }) => heard.push({ frame, rssiDbm });
  const send = (count) => {
    for (let frame = 0; frame < count; frame++) {
      a.transmit(frame, 0.001);
      clock.advanceTo(frame + 1);
    }
  };
  return { clock, a, b, heard, send };
}

describe("the air", () => {
  it("follows Friis, and fades by the deviation that it was given", () => {
    const { heard, send } = medium({ fadingDb: 3 });
    send(4000);
    const mean = heard.reduce((sum, { rssiDbm }) => sum + rssiDbm, 0) / 4000;
    expect(mean).toBeCloseTo(-40.23, 0);
    expect(Math.sqrt(heard.reduce((sum, { rssiDbm }) => sum + (rssiDbm - mean) ** 2, 0) / 4000)).toBeCloseTo(3, 0);
  });

  it("loses its share in runs of the mean length", () => {
    const { heard, send } = medium({ loss: 0.1, burst: 3 });
    send(40_000);
    const runs = heard.filter(({ frame }, index) => frame > (heard[index - 1]?.frame ?? -1) + 1).length;
    expect(1 - heard.length / 40_000).toBeCloseTo(0.1, 1);
    expect((40_000 - heard.length) / runs).toBeCloseTo(3, 0);
  });

  it.each([
    [0, []],
    [-10, ["a"]],
  ])("with an overlapping frame %i dB away, delivers %j", (db, frames) => {
    const { clock, a, b, heard } = medium();
    b.txPowerDbm = db;
    a.transmit("a", 0.002);
    clock.advanceTo(0.001);
    b.transmit("b", 0.002);
    clock.advanceTo(1);
    expect(heard.map(({ frame }) => frame)).toEqual(frames);
  });
});
