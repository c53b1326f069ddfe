/** What real devices do that their manuals hardly say. Each twin here is set up as such a device. */
import { describe, expect, test } from "vitest";
import { builtIn } from "../app/built-in.ts";
import { parseRig } from "../config/rig.ts";
import { sleep } from "../core/clock.ts";
import { Aborted } from "../core/errors.ts";
import { readSource } from "../core/text.ts";
import { withInstruments } from "../run/session.ts";
import { Cable, rigWith, work } from "../testing/drivers.ts";
import { asFile } from "../testing/virtual.ts";
import type { Device } from "../virtual/device.ts";
import { grblWith } from "../virtual/twins/grbl.ts";
import { gs232 } from "../virtual/twins/gs232.ts";
import { twins } from "../virtual/twins/index.ts";
import { rotctldWithout } from "../virtual/twins/rotctld.ts";

/** One instrument, and the world behind it. `twin` takes the place of the usual one. */
async function benchOf(entry, { twin = undefined, supply = undefined, atDeg = 0 } = {}) {
  const rig = rigWith(`driver: ${entry}`, supply);
  let device: Device;
  const cable = await Cable.to(rig, twin && ((send) => device(send)));
  const { world, clock } = cable.simulation;
  world.table.moveTo({ angleDeg: atDeg, tiltDeg: 0 });
  clock.advanceTo(20);
  device = twin?.create(world, rig.instruments[0]);
  const run = (act) => work(rig, act, cable.environment);
  /** As `bsnbench safe` does it. */
  const makeSafe = async () => {
    const heard: string[] = [];
    const log = Object.assign((entry) => heard.push(entry.bytes?.toString() ?? ""), { now: () => clock.now() });
    const outcome = await withInstruments(rig, {
      environment: cable.environment,
      log,
      controller: new AbortController(),
    });
    return { outcome, traffic: heard.join("") };
  };
  return { rig, run, makeSafe, world, clock, device, angle: () => world.table.position().angleDeg };
}

const turn =
  (...angles) =>
  async ({ bench }) => {
    for (const angleDeg of angles) await bench.move({ angleDeg });
  };
const switchOn = ({ bench }) => bench.power(bench.rig.boards, true);

describe("GRBL", () => {
  const HOMED = "grbl, home: true";

  test("a table that is set up rightly reaches both ends of its travel", async () => {
    const { run, angle } = await benchOf(`${HOMED}, travel: { angle: { min: -90 deg, max: 200 deg } }`, { atDeg: 40 });
    expect((await run(turn(200, -90, 35))).error).toBe("");
    expect(angle()).toBe(35);
  });

  test.each([
    ["at the high end", { homesLow: false, isZeroed: false }, /work offset/],
    ["at the high end, and zeroed there", { homesLow: false }, /beyond its home switch.*\$23=1/],
    ["at the low end, with no work offset", { isZeroed: false, lengthDeg: 90 }, /is at -88 deg after homing.*G10 L20/],
    ["of an axis that is too short", { lengthDeg: 30 }, /the end of the axis/],
  ])("a home switch %s is a rig error before any move", async (_, setup, problem) => {
    const { run, angle } = await benchOf(HOMED, { twin: grblWith(setup), atDeg: -20 });
    expect((await run(turn(40))).error).toMatch(problem);
    expect(angle()).toBe(0);
  });

  test.each([
    ["grbl", { canHome: true }, /set \$22=0/],
    [HOMED, { isStock: true }, /ALARM:9.*homes Z first/],
  ])("%s on a locked controller is told the remedy", async (entry, setup, problem) => {
    const { run } = await benchOf(entry, { twin: grblWith(setup) });
    expect((await run(turn(10))).error).toMatch(problem);
  });

  test("a move that a killed run left is braked, and keeps its position", async () => {
    const { makeSafe, device, clock, angle } = await benchOf("grbl", { twin: grblWith({ restartsOnOpen: false }) });
    device(() => {})(Buffer.from("G1 X300 F600\n"));
    clock.advanceTo(clock.now() + 3);
    const { outcome, traffic } = await makeSafe();
    clock.advanceTo(100);
    expect(outcome).toEqual({ outcome: "done" });
    expect(angle()).toSatisfy((degrees) => degrees > 30 && degrees < 33);
    expect(traffic).not.toContain("ALARM");
  });

  test("homing that a killed run left is ended", async () => {
    const twin = grblWith({ restartsOnOpen: false });
    const { makeSafe, device, world, angle } = await benchOf(HOMED, { twin, atDeg: 100 });
    device(() => {})(Buffer.from("$H\n"));
    expect((await makeSafe()).outcome).toEqual({ outcome: "done" });
    expect([world.table.isMoving(), angle() > 80]).toEqual([false, true]);
  });
});

