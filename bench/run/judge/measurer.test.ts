import { describe, expect, it } from "vitest";
import { BenchState } from "../../checks/bench-state.ts";
import { defineCheck } from "../../checks/check.ts";
import { Measurer } from "./measurer.ts";

const PACKET = { kind: "packet" };
const NEEDS = { needs: ["packet", "seq"] };
const MAX_2 = { x: { max: 2, confidence: 0.95 } };
const between = (low, high) => ({ value: (low + high) / 2, interval: () => [low, high] });

/** A check of packets, with the one measurement "x". It gives every node the same `estimate`, if any. */
function checking({ estimate, spec, check, ...family } = {}) {
  const measure = () => (estimate ? [{ name: "x", ...estimate }] : []);
  const start = () => ({ record() {}, measure, ...check });
  return { settings: {}, family: { kinds: ["packet"], measurements: { x: { unit: "", ...spec } }, start, ...family } };
}

/** A measurer in a run, behind a gate that raises `objection` to everything. */
function started(measuring, { objection, screen = (record) => record, ...more } = {}) {
  const context = { live: true, layouts: [], boards: [], bench: { now: 0, label: "here" }, ...more };
  const asked = [];
  const gate = {
    claim: () => ({ values: { screen } }),
    objection(node, basis) {
      asked.push({ node, ...basis });
      return objection;
    },
  };
  const measurer = new Measurer([measuring].flat(), context, gate);
  return {
    measurer,
    asked,
    bench: context.bench,
    send: (layout = PACKET, node = "1", to = "recorded") => measurer.record({ layout, node }, 0, to),
    measure: (limits = MAX_2) => measurer.measure("1", limits, () => "it was silent"),
    recordFor(seconds, start) {
      measurer.event({ type: "start", t: 10, ...start });
      measurer.event({ type: "stop", t: 99, until: 10 + seconds });
    },
  };
}

describe("a check", () => {
  it("starts with its own settings, and a store that it shares with the others", () => {
    const contexts = [];
    started([1, 2].map((gain) => ({ ...checking({ start: (given) => contexts.push(given) }), settings: { gain } })));
    expect(contexts).toMatchObject([1, 2].map((gain) => ({ live: true, settings: { gain } })));
    expect(contexts[0].shared).toBe(contexts[1].shared);
  });

  it.each([
    ["its kinds while recording", {}, true, ["packet recorded"]],
    ["its kinds at all times if it always listens", { always: true }, true, ["packet always"]],
    ["a log as one recording", { always: true }, false, ["packet recorded"]],
    ["the kinds that its settings choose", { kindsOf: () => ["sync"] }, true, ["sync recorded"]],
  ])("is given %s", (_, family, live, expected) => {
    const given = [];
    const record = ({ layout, node }) => given.push(`${layout.kind} ${node}`);
    const { send } = started(checking({ ...family, check: { record } }), { live });
    for (const kind of ["packet", "sync"]) for (const to of ["recorded", "always"]) send({ kind }, to, to);
    expect(given).toEqual(expected);
  });

  it("is given records as the gate has screened them, and may overhear those between recordings", () => {
    const given = [];
    const [record, overhear] = ["record", "overhear"].map((how) => (one, t) => given.push([how, one, t]));
    const screen = ({ node }, t, label) => `${node} at ${t} s, ${label}`;
    const { measurer } = started(checking({ check: { record, overhear } }), { screen });
    measurer.record({ layout: PACKET, node: "1" }, 5, "always");
    measurer.record({ layout: PACKET, node: "2" }, 6, "recorded");
    expect(given).toEqual([
      ["overhear", "1 at 5 s, here", 5],
      ["record", "2 at 6 s, here", 6],
    ]);
  });

  it("is told of events and probes and asked for plots, if it cares for them", () => {
    const told = [];
    const tell = ({ type }) => told.push(type);
    const check = { event: tell, probe: tell, plots: (node) => [`of ${node}`], overview: () => ["of all"] };
    const { measurer } = started([checking(), checking({ check })]);
    measurer.event({ type: "power" });
    measurer.probe({ type: "probe" });
    expect([told, measurer.plots("1"), measurer.overview()]).toEqual([["power", "probe"], ["of 1"], ["of all"]]);
  });

  it("is told of every damaged row of a log", () => {
    let told = 0;
    started([checking(), checking({ check: { corrupt: () => told++ } })], { live: false }).measurer.corrupt();
    expect(told).toBe(1);
  });
});

