import { describe, expect, it } from "vitest";
import { lapseIn } from "./lapses.ts";

const spans = (...ends) => ends.map(([fromS, toS], index) => ({ index, fromS, toS }));
/** A gap of lost packets, which the counter moved through. */
const loss = (fromS, lengthS, more) => ({ fromS, toS: fromS + lengthS, missingS: lengthS, uncountedS: 0, ...more });
const pause = (fromS, lengthS) => loss(fromS, lengthS, { uncountedS: lengthS });
/** The bench explains each silence until the board has had its time to come back from an act undone at `undoneS`. */
const undoneAt =
  (undoneS) =>
  ({ toS }, _, returnS) =>
    Math.min(toS, undoneS + returnS);

/** The lapse of a stream that is whole through a recording from 100 s to 500 s, but for what is given. */
function lapse({ rateHz = 16, usualGapS = 0, heard = 1e6, numbered = 1e6, ...given } = {}, inquiry = {}) {
  const beatS = rateHz ? 1 / rateHz : usualGapS;
  const whole = {
    firstS: 0,
    lastS: 500,
    gaps: [],
    skippedS: 0,
    heardIn: [heard],
    numberedIn: [numbered],
    upkeepIn: [],
  };
  const found = lapseIn(
    { rateHz, usualGapS, beatS, ...whole, ...given },
    {
      kind: "packet",
      recordings: spans([100, 500]),
      latencyS: 0,
      isSource: true,
      explainedUntil: ({ fromS }) => fromS,
      ...inquiry,
    },
  );
  return found && { atS: found.atS, isLasting: found.isLasting, text: found.say((t) => `t=${t}`) };
}

/** Expects no lapse at a threshold, and one with these words just beyond it. */
function expectEdge(edge, words, lapseAt) {
  expect(lapseAt(edge)).toBeUndefined();
  expect(lapseAt(edge + 1 / 64)?.text).toContain(words);
}

describe("the longest silence that is allowed", () => {
  it.each([
    [{ rateHz: 16 }, 2, 1],
    [{ rateHz: 1 }, 20, 3],
    [{ rateHz: 0, usualGapS: 2 }, 40, 16],
  ])("with %j is a loss of %i s, or a pause of %i s", (stream, lossS, pauseS) => {
    expectEdge(lossS, "was silent", (s) => lapse({ ...stream, gaps: [loss(200, s)] }));
    expectEdge(lossS, "was not heard", (s) => lapse({ ...stream, firstS: s }, { recordings: spans([0, 500]) }));
    expectEdge(pauseS, "paused", (s) => lapse({ ...stream, gaps: [pause(200, s)] }));
  });

  it.each([
    ["1 s", {}, {}, 1],
    ["1 s beyond the latency", {}, { latencyS: 0.5 }, 1.5],
    ["8 periods", { rateHz: 1 }, {}, 8],
    ["20 s for a slow stream", { rateHz: 0.25 }, {}, 20],
    ["3 periods for a very slow one", { rateHz: 0.125 }, {}, 24],
    ["8 periods however slow, in a log", { rateHz: 0.25 }, { mayStartLate: true }, 32],
    ["8 usual gaps with no rate", { rateHz: 0, usualGapS: 4 }, {}, 32],
    ["one and a half times the gap between bursts", { usualGapS: 4 }, {}, 6],
  ])("at the end is %s", (_, stream, inquiry, allowedS) => {
    expectEdge(allowedS, "stopped reporting", (s) => lapse({ ...stream, lastS: 500 - s }, inquiry));
  });

  it("is any, with no rhythm, or where loss is counted, or at the start of a log", () => {
    expect(lapse({ rateHz: 0, lastS: 200 })).toBeUndefined();
    expect(lapse({ gaps: [loss(200, 99)] }, { silence: "counted" })).toBeUndefined();
    expect(lapse({ firstS: 200 }, { mayStartLate: true })).toBeUndefined();
  });

  it("counts only what late records did not fill", () => {
    expect(lapse({ gaps: [loss(200, 9, { missingS: 1, uncountedS: 9 })] })).toBeUndefined();
    expect(lapse({ gaps: [loss(200, 9, { uncountedS: 1 })] }).text).toContain("was silent for 9.0 s");
  });
});

describe("a lapse", () => {
  it.each([
    [{ firstS: 150 }, 0, "was not heard until t=150", ""],
    [{ gaps: [pause(200, 4)] }, 200, "paused for 4.0 s at t=200, and went on with no gap in its packet counter", ""],
    [{ gaps: [loss(200, 99.5)] }, 200, "was silent for 99.5 s at t=200", ", with a gap in its sync records"],
    [{ lastS: 400 }, 400, "stopped reporting at t=400: the last 100 s are empty", " of sync records"],
  ])("says what happened and when, and names any records but packets: %j", (stream, atS, text, more) => {
    expect(lapse(stream)).toMatchObject({ atS, text });
    expect(lapse(stream, { kind: "sync" }).text).toBe(text + more);
  });

  it("is lasting once more time has passed since it than it took", () => {
    const streams = [{ gaps: [loss(479, 10)] }, { gaps: [loss(480, 10)] }, { firstS: 150 }, { lastS: 400 }];
    expect(streams.map((stream) => lapse(stream).isLasting)).toEqual([true, false, true, false]);
  });

  it("has over 1 s in the recordings, or over half of a short one", () => {
    expectEdge(1, "was silent", (s) => lapse({ gaps: [loss(50, 9), loss(90, 10 + s)] }));
    expectEdge(1, "was silent", (s) => lapse({ gaps: [loss(500 - s, 10)] }));
    expectEdge(0.5, "was silent", (s) => lapse({ gaps: [loss(90, 10 + s)] }, { recordings: spans([100, 101]) }));
    expect(lapse({ lastS: 50 }, { recordings: [] })).toBeUndefined();
  });

  it("may be a pause between recordings, but no loss there", () => {
    const recordings = spans([100, 200], [250, 300], [400, 500]);
    expectEdge(1, "paused", (s) => lapse({ gaps: [pause(90, 10 + s)] }, { recordings }));
    expect(lapse({ gaps: [pause(350, 9)] }, { recordings }).text).toContain("paused");
    expect(lapse({ gaps: [pause(50, 9), loss(350, 9), pause(550, 9)] }, { recordings })).toBeUndefined();
  });
});

