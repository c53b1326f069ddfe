/** The judge and its rounds, on short journals. The checks here are toys, so that every value can be counted by eye. */
import { describe, expect, it } from "vitest";
import { builtIn } from "../../app/built-in.ts";
import { defineCheck } from "../../checks/check.ts";
import { parseSuite } from "../../config/suite.ts";
import { entry } from "../../core/collections.ts";
import { Judge } from "./judge.ts";

const PROFILE = String.raw`
framing: lines
records:
  - { kind: packet, match: '^P (?<node>\d+) (?<seq>\d+) (?<rssi>-\d+)$', rate: 10 Hz }
  - { kind: heartbeat, match: ^ALIVE }`;
const profileOf = (kind, match) => JSON.stringify({ framing: "lines", records: [{ kind, match }] });
const receiver = (more = {}, text = PROFILE) => ({
  name: "base",
  profile: { path: "my.profile.yaml", text },
  boards: ["a", "b"],
  latencyS: 0,
  settings: {},
  ...more,
});
const [A, B] = [
  { name: "a", node: "1" },
  { name: "b", node: "2" },
];

/** A check that counts each node's packets, and also damaged frames and levels of a search if there are any. */
const counter = (name, traits = {}) =>
  defineCheck({
    name,
    kinds: ["packet"],
    measurements: {
      [`${name}.count`]: { unit: "", needs: ["packet"], vulnerable: true },
      [`${name}.damaged`]: { unit: "" },
      [`${name}.levels`]: { unit: "" },
    },
    ...traits,
    start() {
      const [heard, probed] = [[], []];
      let damaged = 0;
      const countOf = (nodes, node) => nodes.filter((one) => one === node).length;
      return {
        record: ({ node }) => heard.push(node),
        probe: ({ node }) => probed.push(node),
        corrupt: () => damaged++,
        measure: (node) => [
          { name: `${name}.count`, value: countOf(heard, node) },
          { name: `${name}.damaged`, value: damaged || null },
          { name: `${name}.levels`, value: countOf(probed, node) || null },
        ],
        plots: (node) => [{ title: `${name} of ${node}` }],
        overview: () => [{ title: `${name} of all` }],
      };
    },
  });
const COUNTERS = [
  counter("point"),
  counter("whole", { scope: "test" }),
  counter("point_always", { always: true }),
  counter("whole_always", { scope: "test", always: true }),
];

/** A check that reports the estimates that the header lists under each board's `gives`, and keeps its last context. */
let lastContext = {};
const GIVEN = defineCheck({
  name: "given",
  kinds: [],
  measurements: {
    "given.x": { unit: "" },
    "given.y": { unit: "" },
    "given.drift": { unit: "ppm", against: "master", disturbs: true },
  },
  start(context) {
    lastContext = context;
    return { record() {}, measure: (node) => context.boards.find((board) => board.node === node).gives ?? [] };
  },
});

const suites = new Map();
/** Each test is named "t" unless it says otherwise. */
function suiteOf(tests) {
  const text = JSON.stringify({
    tests: [tests].flat().map((one) => ({ name: "t", steps: [{ record: "1 s" }], ...one })),
  });
  const catalog = { ...builtIn, checks: [...COUNTERS, GIVEN] };
  return entry(suites, text, () => parseSuite({ path: "my.suite.yaml", text }, catalog));
}

/** Feeds a journal to a judge. In a journal, a number moves the time on to that second. `given` goes by node. */
function judged(tests, journal, { header = {}, given = {}, options = {} } = {}) {
  const announced = [];
  const boards = [A, B].map((board) => ({ ...board, gives: given[board.node] }));
  const judge = new Judge(
    { startedAt: "2026-03-15", virtual: false, boards, instruments: [], receivers: [receiver()], ...header },
    suiteOf(tests),
    { kinds: builtIn.kinds, measured: (measurements) => announced.push(measurements), ...options },
  );
  let t = 0;
  for (const item of journal.flat(Number.POSITIVE_INFINITY)) {
    if (typeof item === "number") t = item;
    else judge.accept({ t, from: t, until: t, ...item });
  }
  const { result, figures } = judge.findings();
  return { judge, result, figures, announced, measurements: result.measurements };
}