it("tells of a damaged frame the checks that would have been given its records", () => {
  const told = [];
  const measuring = [true, false].map((always) => ({
    settings: {},
    family: defineCheck({
      name: "test",
      kinds: [],
      always,
      measurements: {},
      start: () => ({ record() {}, measure: () => [], corrupt: () => told.push(always ? "always" : "recorded") }),
    }),
  }));
  const bench = new BenchState();
  const measurer = new Measurer(measuring, { live: true, latencyS: 0, layouts: [], boards: [], bench });
  measurer.corrupt();
  expect(told.splice(0)).toEqual(["always"]);
  bench.apply({ t: 0, type: "start" });
  measurer.corrupt();
  expect(told).toEqual(["always", "recorded"]);
});

it("lists once each node that sent a record that a check wanted", () => {
  const { measurer, send } = started([checking(), checking({ always: true })]);
  send(PACKET, "1");
  send(PACKET, "1", "always");
  send(PACKET, "2", "always");
  send({ kind: "sync" }, "3");
  send({ kind: "sync" }, "3", "always");
  expect(measurer.nodes()).toEqual(["1", "2"]);
});

it("adds up the time of its recordings, with the one in hand", () => {
  const { measurer, bench, recordFor } = started([]);
  measurer.event({ type: "stop", until: 5 });
  expect(measurer.recordedS).toBe(0);
  recordFor(2);
  recordFor(3);
  bench.now = 104;
  expect(measurer.recordedS).toBe(5);
  measurer.event({ type: "start", t: 100 });
  measurer.event({ type: "power", t: 101 });
  expect(measurer.recordedS).toBe(9);
});

describe("a measurement", () => {
  it.each([
    [1, "pass", undefined],
    [3, "fail", ["a bad joint"]],
  ])("of %d is a %s, and carries its words for people", (value, verdict, causes) => {
    const spec = { unit: "V", title: "Supply", causes: ["a bad joint"] };
    const boards = [
      { name: "ankle", node: "1" },
      { name: "wrist", node: "2" },
    ];
    expect(started(checking({ spec, estimate: { value, receiver: "2" } }), { boards }).measure()).toMatchObject([
      { name: "x", value, unit: "V", verdict, title: "Supply", heard_by: "wrist", causes, note: undefined },
    ]);
  });

  it.each([
    [{ value: 0 }, {}, [{ verdict: "info" }]],
    [{ value: null }, {}, []],
    [undefined, {}, []],
    [{ value: null, note: "why" }, MAX_2, [{ verdict: "inconclusive", note: "why" }]],
  ])("of %j, under the limits %j, is given as %j", (estimate, limits, expected) => {
    expect(started(checking({ estimate })).measure(limits)).toMatchObject(expected);
  });

  it("that has a limit is there even if its check gives only others", () => {
    const measurements = { x: { unit: "" }, y: { unit: "" } };
    const found = started(checking({ measurements, estimate: { name: "y", value: 1 } })).measure();
    expect(found).toMatchObject([{ name: "y" }, { name: "x", value: null }]);
  });

  it.each([
    [[undefined, false], undefined],
    [[true, false], true],
  ])("of recordings that could stop early %j is sequential: %s", (recordings, is) => {
    const { measure, recordFor } = started(checking({ estimate: between(0, 1) }));
    for (const sequential of recordings) recordFor(1, { sequential });
    expect(measure()[0].sequential).toBe(is);
  });

  it.each([
    [{ n: 100, rateHz: 20 }, 2, 20],
    [{ n: 100 }, 2, 50],
    [{ n: 100 }, 0, undefined],
    [{}, 2, undefined],
  ])("of loss with %j, in %d s, takes a burst of 1 s as %s packets", (counts, seconds, burst) => {
    const { measure, recordFor } = started(
      checking({ spec: { loss: true }, estimate: { ...between(0, 1), ...counts } }),
    );
    recordFor(seconds);
    const verdict = burst ? "pass" : "inconclusive";
    expect(measure({ x: { ...MAX_2.x, burstS: 1 } })).toMatchObject([{ verdict, burst }]);
  });

  const layouts = Array.from({ length: 33 }, (_, rule) => ({ kind: "packet", rule }));

  it.each([
    ["the profile's layouts if the node sent none", [], [PACKET]],
    ["each layout that the node sent, once", [0, 0, 1, 1, 0].map((rule) => layouts[rule]), layouts.slice(0, 2)],
    ["at most 32 layouts", layouts, layouts.slice(0, 32)],
  ])("finds its source from %s", (_, sent, expected) => {
    const sourceOf = (_name, _settings, given) => ({ title: given });
    const { send, measure } = started(checking({ sourceOf, kinds: ["packet", "sync"] }), { layouts: [PACKET] });
    send({ kind: "sync" }, "2");
    for (const layout of sent) send(layout);
    expect(measure()[0].title).toEqual(expected);
  });
});

