import { expect, it } from "vitest";
import { BenchState } from "./bench-state.ts";
import { enumeration } from "./enumeration.ts";

/** Power goes on at 0 s. The join reaches the host at 1.6 s, together with some of the board's 50 Hz packets. */
function joinWith(packets) {
  const bench = new BenchState();
  bench.apply({ t: 0, type: "power", from: 0, on: false, node: "1", delayS: 0 });
  const check = enumeration.start({ live: true, latencyS: 0.1, layouts: [], boards: [], bench, settings: {} });
  check.event({ t: 0, type: "power", from: 0, on: true, node: "1", delayS: 0.03 });
  check.record({ layout: { kind: "join" }, node: "1" }, 1.6);
  for (let seq = 0; seq < packets; seq++) check.record({ layout: { kind: "packet", rateHz: 50 }, node: "1", seq }, 1.6);
  return check.measure("1")[0].interval();
}

it("a join's interval reaches back by the relay's delay and the latency", () => {
  expect(joinWith(2)).toEqual([expect.closeTo(1.47, 9), 1.6]);
});

it("a join that came with a backlog may be as old as that backlog", () => {
  expect(joinWith(65)).toEqual([expect.closeTo(0.27, 9), 1.6]);
});

it.each([
  ["throughout", () => true, /while it was switched off/],
  ["only as its supply runs down, and afterwards", (t) => t < 0.25 || t > 1, /^no join/],
  ["late from before the cut, and never again", (t) => t < 1.3, /^no join/],
])("a board that does not join, and is heard %s, is told why", (_, isHeard, note) => {
  const bench = new BenchState();
  const check = enumeration.start({ live: true, latencyS: 0.1, layouts: [], boards: [], bench, settings: {} });
  for (let tenth = 0; tenth < 30; tenth++) {
    const t = tenth / 10;
    if (t === 0 || t === 1)
      for (const to of [check.event, (event) => bench.apply(event)])
        to({ t, type: "power", from: t, on: t > 0, node: "1", delayS: 0 });
    if (isHeard(t)) check.record({ layout: { kind: "packet" }, node: "1", seq: tenth }, t);
  }
  expect(check.measure("1")[0].note).toMatch(note);
});
