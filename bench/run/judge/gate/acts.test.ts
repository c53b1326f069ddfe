import { describe, expect, it } from "vitest";
import { BenchState } from "../../../checks/bench-state.ts";
import { Acts } from "./acts.ts";

const attenuation = { type: "attenuation", lossDb: 0, cuts: "base" };
const EVENTS = {
  off: { type: "power", on: false },
  on: { type: "power", on: true },
  cut: { ...attenuation, db: 90 },
  restore: { ...attenuation, db: 0 },
  cable: { ...attenuation, db: 0, lossDb: 30 },
  stimulus: { type: "stimulus", name: "motion", value: "still" },
  move: { type: "position", node: undefined, nodes: undefined },
  command: { type: "command", name: "sleep", args: { seconds: 9 } },
  bare: { type: "command", name: "sleep" },
  broadcast: { type: "command", name: "sleep", node: undefined, nodes: undefined },
  identify: { type: "command", name: "identify" },
  start: { type: "start" },
};

/** Reads a script such as "off 20, on 30-32": what the bench did to node 1, and when. */
function actsOf(script) {
  const bench = new BenchState();
  const acts = new Acts(["1", "2"], bench);
  for (const [, name, from, t = from] of script.matchAll(/(\w+) ([\d.]+)(?:-([\d.]+))?/g)) {
    const event = { node: "1", nodes: ["1"], from: Number(from), t: Number(t), ...EVENTS[name] };
    if (name === "handling") acts.handled(event.nodes, event.from, event.t);
    else acts.event(event);
    bench.apply(event);
  }
  return acts;
}

describe("a silence from 20 s to 100 s, with 1 s of slack and 10 s to come back", () => {
  const until = (script, { fromS = 20, isOpen = false, node = "1", ...purpose } = {}) =>
    actsOf(script).explainedUntil(node, { fromS, toS: 100, isOpen }, 1, {
      returnS: 10,
      wasIgnored: () => false,
      ...purpose,
    });

  it.each([
    ["", 20],
    ["start 20", 20],
    ["off 20, on 30", 40],
    ["off 20, on 30-32", 42],
    ["off 20, on 95", 100],
    ["off 20, on 100", 100],
    ["off 20, on 101", 20],
    ["off 18.5, on 30", 40],
    ["off 18.4, on 30", 20],
    ["off 21, on 30", 40],
    ["off 21.1, on 30", 20],
    ["off 20, on 30, off 41, on 50", 60],
    ["off 20, on 30, off 42, on 50", 40],
    ["off 5, on 20, off 50", 20],
    ["on 20, off 50", 20],
    ["cut 20, restore 30", 40],
    ["cable 20, restore 30", 40],
    ["cut 20, cut 30, stimulus 50", 20],
    ["cut 5, restore 20, off 50", 20],
    ["restore 20, restore 30", 20],
    ["stimulus 20, stimulus 30", 40],
    ["move 20, move 30", 40],
    ["stimulus 20", 20],
    ["handling 20-30", 40],
    ["command 20", 100],
    ["command 20, off 30", 40],
    ["command 50", 20],
    ["identify 20", 20],
    ["off 20, on 30, command 60, off 61", 71],
    ["off 20, on 30, stimulus 60", 40],
  ])("that ends is explained by [%s] until %i s", (script, untilS) => {
    expect(until(script)).toBe(untilS);
  });

  it.each([
    ["off 20", {}, 100],
    ["cut 20", {}, 100],
    ["cut 20", { isSensed: true }, 100],
    ["restore 20", {}, 20],
    ["cut 5, restore 20", {}, 20],
    ["off 5, on 20", {}, 20],
    ["stimulus 20", {}, 20],
    ["stimulus 20", { isAwaited: true }, 100],
    ["stimulus 20", { isAwaited: true, isSensed: true }, 100],
    ["stimulus 20, stimulus 30", { isSensed: true }, 20],
    ["off 20", { node: "2" }, 20],
    ["command 20", { node: "2" }, 20],
    ["broadcast 20", { node: "2" }, 100],
    ["move 20, move 30", { node: "2" }, 40],
  ])("that lasts is explained by [%s] with %j until %i s", (script, options, untilS) => {
    expect(until(script, { isOpen: true, ...options })).toBe(untilS);
  });

  it.each([
    ["broadcast 20", 20],
    ["bare 20", 100],
    ["command 20", 100],
  ])("is explained by [%s] until %i s, if the other board carried on", (script, untilS) => {
    expect(until(script, { wasIgnored: (among) => among.includes("2") })).toBe(untilS);
  });

  it.each([
    ["", 10],
    ["stimulus 50", 10],
    ["broadcast 50", 60],
  ])("is explained by [%s] until %i s, if it began with the run", (script, untilS) => {
    expect(until(script, { fromS: 0, wasIgnored: () => true })).toBe(untilS);
  });
});

describe("a restart between 20 s and 30 s", () => {
  it.each([
    ["", undefined],
    ["cut 22, stimulus 23, off 24", undefined],
    ["command 15", "command"],
    ["command 14.9", undefined],
    ["command 30", "command"],
    ["command 30.1", undefined],
    ["handling 1-15", "handling"],
    ["handling 29-50", "handling"],
    ["off 1, on 20", "on"],
    ["off 1, on 19.9", undefined],
    ["off 18.5, on 18.5", "on"],
    ["off 18.4, on 19", undefined],
    ["off 1, on 19, off 25", undefined],
    ["command 21, off 22, on 23", "on"],
  ])("after [%s] is laid on: %s", (script, type) => {
    expect(actsOf(script).causeOfRestart("1", 20, 30)?.type).toBe(type);
  });

  it.each([
    ["command 21, command 22", [22, 21, undefined]],
    ["handling 20-25", [25, 25, 25]],
  ])("uses up a command, and no other act: [%s]", (script, times) => {
    const acts = actsOf(script);
    expect(times.map(() => acts.causeOfRestart("1", 20, 30)?.t)).toEqual(times);
  });
});

it("knows when the bench last began to switch a board on", () => {
  const acts = actsOf("off 1, on 4-5, on 6, off 7, on 8-9");
  expect([4.9, 5, 8.9, 9].map((t) => acts.switchedOnAt("1", t))).toEqual([0, 4, 4, 8]);
});
