import { describe, expect, it } from "vitest";
import { Feed } from "../../../testing/feed.ts";
import { alarm } from "./alarm.ts";
import { alert } from "./alert.ts";
import { forwarded } from "./forwarded.ts";
import { pair } from "./pair.ts";
import { synchrony } from "./synchrony.ts";
import { WORN } from "./testing.ts";

const NODES = ["1", "2", "3", "4"];
const header = (node: string, more = {}) => ({ node, seq: 0, soft_id: Number(node), highest: 4, ...more });

describe("a sole relay of an alert", () => {
  const relayed = (level: number, heardThroughTheCut?: string) => {
    const feed = new Feed(alert, WORN).at(0);
    const cut = (db: number) =>
      ({ type: "attenuation", from: db ? 1 : 5, db, lossDb: 0, cuts: "base", nodes: NODES.slice(1) }) as const;
    for (const node of NODES) feed.event({ type: "power", from: 0, node, on: true, delayS: 0 });
    feed.start();
    for (const node of NODES) feed.record("turn", header(node, { alert: 0 }));
    feed.at(1).stop().event(cut(90)).event({ type: "command", name: "alert", args: {} }).at(3);
    if (heardThroughTheCut) feed.record("turn", header(heardThroughTheCut, { alert: level }));
    feed.at(5).event(cut(0)).start();
    for (const node of NODES) feed.record("turn", header(node, { alert: node === "1" ? 2 : level }));
    return feed.get("alert.relayed");
  };

  it("is judged by the level of the others, not by its own", () => {
    expect([relayed(2)?.value, relayed(0)?.value]).toEqual([1, 0]);
  });

  it("is not judged if the cut leaks", () => {
    expect(relayed(2, "3")).toMatchObject({ value: null, faulty: false, note: expect.stringMatching(/heard left/) });
  });
});

describe("an alarm, when the wearer lies down 6 s after the prompt was answered", () => {
  const delayOf = (slowS: number, fallS = 6) => {
    const feed = new Feed(alarm, WORN).at(0);
    feed.event({ type: "stimulus", from: -20, name: "motion", value: "lying", nodes: NODES }).start();
    for (let index = 0; index < 300; index++) {
      const t = index / 25;
      for (const node of NODES) {
        const isRaised = t >= fallS + (node === "1" ? slowS : 0.6);
        feed.at(t).record("turn", header(node, { class: isRaised ? "lying" : "standing" }));
        feed.record("accel", { node, time: 500 + t, z: t < fallS ? -1 : 0 });
      }
    }
    return feed.stop().get("alarm.delay");
  };

  it.each([0.6, 3])("is timed from the fall: %f s", (slowS) => {
    const [low, high] = delayOf(slowS)?.interval?.({ confidence: 0.95 }) ?? [];
    expect([low, high]).toEqual([expect.closeTo(slowS, 0), expect.closeTo(slowS, 0)]);
  });

  it("does not fail a node that was never laid down", () => {
    expect(delayOf(0.6, 99)).toMatchObject({ value: null, faulty: false });
  });
});

it("holds a wrong forwarded sample against the forwarder", () => {
  const feed = new Feed(forwarded, WORN).start();
  for (const y of [-0.01, 0, 0.01]) feed.record("turn", header("1")).record("accel", { node: 1, x: 0, y, z: -1 });
  for (const [via, y] of Object.entries({ 2: 0.005, 3: 0.26 })) {
    feed.record("turn", header(via)).record("relay", { node: 1, via, seq: 0, rssi: -50 });
    feed.record("accel", { node: 1, x: 0, y, z: -1 });
  }
  expect(feed.values("forwarded.error")).toEqual([null, 0, 0.25, null]);
  expect(feed.get("forwarded.error", undefined, "2")?.doubt).toMatch(/only 1 sample/);
});

it("finds the node that samples 40 ppm fast behind right stamps, and moves no other's result", () => {
  const feed = new Feed(synchrony, WORN);
  feed.event({ type: "stimulus", from: 0, name: "motion", value: "sine 9 Hz 1.5 g", nodes: NODES }).start();
  for (let index = 0; index < 250; index++) {
    for (const node of NODES) {
      const time = index / 25;
      const takenS = node === "3" ? time * (1 - 40e-6) : time;
      feed.at(time).record("accel", { node, time, z: 1.5 * Math.sin(18 * Math.PI * takenS) - 1 });
    }
  }
  expect(feed.values("synchrony.drift")).toEqual([0, 0, 40, 0].map((ppm) => expect.closeTo(ppm, 0)));
});

it("gives twice the sine of a 60 degree roll, and less to a node whose y is mirrored", () => {
  const feed = new Feed(pair, WORN).start();
  const [ahead, aside] = [0.5, Math.sqrt(3) / 2];
  for (const time of [0, 0.04]) {
    feed.record("accel", { node: 1, time, x: ahead, y: aside, z: 0 });
    feed.record("accel", { node: 2, time, x: -ahead, y: aside, z: 0 });
  }
  expect(feed.values("pair.largest").slice(0, 2)).toEqual([Math.sqrt(3), 1]);
});