describe("a measurement that its check leaves out", () => {
  const TOO_LITTLE = { verdict: "inconclusive", note: "there was too little to measure it from" };
  const TOO_SHORT = { verdict: "inconclusive", note: "the recording was too short for a packet record to be due" };
  const SILENT = { verdict: "fail", note: "no packet record came from the board; it was silent" };

  it.each([
    ["fails a board that sent nothing", { spec: NEEDS }, [], SILENT],
    ["fails a board when only another sent", { spec: NEEDS }, [PACKET, "2"], SILENT],
    ["is open if the board sent some records", { spec: NEEDS }, [PACKET], TOO_LITTLE],
    ["is open if it needs no records", {}, [], TOO_LITTLE],
    [
      "is open if records came that will do",
      { spec: { ...NEEDS, or: ["sync"] }, kindsOf: () => ["sync"] },
      [{ kind: "sync" }],
      TOO_LITTLE,
    ],
    [
      "is open if records were overheard",
      { spec: NEEDS, check: { overhear() {} } },
      [PACKET, "1", "always"],
      TOO_LITTLE,
    ],
  ])("%s", (_, family, sent, expected) => {
    const { send, measure } = started(checking(family));
    if (sent.length > 0) send(...sent);
    expect(measure()).toMatchObject([{ value: null, ...expected }]);
  });

  it.each([
    [2, 1.4, TOO_SHORT],
    [2, 1.5, SILENT],
    [undefined, 0.1, SILENT],
  ])("at %s Hz for %d s fails the board only if three records were due", (rateHz, seconds, expected) => {
    const layouts = [
      { kind: "sync", rateHz: 100 },
      { kind: "packet", rateHz },
    ];
    const { measure, recordFor } = started(checking({ spec: NEEDS }), { layouts });
    recordFor(seconds);
    expect(measure()).toMatchObject([expected]);
  });

  it("is laid on the meter, in a log that has the records", () => {
    const { measure, measurer } = started(checking({ spec: { ...NEEDS, meter: "rail" } }), { live: false });
    measurer.record(
      { node: "1", seq: 1, layout: { kind: "packet", fields: ["seq"], wrap: {}, step: {} } },
      0,
      "recorded",
    );
    expect(measure()).toMatchObject([{ verdict: "inconclusive", note: 'a file has no readings of the meter "rail"' }]);
  });

  it("is laid on the file, in a log", () => {
    expect(started(checking({ spec: NEEDS }), { live: false }).measure()).toMatchObject([
      { verdict: "inconclusive", note: "the file gives no packet seq records for this node" },
    ]);
  });
});

