import { expect, it } from "vitest";
import { Feed } from "../../testing/feed.ts";
import { clock } from "./drift.ts";

const layouts = { packet: { wrap: { seq: 256, time: 100 }, step: { time: 1e-4 } } };

it.each([300, -46_000, 0])("finds %i ppm from packet numbers, through losses, wraps and a second receiver", (ppm) => {
  const feed = new Feed(clock, { settings: { period: "40 ms" }, layouts }).start();
  for (let number = 0; number < 1000; number++) {
    const sentS = (number * 0.04) / (1 + ppm / 1e6);
    if (number % 7 === 3) continue;
    feed.at(sentS).record("packet", { seq: number % 256, time: (Math.floor((90 + sentS) * 1e4) / 1e4) % 100 });
    feed.record("packet", { seq: number % 256, time: sentS / 2, receiver: "other" });
  }
  expect(feed.all("clock.drift")).toHaveLength(1);
  expect(Math.abs(Number(feed.get("clock.drift")?.value) - ppm)).toBeLessThan(2.5);
});
