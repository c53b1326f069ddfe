/** The network that the tests of this folder feed to a check. */
import type { BoardInfo } from "../../../checks/check.ts";
import type { FeedOptions } from "../../../testing/feed.ts";

export const BOARDS: readonly BoardInfo[] = ["front", "back", "left", "right"].map((name, index) => ({
  name,
  node: String(index + 1),
  location: name,
}));

const counted = { wrap: { seq: 65_536 } };

export const WORN: FeedOptions = { boards: BOARDS, layouts: { turn: counted, relay: counted, accel: { rateHz: 25 } } };
