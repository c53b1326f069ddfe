import { describe, expect, it } from "vitest";
import { Feed } from "../../../testing/feed.ts";
import { rejoin, wake } from "./absence.ts";
import { alarm } from "./alarm.ts";
import { alert } from "./alert.ts";
import { cycle } from "./cycle.ts";
import { forwarding } from "./forwarding.ts";
import { joining } from "./joining.ts";
import { neighbour } from "./neighbour.ts";
import { polarisation } from "./polarisation.ts";
import { WORN } from "./testing.ts";

const NODES = [1, 2, 3, 4];

/** Calls back for each slot of a four-node network, with the counter passing its wrap. */
function slots(cycles: number, each: (node: number, t: number, seq: number, round: number) => void): void {
  for (let round = 0; round < cycles; round++) {
    for (const node of NODES) each(node, 0.16 * round + 0.04 * (node - 1), (65_500 + round) % 65_536, round);
  }
}

const header = (node: number, seq: number, t: number) => ({ seq, soft_id: node, highest: 4, time: t });

describe("neighbour", () => {
  function reports(
    arrives: (to: number, round: number) => boolean,
    level: (from: number, to: number, round: number) => number | undefined,
  ): Feed {
    const feed = new Feed(neighbour, WORN).start();
    slots(200, (to, t, seq, round) => {
      if (!arrives(to, round)) return;
      feed.at(t).record("turn", { node: to, ...header(to, seq, t) });
      for (const from of NODES.filter((node) => node !== to))
        feed.at(t).record("relay", { node: from, via: String(to), seq, rssi: level(from, to, round) });
    });
    feed.at(32).stop();
    return feed;
  }
  const worst = (feed: Feed, name: string, pick = Math.max): number[] =>
    NODES.map((node) => pick(...feed.all(name, node).map(({ value }) => value as number)));

  it("does not count a lost report against the links into its reporter", () => {
    const feed = reports(
      (to, round) => to !== 2 || round % 4 === 0,
      () => -50,
    );
    expect(worst(feed, "neighbour.loss")).toEqual([0, 0, 0, 0]);
    expect(feed.all("neighbour.loss", 1).map(({ receiver, n }) => [receiver, n])).toContainEqual(["2", 50]);
  });

  it("charges a lossy sender's links to it", () => {
    const feed = reports(
      () => true,
      (from, _, round) => (from === 3 && round % 10 < 2 ? undefined : -50),
    );
    expect(worst(feed, "neighbour.loss")).toEqual([0, 0, 20, 0]);
    expect(worst(feed, "neighbour.longest_gap")).toEqual([0, 0, 2, 0]);
  });

  it("charges the links into a poor listener to the listener", () => {
    const feed = reports(
      () => true,
      (_, to, round) => (to === 3 && round % 10 === 0 ? undefined : -50),
    );
    expect(worst(feed, "neighbour.loss")).toEqual([0, 0, 10, 0]);
    expect(feed.all("neighbour.loss", 3).map(({ part }) => part)).toContain("hearing front");
  });

  it("counts the packets at the floor as strong, and those below it as not", () => {
    const feed = reports(
      () => true,
      (from, _, round) => (from === 4 && round % 20 === 0 ? -81 : -80),
    );
    expect(worst(feed, "neighbour.strong", Math.min)).toEqual([100, 100, 100, 95]);
    expect(feed.check.overview?.()[1]).toMatchObject({ cells: { 0: [null, -80, -80, -80] } });
  });
});

describe("cycle", () => {
  it("names the one node that is out of its slot", () => {
    const feed = new Feed(cycle, WORN).start();
    slots(100, (node, t, seq) =>
      feed.at(t).record("turn", { node, ...header(node, seq, t + (node === 1 ? 0.007 : 0)) }),
    );
    expect(feed.values("cycle.slot_error").map((ms) => Math.abs(ms as number))).toEqual([7, 0, 0, 0]);
  });

  it("finds the rate of a slow network through lost packets, and the slots of a node that stops", () => {
    const feed = new Feed(cycle, WORN).start();
    slots(100, (node, t, seq, round) => {
      const isLost = (node === 2 && round % 10 === 5) || (node === 3 && round >= 50) || node === 4;
      if (!isLost) feed.at(t).record("turn", { node, ...header(node, seq, t * 1.25) });
    });
    feed.at(16).stop();
    expect(feed.values("cycle.rate")[1]).toBeCloseTo(20);
    expect(feed.values("cycle.missed").map((share) => Math.round(share as number))).toEqual([0, 10, 49, 100]);
  });
});