test.each(["grbl", "movemaster"])("making a %s safe does not home it", async (driver) => {
  const { makeSafe, clock, angle } = await benchOf(`${driver}, home: true`, { atDeg: 75 });
  expect((await makeSafe()).outcome).toEqual({ outcome: "done" });
  clock.advanceTo(100);
  expect(angle()).toBe(75);
});

describe("GS-232", () => {
  test("a full turn that reads as 0 is waited for, there and back", async () => {
    const { run, angle } = await benchOf("gs232b");
    const seen: number[] = [];
    const { error } = await run(async (session) => {
      for (const to of [360, 0]) await turn(to)(session).then(() => seen.push(angle()));
    });
    expect([error, seen]).toEqual(["", [360, 0]]);
  });

  test.each([
    [1, "", /^$/],
    [1, ", tolerance: 0.5 deg", /stopped at 44 deg.*"tolerance"/],
    [3, "", /stopped at 42 deg.*"tolerance"/],
  ])("a rotator that stops %d deg short%s", async (shortDeg, keys, problem) => {
    const { run } = await benchOf(`gs232a${keys}`, { twin: gs232("A", shortDeg) });
    expect((await run(turn(45))).error).toMatch(problem);
  });
});

test.each([
  ["S", /cannot stop/],
  ["p", /cannot report its position/],
] as const)("a Hamlib model that lacks %s is named for it", async (command, problem) => {
  const { run } = await benchOf("rotctld", { twin: rotctldWithout(command) });
  expect((await run(turn(10))).error).toMatch(problem);
});

test.each([
  ["dp800, max_voltage: 9 V", "channel: 3, voltage: 3 V"],
  ["modbus, address: 255", "channel: 6"],
  ["korad, terminator: lf", "voltage: 3 V, current_limit: 50 mA"],
  ["numato", "channel: 2, invert: true"],
  ["lcus", "invert: true"],
])("%s with %s switches its board on, and leaves it off", async (entry, supply) => {
  const { run, world, clock } = await benchOf(entry, { supply });
  const seen: boolean[] = [];
  const look = () => sleep(clock, 0.1).then(() => seen.push(world.boards[0].powered));
  const { error } = await run((session) =>
    look()
      .then(() => switchOn(session))
      .then(look),
  );
  await look();
  expect([error, seen]).toEqual(["", [false, true, false]]);
});

test("a Korad that needs line ends is told from one that is off", async () => {
  const withLines = rigWith("driver: korad, terminator: lf").instruments[0];
  const twin = { create: (world) => twins.korad.create(world, withLines) };
  const { run } = await benchOf("korad", { twin, supply: "voltage: 3 V" });
  expect((await run(switchOn)).error).toMatch(/"terminator: lf"/);
});

