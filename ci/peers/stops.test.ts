/**
 * The contract of a stopped run, for every driver: whatever the stage, the device ends stopped and off, or a warning
 * names it. Each device is found as a killed run might leave it, and is judged by its own state, not the driver's word.
 */
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { Aborted } from "../../bench/core/errors.ts";
import { drivers } from "../../bench/instruments/drivers/index.ts";
import type { Bench } from "../../bench/run/rig/bench.ts";
import { withInstruments } from "../../bench/run/session.ts";
import { Cable, rigWith } from "../../bench/testing/drivers.ts";
import { scratch } from "../../bench/testing/virtual.ts";
import { POWER, simulatedHub } from "./chips/hub.ts";

/** How many moments of each stage the run is stopped at. Each is tried at once, and again a little later. */
const MOMENTS = 5;
const LATER_S = 0.3;

interface Case {
  readonly keys?: string;
  readonly supply?: string;
  /** The stages in which it cannot be stopped, so that the run must warn. */
  readonly warns?: readonly string[];
  /** For a device with no twin: its entry, how to leave it on, and whether it is on. */
  outside?(): { entry: string; leaveOn(): void; isOn(): boolean; ask?(message: string): Promise<string> };
}

const SUPPLY = { supply: "voltage: 3.3 V" };
const CASES: Record<string, Case> = {
  lcus: SUPPLY,
  numato: SUPPLY,
  modbus: SUPPLY,
  dp800: SUPPLY,
  korad: SUPPLY,
  jfw: { keys: "max: 127 dB" },
  templated: { keys: 'set: "ATT {db}", get: "ATT?", max: 120 dB' },
  fixture: { keys: "stimuli: { shaker: still }" },
  grbl: { keys: "home: true" },
  movemaster: { keys: "home: true", warns: ["homing", "moving"] },
  uhubctl: {
    ...SUPPLY,
    outside() {
      const hub = simulatedHub();
      return { entry: hub.entry, leaveOn: () => hub.set(POWER), isOn: () => hub.isOn(1) };
    },
  },
  command: {
    ...SUPPLY,
    outside() {
      const state = join(scratch(), "state");
      const writes = (word: string): string => `[sh, -c, "echo ${word} > ${state}"]`;
      const power = `{ on: ${writes("on")}, off: ${writes("off")}, read: [cat, ${state}] }`;
      const entry = `driver: command, timeout: 100 s, identify: [echo, box], power: ${power}`;
      return {
        entry,
        leaveOn: () => writeFileSync(state, "on\n"),
        isOn: () => readFileSync(state, "utf8") !== "off\n",
      };
    },
  },
  manual: {
    ...SUPPLY,
    outside() {
      let isOn = true;
      const ask = async (message: string): Promise<string> => {
        isOn = !message.endsWith(" off");
        return "";
      };
      return { entry: "driver: manual, provides: power", leaveOn: () => ask("switch on"), isOn: () => isOn, ask };
    },
  },
};

/** A driver that only measures has no safe state. */
const ONLY_MEASURES = ["scpi"];

function act(bench: Bench): Promise<void> {
  const { boards, instruments } = bench.rig;
  const { offers, paths } = instruments[0];
  if (offers.includes("turntable")) return bench.move({ angleDeg: 180 });
  if (offers.includes("power")) return bench.power(boards, true);
  return paths[0] ? bench.attenuate(paths[0], 0) : bench.stimulate("shaker", "fast", boards);
}

test.each(Object.keys(drivers).filter((name) => !ONLY_MEASURES.includes(name)))("%s", async (driver) => {
  const { keys = "", supply, warns = [], outside } = CASES[driver] ?? {};
  const device = outside?.();
  const rig = rigWith(device?.entry ?? `driver: ${driver}, ${keys}`, supply);
  const { offers, settings, paths } = rig.instruments[0];
  const working = offers.includes("turntable") ? "moving" : "setting";

  /** Stops the run `afterS` after its journal's entry number `at`. The start is entry 0. */
  const stopAt = async (at: number, afterS: number) => {
    const { simulation, environment } = await Cable.to(rig);
    const { clock, world } = simulation;
    const state = { db: 0, shaker: "fast" };
    world.air.propagation.attenuate = (_, db) => Object.assign(state, { db });
    world.stimuli.on("shaker", (shaker) => Object.assign(state, { shaker }));
    world.table.moveTo({ angleDeg: 170, tiltDeg: 0 });
    if (settings.home) clock.advanceTo(10);
    world.boards[0].power(true);
    device?.leaveOn();

    const controller = new AbortController();
    const stages: string[] = [];
    let [stage, stoppedIn] = ["connecting", ""];
    const stop = (): void => {
      stoppedIn = stage;
      controller.abort(new Aborted());
    };
    const count = (entry?: { type: string }): void => {
      if (stages.push(stage) - 1 === at) afterS > 0 ? clock.after(afterS, stop) : stop();
      if (entry?.type === "instrument" && stage === "connecting") stage = settings.home ? "homing" : "securing";
    };
    count();
    const log = Object.assign(count, { now: () => clock.now() });
    const options = { environment: { ...environment, operator: device?.ask && { ask: device.ask } }, log, controller };
    const outcome = await withInstruments(rig, options, async ({ bench }) => {
      stage = working;
      await act(bench);
      stage = "closing";
    });
    // A relay's contact needs a moment. A table must stand already.
    const wasMoving = world.table.isMoving();
    clock.advanceTo(clock.now() + 0.05);
    const unsafe = {
      turntable: wasMoving || world.table.isMoving(),
      power: device ? device.isOn() : world.boards[0].powered,
      attenuator: paths.length > 0 && state.db < 60,
      stimulus: state.shaker !== "still",
    };
    return { stages, stoppedIn, outcome, left: offers.filter((offer) => unsafe[offer]) };
  };

  const whole = await stopAt(-1, 0);
  expect(whole).toMatchObject({ outcome: { outcome: "done" }, left: [] });
  const [reached, warned] = [new Set<string>(), new Set<string>()];
  for (const stage of new Set(whole.stages)) {
    const entries = [...whole.stages.keys()].filter((at) => whole.stages[at] === stage);
    const spread = Array.from(
      { length: MOMENTS },
      (_, n) => entries[Math.round((n * (entries.length - 1)) / (MOMENTS - 1))],
    );
    for (const at of new Set(spread)) {
      for (const afterS of device ? [0] : [0, LATER_S]) {
        const { outcome, left, stoppedIn } = await stopAt(at, afterS);
        const when = `stopped while ${stoppedIn}, ${afterS} s after entry ${at}`;
        reached.add(stoppedIn);
        if (stoppedIn && stoppedIn !== "closing") expect(outcome.outcome, when).toBe("aborted");
        if (outcome.unsafe === undefined) expect(left, when).toEqual([]);
        else {
          expect(outcome.unsafe, when).toContain("device");
          warned.add(stoppedIn);
        }
      }
    }
  }
  expect([...reached]).toEqual(expect.arrayContaining(["connecting", ...(settings.home ? ["homing"] : []), working]));
  expect([...warned]).toEqual(warns);
});