describe("a silence that the bench explains", () => {
  const explainedUntil = undoneAt(220);

  it("leaves a board 10 s to come back, or 3 s if it never does, and then what any gap is allowed", () => {
    expectEdge(32, "was silent", (s) => lapse({ gaps: [loss(200, s)] }, { explainedUntil }));
    expectEdge(4, "stopped", (s) => lapse({ lastS: 400 }, { explainedUntil: undoneAt(500 - s) }));
  });

  it("has no end if the measurement awaits the board", () => {
    expect(lapse({ gaps: [loss(200, 200)] }, { explainedUntil, silence: "awaited" })).toBeUndefined();
  });

  it.each([
    [16, 1],
    [0.5, 6],
  ])("at %d Hz may begin %i s before the act", (rateHz, slackS) => {
    const actAfter = (s) => (silence, slack) => (s <= slack ? silence.toS : silence.fromS);
    expectEdge(slackS, "was silent", (s) => lapse({ rateHz, gaps: [loss(200, 99)] }, { explainedUntil: actAfter(s) }));
  });

  it("may take the last three quarters of the records that a measurement is made from", () => {
    const explained = { explainedUntil: ({ toS }) => toS };
    expectEdge(300, "stopped", (s) => lapse({ lastS: 500 - s }, explained));
    expect(lapse({ lastS: 101 }, { ...explained, isSource: false })).toBeUndefined();
    expect(lapse({ lastS: 101 }, { ...explained, silence: "awaited" })).toBeUndefined();
    expect(lapse({ gaps: [loss(101, 398)] }, explained)).toBeUndefined();
    expect(lapse({ firstS: 499 }, explained)).toBeUndefined();
  });

  // Of 400 s, the bench explains 20 s and the time to come back.
  it.each([
    [true, 377],
    [false, 370],
  ])("makes fewer records due: when isSource is %s, %i s of them", (isSource, owedS) => {
    const { text } = lapse({ gaps: [loss(200, 30)], heard: 0 }, { explainedUntil, isSource });
    expect(text).toContain(`of the ${16 * owedS} that`);
  });
});

describe("a stream's rate", () => {
  it.each([
    ["a quarter", 16, 400, 4800],
    ["3 s", 16, 8, 80],
    ["8 periods", 0.5, 40, 12],
  ])("may be short by %s", (_, rateHz, seconds, fewest) => {
    const text = (counts, silence) =>
      lapse({ rateHz, ...counts }, { recordings: spans([100, 100 + seconds]), silence })?.text;
    const [short, due] = [fewest - 1, `of the ${rateHz * seconds} that its rate of ${rateHz} Hz makes due`];
    expect(text({ heard: fewest, numbered: fewest })).toBeUndefined();
    expect(text({ heard: short })).toBe(`ran well under its rate: ${short} packet records came, ${due}`);
    expect(text({ numbered: short }, "counted")).toBe(`ran well under its rate: it numbered ${short} packets, ${due}`);
    expect([text({ heard: 0 }, "counted"), text({ numbered: 0 }, "awaited")]).toEqual([undefined, undefined]);
  });

  it("is judged over all the recordings, less the time that a log skipped", () => {
    const recordings = spans([100, 200], [250, 300], [400, 500]);
    expect(lapse({ rateHz: 1 / 3, heardIn: [4, 5], skippedS: 40 }, { recordings })).toEqual({
      atS: Number.NaN,
      isLasting: false,
      text: "ran well under its rate: 9 packet records came, of the 70 that its rate of 0.3333 Hz makes due",
    });
  });

  const faltering = (rateHz, seconds, shortS, canHoldRate = true) =>
    lapse({ rateHz, upkeepIn: [{ seconds, shortS, canHoldRate }] });

  it.each([
    ["a tenth of the time", 16, 40, 4],
    ["1 s", 16, 5, 1],
    ["8 periods", 2, 20, 4],
  ])("once shown, may falter for %s", (_, rateHz, seconds, allowedS) => {
    const words = `kept stalling or slowing: its packet counter lost ${allowedS}.0 s in ${seconds}.0 s`;
    expectEdge(allowedS, words, (s) => faltering(rateHz, seconds, s));
    expect(faltering(rateHz, seconds, 2 * allowedS, false)).toBeUndefined();
  });

  it("is beyond mending once it has faltered for over 10 s", () => {
    expect([10, 10.1].map((shortS) => faltering(16, 40, shortS).isLasting)).toEqual([false, true]);
  });
});