const [start, stop, hold, pointEnd, testEnd] = ["start", "stop", "hold", "point-end", "test-end"].map((type) => ({
  type,
}));
const done = { type: "end", outcome: "done" };
const open = (boards = ["a"], more = {}) => ({ type: "test", name: "t", boards, ...more });
const point = (at = {}) => ({ type: "point", point: at });
const rx = (text) => ({ type: "rx", port: "base", bytes: Buffer.from(text) });
const packet = (node, seq = 0, dbm = -50) => rx(`P ${node} ${seq} ${dbm}\n`);
const packets = (node, count, dbm) => Array.from({ length: count }, (_, seq) => packet(node, seq, dbm));
const alive = rx("ALIVE\n");
const power = (node, on) => ({ type: "power", node, on, delayS: 0 });
const note = { type: "note", text: "Lay it flat: done" };
const asked = (step, boards = ["a"], met = true) => ({ type: "asked", step, boards, met, what: "Is it lit?" });
const image = (board) => ({ type: "image", board, file: "node.hex", sha256: "ab12" });
const recording = (...entries) => [start, entries, stop];
/** A whole round of one point. */
const round = (opening, ...entries) => [opening, point(), entries, pointEnd, testEnd];

const ONE_PACKET = { expect: { "point.count": { min: 1 } } };
const BOTH_SCOPES = { measure: ["point", "whole"] };
const SWEEP = { sweep: { angle: ["0 deg", "90 deg"] } };
const valuesOf = (measurements) => Object.fromEntries(measurements.map(({ name, value }) => [name, value]));
const verdictsOf = (items) => items.map(({ verdict }) => verdict);
const titlesOf = (figures) => figures.map(({ plot }) => plot.title);

describe("a check is given", () => {
  const ALL = { measure: COUNTERS.map(({ name }) => name) };

  it("the records of its recordings or, if it always listens, all those of its point or test", () => {
    const journal = [packet(1, 0), open(), packet(1, 1), point(), packet(1, 2), recording(packet(1, 3)), packet(1, 4)];
    expect(valuesOf(judged(ALL, [journal, pointEnd, testEnd]).measurements)).toEqual({
      "point.count": 1,
      "whole.count": 1,
      "point_always.count": 3,
      "whole_always.count": 4,
    });
  });

  it("damaged frames likewise", () => {
    const damaged = rx("\x01\x02\n");
    const { measurements } = judged(ALL, [damaged, open(), damaged, point(), recording(damaged), pointEnd, testEnd]);
    expect(valuesOf(measurements)).toMatchObject({ "point.damaged": 1, "whole.damaged": 1, "whole_always.damaged": 2 });
  });

  it.each([
    ["a backlog, if the recording is extended for it", 1.5, 3],
    ["nothing that came after the time was up, if the recording is not extended", 1, 2],
  ])("%s", (_, until, count) => {
    const first = [start, packet(1, 0), 1, hold, 1.5, packet(1, 1), { ...stop, until }];
    const { measurements } = judged(BOTH_SCOPES, round(open(), first, recording(packet(1, 2))));
    expect(valuesOf(measurements)).toEqual({ "point.count": count, "whole.count": count });
  });

  it("a backlog although the bench acts while it waits for it", () => {
    const journal = round(open(), start, 1, hold, packet(1, 0), power("2", true), 1.5, packet(1, 1), stop);
    expect(judged(ONE_PACKET, journal).measurements[0].value).toBe(2);
  });

  it("the longest latency of the receivers, and the declared clock of a receiver that hears the node", () => {
    const receivers = [
      receiver({ latencyS: 0.1 }),
      receiver({ name: "far", latencyS: 0.3, boards: ["b"], clock: { offset: 20 } }),
    ];
    judged({ measure: "given" }, [open(), point()], { header: { receivers } });
    expect(lastContext).toMatchObject({ live: true, latencyS: 0.3, boards: [A, B] });
    expect(["1", "2", "7"].map(lastContext.clockError)).toEqual([undefined, { offset: 20 }, undefined]);
  });
});