describe("any instrument", () => {
  const ATTENUATOR = 'templated, set: "A {db}", get: "A?", max: 70 dB';
  const attenuate = ({ bench }) => bench.attenuate(bench.rig.instruments[0].paths[0], 15);
  /** The usual twin, behind `spoil`, which gets the world and the host's and the twin's ends of the line. */
  const spoilt = (spoil) => ({
    create: (world, config) => spoil(world, twins.templated.create(world, config)),
  });
  const deafFor = (deafS) =>
    spoilt(({ clock }, device) => (send) => {
      const [receive, upAtS] = [device(send), clock.now() + deafS];
      return (bytes) => clock.now() > upAtS && receive(bytes);
    });

  test.each([
    [1.9, "", /^$/],
    [7, ", startup: 8 s", /^$/],
    [7, "", /gave no reply/],
  ])("that is deaf for %d s%s", async (deafS, keys, problem) => {
    const { run } = await benchOf(ATTENUATOR + keys, { twin: deafFor(deafS) });
    expect((await run(attenuate)).error).toMatch(problem);
  });

  test.each([2.2, 3.5])("whose reply comes after %d s is still read rightly afterwards", async (lateS) => {
    const twin = spoilt(({ clock }, device) => (send) => {
      let freeAtS = 0;
      return device((reply) => {
        freeAtS = Math.max(freeAtS, clock.now()) + (String(reply).startsWith("15") ? lateS : 0.01);
        clock.after(freeAtS - clock.now(), () => send(reply));
      });
    });
    const { outcome } = await (await benchOf(ATTENUATOR, { twin })).run(attenuate);
    expect(outcome).toEqual({ outcome: "error", message: expect.stringContaining('no reply to "A?"') });
  });

  test.each([
    ["", /gave no reply/],
    [", pace: 3 ms", /^$/],
  ])("that keeps one character in 2 ms%s", async (keys, problem) => {
    const twin = spoilt(({ clock }, device) => (send) => {
      const receive = device(send);
      let readyAtS = 0;
      return (bytes) => {
        if (clock.now() >= readyAtS) receive(bytes.subarray(0, 1));
        readyAtS = clock.now() + 0.002;
      };
    });
    expect((await (await benchOf(ATTENUATOR + keys, { twin })).run(attenuate)).error).toMatch(problem);
  });

  test("that says it has stopped, and turns on, is named", async () => {
    const twin = {
      create: (world, config) => (send) => {
        const receive = twins.gs232a.create(world, config)(send);
        return (bytes) => bytes.includes("S") || receive(bytes);
      },
    };
    const { outcome } = await (await benchOf("gs232a", { twin })).run(({ bench, wiring }) => {
      wiring.clock.after(1, () => wiring.fail(new Aborted()));
      return bench.move({ angleDeg: 300 });
    });
    expect(outcome).toHaveProperty("unsafe", expect.stringMatching(/device.* is still moving/));
  });
});

test("power goes off while a slower instrument is still silent", async () => {
  const text = `instruments: { device: { driver: gs232a, startup: 20 s }, relays: { driver: numato } }
receivers: { base: { profile: console } }
boards: { dut: { id: 7, power: { instrument: relays } } }
virtual: { network: console }\n`;
  const rig = parseRig(readSource(asFile(text, "two.rig.yaml")), builtIn, () => undefined);
  const cable = await Cable.to(rig, () => () => {});
  const { error, entries } = await work(rig, async () => {}, cable.environment);
  expect(error).toMatch(/^device .*gave no reply/);
  expect(entries.find(({ type }) => type === "power")).toMatchObject({
    on: false,
    t: expect.toSatisfy((t) => t < 0.5),
  });
});

test("a plugin's driver that homes as it connects is homed by a run, and not by making it safe", async () => {
  const { rig, run, makeSafe } = await benchOf("grbl, home: true");
  const homings: boolean[] = [];
  const turntable = {
    resolutionDeg: 1,
    read: async () => ({ angleDeg: 0, tiltDeg: 0 }),
    async move() {},
    async stop() {},
  };
  const connect = async (_, { home }) => {
    homings.push(home);
    return { turntable };
  };
  Object.assign(rig.instruments[0], { driver: { ...rig.instruments[0].driver, connect } });
  expect([(await makeSafe()).outcome, homings.splice(0)]).toEqual([{ outcome: "done" }, [false]]);
  expect([(await run(turn(0))).error, homings]).toEqual(["", [false, true]]);
});