describe("forwarding", () => {
  it("misses a packet only when no copy carries it, and counts a node that stops", () => {
    const feed = new Feed(forwarding, WORN).start();
    slots(100, (node, t, seq, round) => {
      const isLost = (node === 1 && (round === 40 || round === 60)) || (node === 4 && round >= 50);
      if (!isLost) feed.at(t).record("turn", { node, ...header(node, seq, t) });
      if (node === 2) feed.at(t).record("relay", { node: 1, via: "2", seq, carried: 0, age: 0.04 });
      if (node === 3 && round !== 60) feed.at(t).record("relay", { node: 1, via: "3", seq, carried: 1, age: 0.08 });
    });
    feed.at(16).stop();
    const [first, second, third, stopped] = feed.values("forwarding.missing");
    expect([first, second, third]).toEqual([1, 0, 0]);
    expect(stopped).toBeGreaterThan(45);
    expect(feed.values("forwarding.recovered")).toEqual([0, 0, 1, 0]);
    expect(feed.values("forwarding.omitted")).toEqual([undefined, 100, 0, undefined]);
    expect(feed.values("forwarding.delay")[0]).toBe(0.08);
  });

  it("misses every packet of a recording in which a node came by no way", () => {
    const feed = new Feed(forwarding, WORN).start();
    slots(100, (node, t, seq) => node === 1 || feed.at(t).record("turn", { node, ...header(node, seq, t) }));
    feed.at(16).stop();
    feed.event({ type: "start", t: 16 });
    slots(25, (node, t, seq) =>
      feed.at(16 + t).record("turn", { node, ...header(node, (seq + 100) % 65_536, 16 + t) }),
    );
    feed.at(20).stop();
    const [unheard, ...others] = feed.values("forwarding.missing");
    expect(unheard).toBeGreaterThan(95);
    expect(others).toEqual([0, 0, 0]);
  });

  it("misses the packets that were due while a node restarted", () => {
    const feed = new Feed(forwarding, WORN).start();
    slots(100, (node, t, _, round) => {
      if (node === 1 && round >= 30 && round < 70) return;
      feed.at(t).record("turn", { node, ...header(node, node === 1 && round >= 70 ? round - 70 : 500 + round, t) });
    });
    feed.at(16).stop();
    expect(feed.values("forwarding.missing")[0]).toBeGreaterThan(35);
  });

  it("does not pass a network in which nothing had to be forwarded", () => {
    const feed = new Feed(forwarding, WORN).start();
    slots(10, (node, t, seq) => feed.at(t).record("turn", { node, ...header(node, seq, t) }));
    expect(feed.all("forwarding.missing", 1)[0]?.doubt).toMatch(/nothing had to be forwarded/);
  });
});

it("blames a duplicate or skipped ID on the later joiner, and allows the first its time-out", () => {
  const feed = new Feed(joining, WORN).start();
  for (const node of NODES) feed.event({ type: "power", t: 0, from: 0, on: false, node: String(node), delayS: 0 });
  for (const [node, softId] of [
    [1, 1],
    [2, 2],
    [3, 2],
    [4, 4],
  ] as const) {
    feed.event({ type: "power", t: 2 * node, from: 2 * node, on: true, node: String(node), delayS: 0 });
    feed.at(2 * node + (node === 1 ? 1.25 : 0.5)).record("join", { node, soft_id: softId });
  }
  expect(feed.values("joining.id_step")).toEqual([1, 1, 0, 2]);
  expect(feed.values("joining.time")).toEqual([0.25, 0.5, 0.5, 0.5]);
});

it("times a return from a cut, and does not believe a cut that the node was heard through", () => {
  const feed = new Feed(rejoin, WORN).start();
  feed.at(1).record("turn", { node: 1, ...header(1, 0, 1) });
  feed.at(3.9).record("turn", { node: 2, ...header(2, 0, 3.9) });
  feed.event({ type: "attenuation", t: 4, from: 4, db: 0, lossDb: 0, cuts: "all", nodes: ["1", "2"] });
  feed.at(4.25).record("turn", { node: 1, ...header(5, 1, 4.25) });
  expect(feed.values("rejoin.time").slice(0, 2)).toEqual([0.25, null]);
  expect(feed.values("rejoin.id_change")[0]).toBe(4);
});

it("times a return from the end of the cut, and not from a later setting", () => {
  const feed = new Feed(rejoin, WORN).start();
  feed.at(1).record("turn", { node: 1, ...header(1, 0, 1) });
  feed.attenuate(90, "all").at(4).attenuate(0, "all");
  feed.at(9).attenuate(0, "all").attenuate(3, "all");
  feed.at(9.5).record("turn", { node: 1, ...header(5, 1, 9.5) });
  expect(feed.values("rejoin.time")[0]).toBe(5.5);
});

it("tells waking late from never sleeping and never waking", () => {
  const feed = new Feed(wake, WORN).start();
  feed.event({ type: "command", t: 0, name: "sleep", args: { for: "8 s" } });
  for (let t = 0; t <= 12; t += 0.5) {
    if (t < 1 || t >= 9) feed.at(t).record("turn", { node: 1 });
    feed.at(t).record("turn", { node: 2 });
  }
  expect(feed.values("wake.late")).toEqual([1, null, null, null]);
  expect(feed.all("wake.late", 2)[0]?.faulty).toBe(true);
  expect(feed.all("wake.late", 3)[0]?.interval?.({ confidence: 0.95 })[0]).toBeCloseTo(3.9);
});