describe("a measurement", () => {
  it("has its place in the sweep, and the time recorded for it to the millisecond", () => {
    const at = (angle, fromS, toS) => [point({ angle }), fromS, recording(toS), pointEnd];
    const { measurements, judge } = judged({ ...SWEEP, ...BOTH_SCOPES }, [
      open(["b"]),
      at(0, 1, 1.2504),
      at(90, 2, 2.5),
      testEnd,
    ]);
    expect(measurements).toMatchObject([
      { test: "t", board: "b", name: "point.count", point: { angle: 0 }, after_s: 0.25 },
      { test: "t", board: "b", name: "point.count", point: { angle: 90 }, after_s: 0.5 },
      { test: "t", board: "b", name: "whole.count", point: undefined, after_s: 0.75 },
    ]);
    expect(judge.finished).toMatchObject([{ name: "t", boards: ["b"] }]);
  });

  it("stands for the requirement of its limit, or else of its test, or for none if it has no limit", () => {
    const limits = { "point.count": { min: 1, id: "REQ-2" }, "whole.count": { min: 1 } };
    const { measurements } = judged({ id: "REQ-1", expect: limits, measure: "point_always" }, round(open()));
    expect(measurements.map(({ name, requirement }) => [name, requirement])).toEqual([
      ["point.count", "REQ-2"],
      ["point_always.count", undefined],
      ["whole.count", "REQ-1"],
    ]);
  });

  it.each([
    [true, 1, "pass"],
    [false, 0, "fail"],
  ])("is made once of a step's question, for each board asked: met is %s", (met, value, verdict) => {
    const journal = [open(["a", "b"]), point(), asked("prompt", ["a", "b"], met), pointEnd, point(), pointEnd, testEnd];
    const common = { test: "t", name: "prompt", unit: "", limit: { min: 1, max: 1 }, requirement: "REQ-1" };
    expect(judged({ id: "REQ-1" }, journal).measurements).toEqual(
      ["a", "b"].map((board) => ({ ...common, board, value, verdict, note: "Is it lit?" })),
    );
  });

  it("is announced as its point or its test ends", () => {
    const { announced } = judged(BOTH_SCOPES, round(open()));
    expect(announced.map(valuesOf)).toEqual([{ "point.count": 0 }, { "whole.count": 0 }]);
    expect(judged(ONE_PACKET, round(open())).announced).toHaveLength(1);
  });

  it("is announced as inconclusive if a neighbour that has failed may have spoilt it", () => {
    const tests = { expect: { "point.count": { min: 5 }, "given.drift": { within: "100 ppm" } } };
    const given = { 1: [{ name: "given.drift", value: 0 }], 2: [{ name: "given.drift", value: 150 }] };
    const { announced } = judged(tests, round(open(["a", "b"]), recording(packet(1), packet(2))), { given });
    expect(verdictsOf(announced[0])).toEqual(["inconclusive", "pass", "fail", "fail"]);
  });

  it("is kept although nobody listens for it", () => {
    expect(judged(ONE_PACKET, round(open()), { options: { measured: undefined } }).measurements).toHaveLength(1);
  });
});

describe("a board that the suite switches off", () => {
  const [off, on] = [power("1", false), power("1", true)];

  it.each([
    ["for the whole recording", "inconclusive", [off, recording()], ["b"]],
    ["only for the recording", "inconclusive", [power("2", true), off, recording(), on, power("2", true)], ["b"]],
    ["until the recording has begun", "fail", [off, recording(on)], ["b", "a"]],
    ["after the recording has begun", "fail", [recording(off)], ["a", "b"]],
  ])("%s, and that sends nothing, gets the verdict %s", (_, verdict, entries, powered) => {
    const { result } = judged(ONE_PACKET, round(open(), entries));
    expect(result.tests).toMatchObject([{ verdict, powered }]);
  });

  it("before the first point is excused too", () => {
    expect(verdictsOf(judged(ONE_PACKET, round([open(), off], recording())).measurements)).toEqual(["inconclusive"]);
  });

  it("is excused only in that point, and only its failures", () => {
    const tests = { ...SWEEP, ...ONE_PACKET, measure: "point_always" };
    const { measurements } = judged(tests, round(open(), recording(), pointEnd, point(), off, recording()));
    expect(verdictsOf(measurements)).toEqual(["fail", "info", "inconclusive", "info"]);
    expect(measurements[2].note).toBe("the suite had this board switched off");
  });
});