describe("the evidence for a measurement", () => {
  const [OWN, SHARED] = [{ text: "it froze" }, { text: "it froze", isShared: true }];
  const RADIO = { vulnerable: true };

  it.each([
    [OWN, {}, { value: 1 }, "inconclusive"],
    [OWN, {}, { value: 1, doubt: "a lesser doubt" }, "inconclusive"],
    [{ ...OWN, isLasting: true }, {}, { value: 1 }, "inconclusive"],
    [OWN, {}, { value: null }, "inconclusive"],
    [OWN, RADIO, { value: 3 }, "fail"],
    [SHARED, RADIO, { value: 3 }, "inconclusive"],
    [SHARED, {}, { value: 3 }, "fail"],
    [SHARED, {}, { value: null, faulty: true }, "inconclusive"],
  ])("with the objection %j, to %j of %j, gives %s and says why once", (objection, spec, estimate, verdict) => {
    expect(started(checking({ spec, estimate }), { objection }).measure()).toMatchObject([
      { verdict, note: "it froze" },
    ]);
  });

  it("is not asked for where there is no limit", () => {
    const { measure, asked } = started(checking({ estimate: { value: 1 } }), { objection: OWN });
    expect([measure({}), asked]).toMatchObject([[{ verdict: "info", note: undefined }], []]);
  });

  it("may be doubted by the check itself", () => {
    const found = started(checking({ estimate: { value: 1, doubt: "why" } })).measure();
    expect(found).toMatchObject([{ verdict: "inconclusive", note: "why" }]);
  });

  it.each([
    [undefined, false, { max: 2 }, undefined],
    [undefined, true, { max: 2 }, "provoked"],
    ["wanted", false, { max: 2 }, "provoked"],
    ["wanted", false, { min: 2 }, "counted"],
  ])("with silence %s, a finite burst %s and the limit %j takes silence as %s", (own, isBurst, x, silence) => {
    const { measure, asked } = started(
      checking({ spec: { ...NEEDS, silence: own }, estimate: { value: 1, isFinite: isBurst } }),
    );
    measure({ x });
    expect(asked).toEqual([{ node: "1", kinds: ["packet"], fields: ["seq"], silence }]);
  });

  it.each([
    [{ ...NEEDS, ...RADIO }, 3, "it was silent"],
    [{ ...NEEDS, ...RADIO }, 1, undefined],
    [{ ...NEEDS, ...RADIO, silence: "provoked" }, 3, undefined],
    [NEEDS, 3, undefined],
    [RADIO, 3, undefined],
  ])("of %j, at %d from a board that sent records, has the remark on silence: %s", (spec, value, note) => {
    const { send, measure } = started(checking({ spec, estimate: { value } }));
    send();
    expect(measure()[0].note).toBe(note);
  });

  it.each([
    [false, 1, 3, undefined],
    [false, 1, 4, "over a tenth of the file could not be read"],
    [false, 45, 5, undefined],
    [false, 44, 5, "over a tenth of the file could not be read"],
    [true, 1, 9, undefined],
  ])("when live is %s, with %i good rows and %i damaged, is in doubt: %s", (live, good, damaged, note) => {
    const { measurer, send, measure } = started(checking({ estimate: { value: 1 }, check: { overhear() {} } }), {
      live,
    });
    for (let row = 0; row < good; row++) for (const to of ["always", "recorded"]) send(PACKET, "1", to);
    for (let row = 0; row < damaged; row++) measurer.corrupt();
    expect(measure()).toMatchObject([{ verdict: note ? "inconclusive" : "pass", note }]);
  });
});

describe("a recording is decided", () => {
  const [PASS, OPEN, FAIL] = [between(0, 1), between(1, 3), between(3, 4)];

  it.each([
    [{ 1: [PASS, PASS, OPEN] }, true],
    [{ 1: [PASS, OPEN] }, false],
    [{ 1: [OPEN, FAIL] }, true],
    [{ 1: [PASS, PASS], 2: [FAIL, OPEN] }, true],
    [{ 1: [FAIL, FAIL], 2: [OPEN, PASS] }, false],
  ])("once each node has failed a limit or passed them all: %j, %s", (nodes, is) => {
    const measure = (node) => nodes[node].map((estimate, index) => ({ name: "xyz"[index], ...estimate }));
    const { measurer } = started(checking({ measurements: { x: {}, y: {}, z: {} }, check: { measure } }));
    expect(measurer.isDecided(Object.keys(nodes), { x: MAX_2.x, y: MAX_2.x })).toBe(is);
  });

  it("never, with no limit to judge", () => {
    expect(started(checking({ estimate: PASS })).measurer.isDecided(["1"], {})).toBe(false);
  });

  it.each([
    [null, 2.5, false],
    [null, 2, true],
    [0.99, 2, false],
  ])("by an interval: at the confidence %s, one that ends at %d for 95 per cent gives %s", (confidence, end, is) => {
    const estimate = { value: 1, interval: (rule) => [0, end + (rule.confidence - 0.95)] };
    expect(started(checking({ estimate })).measurer.isDecided(["1"], { x: { max: 2, confidence } })).toBe(is);
  });

  it.each([
    ["on a count only after at_least", { estimate: { value: 1 } }, { enough: true }],
    ["on a largest value only after at_least", { estimate: PASS, spec: { extreme: "max" } }, { enough: true }],
  ])("%s", (_, family, patience) => {
    const { measurer } = started([checking({ measurements: { y: {} } }), checking(family)]);
    expect([measurer.isDecided(["1"], MAX_2), measurer.isDecided(["1"], MAX_2, patience)]).toEqual([false, true]);
  });

  it("on a failure only if the caller lets that failure stop it", () => {
    const { measurer } = started(checking({ estimate: FAIL }));
    const mayStopOn = (node, { name }) => node === "1" && name === "x";
    expect(["1", "2"].map((node) => measurer.isDecided([node], MAX_2, { mayStopOn }))).toEqual([true, false]);
  });

  it.each([true, false])("in spite of an objection only if no more data can mend it: %s", (isLasting) => {
    const { measurer } = started(checking({ estimate: PASS }), { objection: { text: "it restarted", isLasting } });
    expect(measurer.isDecided(["1"], MAX_2)).toBe(isLasting);
  });
});
