/** The real uhubctl: with no hub, and with a simulated one in place of libusb. */
import { expect, test } from "vitest";
import { Cable, rigWith, work } from "../../bench/testing/drivers.ts";
import { OVER_CURRENT, POWER, STUCK, simulatedHub, UHUBCTL } from "./chips/hub.ts";

async function switchOn(entry: string, channel: number, look = () => {}) {
  const rig = rigWith(entry, `channel: ${channel}`);
  return work(rig, ({ bench }) => bench.power(rig.boards, true).then(look), (await Cable.to(rig)).environment);
}

test("with no hub, the error quotes uhubctl, and the bench is not called safe", async () => {
  const { error, outcome } = await switchOn(`driver: uhubctl, hub: 250-1, program: [${UHUBCTL}]`, 2);
  expect(error).toMatch(/^device: .*status 1.*No compatible devices detected/);
  expect(outcome).toHaveProperty("unsafe", expect.stringContaining("device"));
});

test.each([
  ["", POWER],
  [", repeat: 2", POWER],
  ["", OVER_CURRENT],
])("only the board's port is switched%s, from the status %d", async (keys, status) => {
  const hub = simulatedHub();
  hub.set(POWER, status, 0, POWER);
  const seen: boolean[][] = [];
  const look = () => void seen.push([1, 2, 3, 4].map(hub.isOn));
  const { error, entries } = await switchOn(hub.entry + keys, 2, look);
  look();
  expect(error).toBe("");
  expect(seen).toEqual([
    [true, true, false, true],
    [true, false, false, true],
  ]);
  expect(entries).toContainEqual(expect.objectContaining({ identity: expect.stringMatching(/^1234:5678, USB 2/) }));
});

test.each([
  [STUCK, 1, "device channel 1 was set to on and reads back off"],
  [STUCK | POWER | OVER_CURRENT, 1, "device channel 1 was set to off and reads back on"],
  [0, 5, "uhubctl shows no state for port 5 of hub 250-1"],
])("the status %d, or no port %d, is a rig error", async (status, channel, problem) => {
  const hub = simulatedHub();
  hub.set(status);
  expect((await switchOn(hub.entry, channel)).error).toMatch(problem);
});