describe("figures", () => {
  it("show all the boards and then each, for the point and then for the test", () => {
    expect(judged(BOTH_SCOPES, round(open())).figures).toEqual([
      { test: "t", plot: { title: "point of all" } },
      { test: "t", board: "a", plot: { title: "point of 1" } },
      { test: "t", plot: { title: "whole of all" } },
      { test: "t", board: "a", plot: { title: "whole of 1" } },
    ]);
  });

  it("of a sweep show only the whole test", () => {
    const { figures } = judged({ ...SWEEP, ...BOTH_SCOPES }, round(open()));
    expect(titlesOf(figures)).toEqual(["whole of all", "whole of 1"]);
  });
});

describe("the point in hand", () => {
  it("can be seen as it stands", () => {
    const { measurements, figures } = judged(ONE_PACKET, [open(), point(), start, packet(1)]).judge.round.peek();
    expect(measurements).toMatchObject([{ name: "point.count", value: 1, verdict: "pass" }]);
    expect(titlesOf(figures)).toEqual(["point of all", "point of 1"]);
  });

  it("is empty once it has ended, and counts as finished", () => {
    const { round: inHand } = judged(ONE_PACKET, [open(), point(), pointEnd]).judge;
    expect([inHand.peek(), inHand.finishedPoints]).toEqual([{ measurements: [], figures: [] }, 1]);
  });

  const needing = (ofPoint, ofWhole) => ({
    expect: { "point.count": { min: ofPoint }, "whole.count": { min: ofWhole } },
  });
  const AT_MOST_ONE = { expect: { "point.count": { max: 1 } } };

  it.each([
    ["decided when its only limit is met", ONE_PACKET, false, true],
    ["decided when the test's only limit is met", { expect: { "whole.count": { min: 1 } } }, false, true],
    ["decided when its limits and the test's are met", needing(1, 1), false, true],
    ["open while its own limit is unmet", needing(2, 1), false, false],
    ["open while the test's limit is unmet", needing(1, 2), false, false],
    ["decided in a sweep, whatever the test's limit", { ...SWEEP, ...needing(1, 2) }, false, true],
    ["open in a sweep that limits only the test", { ...SWEEP, expect: { "whole.count": { min: 1 } } }, false, false],
    ["open while a count could yet break its max", AT_MOST_ONE, false, false],
    ["decided once that count has been watched for long enough", AT_MOST_ONE, true, true],
  ])("is %s", (_, tests, enough, isDecided) => {
    expect(judged(tests, [open(), point(), start, packet(1)]).judge.isDecided([A], enough)).toBe(isDecided);
  });

  it("is never decided outside a test", () => {
    expect(judged(ONE_PACKET, []).judge.isDecided([A], true)).toBe(false);
  });
});

