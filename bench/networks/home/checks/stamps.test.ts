import { expect, it } from "vitest";
import { Feed } from "../../../testing/feed.ts";
import { marks } from "./marks.ts";
import { intervals } from "./rr.ts";

it.each([0.002, -0.04, 1.5])("finds stamps that are %f s from the gateway's marks", (errorS) => {
  const feed = new Feed(marks).at(-10).stimulate("pulse", "40 bpm").at(0).start();
  for (let atS = 1; atS < 30; atS += 1.5) {
    feed.at(atS + 0.01).record("mark", { time: 700 + atS });
    feed.at(atS + 0.6).record("beat", { time: 700 + atS + errorS, rr: 1.5 });
  }
  expect(feed.stop().get("marks.error")).toMatchObject({ value: expect.closeTo(Math.abs(errorS)), doubt: undefined });
});

const rrError = (times: number[], rrs: number[]) =>
  new Feed(intervals)
    .at(0)
    .start()
    .hear(
      "beat",
      times.map((time, index) => ({ time, rr: rrs[index] as number })),
    )
    .get("rr.error");

it("finds an RR interval that is the mean of two, and takes a lost beat for none", () => {
  expect(rrError([1, 2, 3, 3.5, 4], [1, 1, 1, 0.75, 0.5])?.value).toBe(0.25);
  expect(rrError([1, 2, 3, 3.5, 4.5], [1, 1, 1, 0.5, 0.5])).toMatchObject({ value: 0, doubt: undefined });
});

it("cannot pass RR intervals at a steady rate", () => {
  expect(rrError([1, 2, 3, 4], [1, 1, 1, 1])?.doubt).toMatch(/never changed/);
});
