/** Profiles on files that others wrote. */

import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { median } from "simple-statistics";
import { expect, test } from "vitest";
import { locate } from "../../bench/core/shipped.ts";
import { readSource } from "../../bench/core/text.ts";
import { sharedPath } from "../../bench/testing/shared.ts";
import { parseProfile } from "../../bench/wire/profile.ts";
import { decode } from "../../bench/wire/testing.ts";

test("the TSCH log is read through its profile alone", () => {
  const log = gunzipSync(readFileSync(sharedPath("data/link_tsch/tdma_4-1-high_load.log.gz")));
  const { records, corrupt, unmatched } = decode(parseProfile(readSource(locate("profile", "tsch"))), log);
  expect([records.length, corrupt, unmatched]).toEqual([6481, 0, 0]);
  // The first line has the first ASN 66, 172, 2, 0, 0.
  expect(records[0]).toEqual({
    kind: "packet",
    node: "2",
    seq: 162,
    rssi: -78,
    time: expect.closeTo(175_170 * 0.015, 9),
  });

  // Expected, received, duplicates and median RSSI of the sources that never restart, as computed with numpy.
  const reference = {
    5: [1187, 918, 114, -82],
    6: [1182, 820, 131, -65],
    8: [1179, 695, 350, -61],
    10: [1403, 704, 81, -85],
  };
  for (const [node, figures] of Object.entries(reference)) {
    const copies = records.filter((record) => record.node === node);
    const firsts = new Map(copies.toReversed().map(({ seq, rssi }) => [seq as number, rssi as number]));
    const span = Math.max(...firsts.keys()) - Math.min(...firsts.keys()) + 1;
    expect([span, firsts.size, copies.length - firsts.size, median([...firsts.values()])]).toEqual(figures);
  }
});

test("the example console profile", () => {
  const profile = parseProfile(readSource(sharedPath("examples/console.profile.yaml")));
  const lines = [
    "boot v1",
    "JOIN node=7 slot=2",
    "RX node=7 seq=9 rssi=-61",
    "SYNC node=7 master=100000 local=200000 net=400000",
    "ACC node=7 x=0 y=500 z=-1000 class=1",
  ];
  expect(decode(profile, lines.join("\r\n"))).toMatchObject({
    unmatched: 1,
    records: [
      { kind: "join", node: "7", soft_id: 2 },
      { kind: "packet", seq: 9, rssi: -61 },
      { kind: "sync", master: 1, local: 2, adjusted: 4 },
      { kind: "accel", x: 0, y: 0.5, z: -1, class: "walking" },
    ],
  });
});