describe("a search", () => {
  const limits = { "given.x": { max: 10, warn: { max: 4 }, id: "REQ-1" }, "given.y": { min: 0 } };
  const tests = { search: { attenuation: ["0 dB", "20 dB"], while: limits }, measure: "whole", ...ONE_PACKET };
  const level = [open(["a", "b"]), point({ attenuation: 20 }), recording(packet(1), packet(2)), pointEnd];
  const y = { name: "given.y", value: 1 };
  const unsure = (value) => ({ value, n: 10, interval: () => [value - 5, value + 5] });

  it.each([
    ["within the limits", { value: 5 }, "pass", true],
    ["beyond one limit", { value: 11 }, "fail", false],
    ["unsure, but within the limits", unsure(9), "inconclusive", true],
    ["unsure, and beyond one limit", unsure(11), "inconclusive", false],
    ["missing", { value: null }, "inconclusive", false],
  ])("is steered by a value that is %s, which gets no verdict", (_, x, outcome, holds) => {
    const given = { 1: [{ name: "given.x", ...x }, y], 2: [{ name: "given.x", value: 99 }, y] };
    const { judge, measurements } = judged(tests, level, { given });
    const values = { "point.count": 1, "given.x": x.value, "given.y": 1 };
    expect(judge.round.probes.get(20).get("a")).toEqual({ type: "probe", node: "1", outcome, holds, values });
    const unjudged = { limit: undefined, requirement: undefined, n_needed: undefined, marginal: undefined };
    expect(measurements[1]).toMatchObject({
      name: "given.x",
      verdict: "info",
      point: { attenuation: 20 },
      ...unjudged,
    });
  });

  it("is steered neither by what a neighbour heard nor by the test's own limits, whose verdicts stand", () => {
    const given = { 1: [{ name: "given.x", value: 1 }, { name: "given.x", value: 99, receiver: "2" }, y] };
    const { judge, measurements } = judged({ ...tests, expect: { "point.count": { min: 2 } } }, level, { given });
    expect(judge.round.probes.get(20).get("a")).toMatchObject({ outcome: "pass", holds: true });
    expect(measurements[0]).toMatchObject({ name: "point.count", verdict: "fail" });
  });

  it("holds at no level that only a neighbour measured", () => {
    const given = { 1: ["given.x", "given.y"].map((name) => ({ name, value: 1, receiver: "2" })) };
    const { probes } = judged(tests, level, { given }).judge.round;
    expect(probes.get(20).get("a")).toMatchObject({ outcome: "inconclusive", holds: false });
  });

  it("tells the checks of the whole test of each level", () => {
    expect(valuesOf(judged(tests, [level, testEnd]).measurements)["whole.levels"]).toBe(1);
  });
});

describe("a silent board's failure", () => {
  const UNVERIFIED = "the receiver could not be verified: it sent no heartbeat, and heard no other board";
  const astray = (nodes) => `node ${nodes} was heard, and is not in the rig. Is this board's id really 1?`;

  it.each([
    ["nothing was heard", [], [], UNVERIFIED],
    ["the receiver sent a heartbeat", [], [alive], undefined],
    ["the only heartbeat came before the point", [alive], [], UNVERIFIED],
    ["another board was heard under 3 s ago", [], [10, packet(2), 12.9], undefined],
    ["another board was last heard 3 s ago", [], [10, packet(2), 13], UNVERIFIED],
    ["another board was heard only before the point", [packet(2)], [], UNVERIFIED],
    ["a stranger was heard", [], [packet(2), packet(7)], astray("7")],
    ["six strangers were heard", [], [3, 4, 5, 6, 7, 8].map((node) => packet(node)), astray("3, 4, 5, 6, 7")],
    ["a stranger was heard, and so was the board", [], [packet(7), packet(1)], undefined],
  ])("has the right hint when %s", (_, before, during, hint) => {
    const tests = { expect: { "point.count": { min: 5 } } };
    const [{ note: remarks }] = judged(tests, [before, round(open(), recording(during))]).measurements;
    expect(remarks?.split("; ").find((remark) => !remark.startsWith("the board "))).toBe(hint);
  });
});

describe("evidence", () => {
  it("is owed by a board that any receiver listens to, and by no other", () => {
    const header = { receivers: [receiver({ boards: ["a"] }), receiver({ name: "far", boards: [] })] };
    const x = [{ name: "given.x", value: 1 }];
    const journal = round(open(["a", "b"]), recording());
    const { measurements } = judged({ expect: { "given.x": { min: 1 } } }, journal, { header, given: { 1: x, 2: x } });
    expect(verdictsOf(measurements)).toEqual(["inconclusive", "pass"]);
  });

  const second = (fromS, seq) => [
    fromS,
    recording(Array.from({ length: 10 }, (_, index) => [fromS + (index + 1) / 10, packet(1, seq + index)])),
  ];
  const tx = { type: "tx", port: "base", bytes: Buffer.from("id") };

  it.each([
    ["nothing explains it", [], "inconclusive"],
    ["an operator had the board", [note], "pass"],
    ["an attempt to flash it failed", [{ ...note, board: "a" }], "pass"],
    ["an attempt to flash another failed", [{ ...note, board: "b" }], "inconclusive"],
    ["an operator was asked about the board", [asked("prompt")], "pass"],
    ["an operator was asked about another", [asked("prompt", ["b"])], "inconclusive"],
    ["the bench only waited for it", [asked("wait_for")], "inconclusive"],
    ["the board was flashed", [image("a")], "pass"],
    ["another was flashed", [image("b")], "inconclusive"],
    ["bytes went to and fro while an operator had the board", [15, alive, tx, 30, note], "pass"],
    ["it began long before the operator's turn", [15, power("2", true), 30, note], "inconclusive"],
  ])("of a pause between two recordings is judged rightly when %s", (_, between, verdict) => {
    const { measurements } = judged(ONE_PACKET, round(open(), second(1, 0), 30, between, second(30, 10)));
    expect(measurements[0].verdict).toBe(verdict);
  });
});

