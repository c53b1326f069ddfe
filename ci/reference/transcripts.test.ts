/** The driver against what GRBL 1.1h itself answered under an emulator, with no twin in between. */
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { Aborted } from "../../bench/core/errors.ts";
import { Cable, rigWith, work } from "../../bench/testing/drivers.ts";
import { sharedPath } from "../../bench/testing/shared.ts";

const caseOf = (name) => JSON.parse(readFileSync(sharedPath("cases", "drivers", `${name}.json`), "utf8"));

/** Plays a device that greets as recorded, and gives each command the first reply that it got in `transcript`. */
async function play(entry, transcript, angleDeg, { stopsHoming = false } = {}) {
  const replyTo = (command) => {
    if (command === "\x18") return transcript[0].device;
    const at = transcript.findIndex(({ host }) => host === command);
    return at < 0 ? undefined : transcript[at + 1]?.device;
  };
  const rig = rigWith(`driver: ${entry}`);
  const controller = new AbortController();
  const cable = await Cable.to(rig, (send) => {
    send(transcript[0].device);
    return (bytes) => {
      if (stopsHoming && bytes.includes("$H")) controller.abort(new Aborted());
      send(replyTo(bytes.toString()) ?? "");
    };
  });
  return work(rig, ({ bench }) => bench.move({ angleDeg }), cable.environment, controller);
}

const HOMED = "grbl, home: true";
const LOCKED = caseOf("09-grbl-homing-lock");

test.each([
  [HOMED, caseOf("02a-grbl-home-towards-plus").transcript, /work offset/],
  [HOMED, caseOf("02b-grbl-home-towards-minus").transcript, /outside its travel/],
  ["grbl", LOCKED.transcript, /\$22=0/],
  [HOMED, [...LOCKED.transcript, ...LOCKED.stock_build_with_home], /homes Z first/],
])("%s is refused before any move (%#)", async (entry, transcript, problem) => {
  const { error, sent } = await play(entry, transcript, 25);
  expect(error).toMatch(problem);
  expect(sent.join("")).not.toContain("G1");
});

test("a table with a work offset is at 0 deg after homing", async () => {
  const { transcript, good_variant } = caseOf("02b-grbl-home-towards-minus");
  const zeroed = transcript.map((line) =>
    line.device?.[0] === "<" ? { device: good_variant.report_after_homing } : line,
  );
  expect((await play(HOMED, zeroed, 0)).error).toBe("");
});

test("homing is ended by a reset, and by nothing before it", async () => {
  const transcript = [...caseOf("03-grbl-interrupt-while-homing").transcript, ...LOCKED.transcript];
  const { sent, outcome } = await play(HOMED, transcript, 25, { stopsHoming: true });
  expect(sent.slice(sent.indexOf("$H\n"))).toEqual(["$H\n", "\x18"]);
  expect(outcome).toEqual({ outcome: "aborted", signal: "SIGINT" });
});