it("sees an alert level that is late, forgotten, ignored or there from the start", () => {
  const feed = new Feed(alert, WORN).start();
  const show = (levels: number[]): void => {
    for (const [index, level] of levels.entries()) feed.at(0).record("turn", { node: index + 1, alert: level });
  };
  show([0, 0, 0, 1]);
  feed.event({ type: "command", t: 0, name: "alert", args: { level: "2" } });
  for (const levels of [
    [0, 2, 0, 2],
    [2, 0, 0, 2],
    [2, 2, 0, 2],
  ])
    show(levels);
  expect(feed.values("alert.initial")).toEqual([0, 0, 0, 1]);
  expect(feed.values("alert.level")).toEqual([2, 0, 0, 2]);
  expect(feed.values("alert.ignored")).toEqual([0, 0, 1, 0]);
});

it("counts a forwarded alarm only if it was carried, and no alarm that was already on", () => {
  const feed = new Feed(alarm, WORN);
  for (const node of NODES) feed.at(0).record("turn", { node, class: node === 4 ? "lying" : "standing" });
  feed.event({ type: "stimulus", t: 1, from: 1, name: "motion", value: "lying", nodes: ["1", "4"] });
  feed.at(1.5).record("relay", { node: 1, via: "2", class: "lying", carried: 0 });
  feed.at(1.75).record("relay", { node: 1, via: "3", class: "lying", carried: 1 });
  expect(feed.values("alarm.delay")[0]).toBe(0.75);
  expect(feed.all("alarm.delay", 4)[0]).toMatchObject({ value: null, faulty: true });
});

it("takes one copy from each feed as right, and counts a feed's losses and repeats", () => {
  const feed = new Feed(polarisation, WORN).start();
  slots(101, (node, t, seq, round) => {
    const copies = node === 2 && round % 4 === 1 ? [0] : node === 3 && round === 9 ? [0, 1, 1] : [0, 1];
    for (const copy of copies) feed.at(t).record("turn", { node, seq, polarisation: copy });
  });
  expect(feed.all("polarisation.loss", 2).map(({ value }) => value)).toEqual([0, 25]);
  expect(feed.values("polarisation.repeats")).toEqual([0, 0, 1, 0]);
});

describe("a board that is quicker than the operator's answer", () => {
  it("has joined", () => {
    const feed = new Feed(joining, WORN).start();
    feed.event({ type: "power", t: 0, from: 0, on: false, node: "1", delayS: 2 });
    feed.at(0.05).record("join", { node: 1, soft_id: 3 });
    feed.at(2.5).record("join", { node: 1, soft_id: 1 });
    feed.event({ type: "power", t: 5, from: 1, on: true, node: "1", delayS: 2 });
    feed.at(12).stop();
    expect(feed.values("joining.time")[0]).toBe(0.5);
    expect(feed.values("joining.id_step")[0]).toBe(1);
  });

  it("has raised its alarm, and a late copy of it is still late", () => {
    const feed = new Feed(alarm, WORN);
    for (const node of [1, 2]) feed.at(0).record("turn", { node, class: "standing" });
    feed.at(2.5).record("turn", { node: 1, class: "lying" });
    feed.event({ type: "stimulus", t: 5, from: 1, name: "motion", value: "lying", nodes: ["1", "2"] });
    feed.at(5.25).record("turn", { node: 1, class: "lying" });
    feed.at(5.5).record("relay", { node: 1, via: "2", class: "lying", carried: 1 });
    expect(feed.values("alarm.delay")[0]).toBe(1.5);
    expect(feed.values("alarm.forward_delay")[1]).toBeCloseTo(3.1);
  });

  it("has come back from a cut", () => {
    const feed = new Feed(rejoin, WORN).start();
    feed.at(1).record("turn", { node: 1, ...header(1, 0, 1) });
    feed.at(4.25).record("turn", { node: 1, ...header(5, 1, 4.25) });
    feed.event({ type: "attenuation", t: 4.5, from: 4, db: 0, lossDb: 0, cuts: "all", nodes: ["1"] });
    expect(feed.values("rejoin.time")[0]).toBe(0.25);
    expect(feed.values("rejoin.id_change")[0]).toBe(4);
  });
});

it.each([
  ["rejoin.time", rejoin],
  ["wake.late", wake],
  ["alert.level", alert],
])("doubts the %s of a node that answers with one packet and dies", (name, family) => {
  const feed = new Feed(family, WORN).start();
  slots(18, (node, t, seq) => feed.at(t).record("turn", { node, ...header(node, seq, t), alert: 0 }));
  feed.event({ type: "command", t: 3, name: "sleep", args: { for: "8 s" } });
  feed.event({ type: "command", t: 3, name: "alert", args: { level: "2" } });
  feed.event({ type: "attenuation", t: 11, from: 11, db: 0, lossDb: 0, cuts: "all", nodes: ["1", "2"] });
  slots(13, (node, t, seq, round) => {
    // The second node loses its last three packets, the paper's worst.
    if (round < (node === 1 ? 1 : 10)) feed.at(11.1 + t).record("turn", { node, ...header(node, seq, t), alert: 2 });
  });
  feed.at(13.1).stop();
  expect(feed.doubt(name, 1)).toMatch(/stopped reporting/);
  expect(feed.doubt(name, 2)).toBeUndefined();
});