describe("the attenuator", () => {
  const attenuation = (db, nodes = ["1"]) => ({ type: "attenuation", db, lossDb: 0, cuts: "base", nodes });
  const level = (db, dbm, fromS) => [fromS, attenuation(db), recording(packets(1, 10, dbm), fromS + 0.5)];

  it.each([
    ["at fault if the level does not follow it", [], "error"],
    ["not compared across an operator's handling", [note], "pass"],
    ["not compared across a resumed run", [{ type: "resume" }], "pass"],
  ])("is %s", (_, between, verdict) => {
    const journal = [round(open(), level(0, -50, 0)), between, round(open(), level(20, -50, 1)), done];
    expect(
      judged({ expect: { "point.count": { max: 99 } } }, journal, { header: { boards: [A] } }).result.verdict,
    ).toBe(verdict);
  });

  it.each([
    ["if one of its boards got through 20 dB", [attenuation(20), recording(5, packet(1), 5.9)], 1],
    ["unless none got through in the last second", [attenuation(20), recording(5, packet(1), 6)], 0],
    ["unless the attenuation was slight", [attenuation(5), recording(packet(1))], 0],
    ["unless nothing was recorded", [attenuation(20), packet(1), power("2", true)], 0],
    ["unless a later level follows it", [level(20, -70, 0), level(0, -50, 1)], 0],
  ])("is noted as unverified on a test %s", (_, entries, count) => {
    const { tests } = judged([{}, { name: "other" }], round(open(["a", "b"]), entries)).result;
    const notes = Array(count).fill(expect.stringContaining("the attenuator was not verified"));
    expect(tests.map((test) => test.notes)).toEqual([notes, []]);
  });
});

describe("the master", () => {
  const STAMPS = profileOf("sync", String.raw`^S (?<node>\d+) (?<master>\S+) (?<local>\S+)`);
  const DRIFT = { expect: { "given.drift": { within: "100 ppm" } } };
  /** Stamps from a master that runs 1 % fast. */
  const stamps = (...seconds) => seconds.map((t) => [t, rx(`S 1 ${t * 1.01} ${t * 1.01}\n`)]);
  const rig = (clock) => ({
    header: { receivers: [receiver({ clock }, STAMPS)] },
    given: { 1: [{ name: "given.drift", value: 9000 }] },
  });

  it.each([
    ["at fault when it is 1 % fast and a limit depends on it", DRIFT, undefined, [], true],
    ["not at fault if no limit depends on it", ONE_PACKET, undefined, [], false],
    ["not at fault if that error is declared", DRIFT, { offset: 10_000 }, [], false],
    ["not timed across a resumed run", DRIFT, undefined, [{ type: "resume" }], false],
  ])("is %s", (_, tests, clock, between, isAtFault) => {
    const journal = round(open(), recording(stamps(1, 2, 3, 4, 5, 6), between, stamps(7, 8, 9, 10, 11, 12)));
    const { reason = "" } = judged(tests, [journal, done], rig(clock)).result;
    expect(reason.startsWith("the master's clock runs about")).toBe(isAtFault);
  });

  it.each([
    ["keeps a failed drift recording while its stamps may yet put the blame on it", stamps(1, 2), false],
    ["holds up no failed drift if it gives no stamps", [], true],
  ])("%s", (_, entries, isDecided) => {
    expect(judged(DRIFT, [open(), point(), start, entries], rig()).judge.isDecided([A], false)).toBe(isDecided);
  });
});

describe("a port", () => {
  const drain = (on) => ({ type: "drain", port: "base", on });
  /** The records that a step would see, after the journal's other entries. */
  function watched(entries, text = PROFILE) {
    const { judge } = judged({}, [], { header: { receivers: [receiver({}, text)] } });
    const seen = [];
    judge.watchers.add(({ node, seq }) => seen.push(`${node}: ${seq}`));
    for (const one of entries) judge.accept({ t: 0, ...one });
    return seen;
  }

  it.each([
    ["keeps half a frame across an instrument's entry", { type: "instrument", name: "psu" }, ["1: 12"]],
    ["forgets half a frame when it is opened anew", { type: "reopen", port: "base" }, []],
    ["forgets half a frame when the run is resumed", { type: "resume" }, []],
  ])("%s", (_, between, seen) => {
    expect(watched([rx("P 1 1"), between, rx("2 -50\n")])).toEqual(seen);
  });

  it("that is drained gives only the boards of the rig that have power", () => {
    const entries = [power("2", false), drain(true), packet(1), packet(2), packet(7), drain(false), packet(2, 1)];
    expect(watched(entries)).toEqual(["1: 0", "2: 1"]);
  });

  it("of fixed words starts a new word with each command", () => {
    const words =
      "{ framing: fixed, size: 2, records: [{ kind: packet, fields: { node: { at: 0 }, seq: { at: 1 } } }] }";
    expect(watched([rx("\x09"), { type: "tx", port: "base" }, rx("\x01\x07")], words)).toEqual(["1: 7"]);
  });

  it("of a sniffer gives its frames, with their times of arrival", () => {
    const sniffer = "{ framing: nordic-sniffer, records: [{ kind: packet, fields: { node: source, seq: sequence } }] }";
    const frames = [];
    judged({}, [4, rx("received: 0200070000 power: -50 lqi: 200 time: 1000\n")], {
      header: { receivers: [receiver({}, sniffer)] },
      options: { air: ({ bytes }, t) => frames.push([bytes.toString("hex"), t]) },
    });
    expect(frames).toEqual([["020007", 4]]);
  });
});

describe("a board", () => {
  const IDENTITY = profileOf("identity", String.raw`^ID (?<node>\d+)( sn=(?<serial>\S+))?( fw=(?<firmware>\S+))?`);
  const header = { receivers: [receiver({}, IDENTITY)] };

  it("is described by the rig, by its image and by the latest that it has said of itself", () => {
    const boards = [A, { ...B, serial: "entered", reference: true }];
    const journal = [image("a"), rx("ID 1 fw=1.0\nID 1 sn=S1\nID 1 fw=1.1\nID 2 fw=2.0\nID 2 sn=S2\n")];
    const { result } = judged({}, journal, { header: { ...header, boards, boardTags: { a: { panel: "3" } } } });
    const flashed = { file: "node.hex", sha256: "ab12" };
    expect(result.boards).toEqual([
      { name: "a", id: "1", serial: "S1", firmware: "1.1", image: flashed, tags: { panel: "3" }, verdict: "aborted" },
      { name: "b", id: "2", serial: "entered", firmware: "2.0", reference: true, verdict: "aborted" },
    ]);
  });

  it("keeps its identity for the checks until it is flashed", () => {
    const { bench } = judged({}, [rx("ID 1 sn=S1\nID 1 fw=1.0\nID 2 sn=S2\n"), image("b")], { header }).judge;
    expect([...bench.identities]).toMatchObject([["1", { serial: "S1", firmware: "1.0" }]]);
  });

  it("has the network ID that it joined with", () => {
    const receivers = [receiver({}, profileOf("join", String.raw`^JOIN (?<node>\d+) (?<soft_id>\d+)`))];
    expect([...judged({}, [rx("JOIN 2 5\n")], { header: { receivers } }).judge.bench.joined]).toEqual([["2", 5]]);
  });

  it("has neither an identity nor a network ID from its packets", () => {
    const { bench } = judged({}, [packet(1)]).judge;
    expect([bench.identities.size, bench.joined.size]).toEqual([0, 0]);
  });
});

describe("the result", () => {
  const TWO = [ONE_PACKET, { name: "u", ...ONE_PACKET }];
  const passing = (opening) => round(opening, recording(packet(1)));
  const interrupted = (opening) => [opening, point(), recording(packet(1)), pointEnd, point()];

  it("says how long the run and each test took, and what the instruments and receivers were", () => {
    const header = { virtual: true, boards: [A], instruments: [{ name: "psu" }] };
    const psu = { type: "instrument", name: "psu", identity: "ACME 1" };
    const journal = [{ type: "run" }, psu, 2, round(open(), recording(packet(1)), note, 5), 6, done];
    expect(judged(ONE_PACKET, journal, { header }).result).toMatchObject({
      verdict: "pass",
      virtual: true,
      superseded: undefined,
      tests: [{ verdict: "pass", duration_s: 3, notes: [note.text] }],
      run: { duration_s: 6, instruments: [{ identity: "ACME 1" }], receivers: [{ name: "base", records: 1 }] },
    });
  });

  it.each([
    [[], "aborted", "the journal stops short: the run was killed, or lost power"],
    [[{ type: "end", outcome: "aborted", signal: "SIGINT" }], "aborted", "stopped by SIGINT"],
    [[{ type: "end", outcome: "error", message: "the port vanished" }], "error", "the port vanished"],
  ])("of a run that ends with %j keeps its finished tests and points", (ending, verdict, reason) => {
    const { result } = judged(TWO, [passing(open()), interrupted(open(["a"], { name: "u" })), ending]);
    expect(result).toMatchObject({ verdict, reason, tests: [{ verdict: "pass" }, { verdict, reason }] });
    expect(result.measurements.map(({ test }) => test)).toEqual(["t", "u"]);
  });

  it("does not pass a test that was never closed", () => {
    const { result } = judged(ONE_PACKET, [interrupted(open()), done]);
    expect(result).toMatchObject({ verdict: "inconclusive", tests: [{ verdict: "not run" }] });
  });

  it("replaces an attempt by its retry only once that has finished", () => {
    const [first, retry] = [round(open(), recording()), open(["a"], { attempt: 2 })];
    expect(verdictsOf(judged(ONE_PACKET, [first, interrupted(retry)]).measurements)).toEqual(["fail"]);
    const { measurements, superseded } = judged(ONE_PACKET, [first, passing(retry)]).result;
    expect([verdictsOf(measurements), verdictsOf(superseded)]).toEqual([["pass"], ["fail"]]);
  });

  it("has nothing of a round that judged no board", () => {
    const { result, figures } = judged(BOTH_SCOPES, [open([]), testEnd]);
    expect([result.measurements, figures, verdictsOf(result.tests)]).toEqual([[], [], ["not run"]]);
  });

  it("gives the reason for a skipped test, and the rig's for waiving its requirement", () => {
    const skip = { type: "skip", name: "u", reason: "needs a turntable" };
    const { result } = judged([{}, { name: "u", id: "REQ-1" }], [skip], { header: { waive: { "REQ-1": "by hand" } } });
    expect(result.tests).toMatchObject([{ verdict: "not run" }, { verdict: "skipped", reason: skip.reason }]);
    expect(result.requirements).toMatchObject([{ id: "REQ-1", verdict: "waived", reason: "by hand" }]);
  });

  it("lists only the tests that were chosen", () => {
    expect(judged(TWO, [], { header: { selected: ["u"] } }).result.tests).toMatchObject([{ name: "u" }]);
  });

  it("leaves out a recorded test that has no match in the suite", () => {
    const entries = [recording(packet(1), hold), note, asked("prompt")];
    const journal = [{ type: "skip", name: "t" }, round(open(), entries), note];
    const { judge, result } = judged(ONE_PACKET, journal, { options: { testFor: () => undefined } });
    expect(result).toMatchObject({ measurements: [], tests: [{ verdict: "not run", notes: [] }] });
    expect(judge.finished).toMatchObject([{ name: "t" }]);
  });
});
