/** What is particular to one device. */
import { describe, expect, test } from "vitest";
import { sleep } from "../core/clock.ts";
import { Aborted } from "../core/errors.ts";
import type { Session } from "../run/session.ts";
import { Cable, rigWith, type Worked, work } from "../testing/drivers.ts";
import type { Device } from "../virtual/device.ts";

type Act = (session: Session, cable: Cable) => Promise<unknown>;

async function on(entry: string, act: Act, supply?: string, device?: Device): Promise<Worked & { cable: Cable }> {
  const rig = rigWith(`driver: ${entry}`, supply);
  const cable = await Cable.to(rig, device);
  return { ...(await work(rig, (session) => act(session, cable), cable.environment)), cable };
}

const switchOn: Act = ({ bench }) => bench.power(bench.rig.boards, true);
const measure: Act = ({ bench }) => bench.read("current", bench.rig.boards[0] as never);

describe.each([
  { driver: "dp800", turnsOn: ":OUTP ON\n", saysOff: [/^ON/, "OFF"], saysVolts: ["3.300", "5.000"] },
  { driver: "korad", turnsOn: "OUT1", saysOff: [/^A$/, "\x01"], saysVolts: ["03.30", "05.00"] },
] as const)("$driver", ({ driver, turnsOn, saysOff, saysVolts }) => {
  const entry = `${driver}, max_voltage: 3.6 V, max_current: 200 mA`;

  test("the first reading after power-on is what the board draws", async () => {
    const { entries } = await on(
      entry,
      async (session, cable) => {
        for (const board of cable.simulation.world.boards) board.currentA = () => (board.powered ? 0.037 : 0);
        await switchOn(session, cable);
        await measure(session, cable);
      },
      "voltage: 3.3 V",
    );
    expect(entries.filter(({ type }) => type === "reading")).toMatchObject([{ node: "7", value: 0.037 }]);
  });

  test.each([
    [entry, /it is set to 12 V, above the rig's ceiling of 3.6 V/],
    [driver, /any voltage may be set on it/],
  ])("what its last user left it at never reaches a board (%s)", async (keys, problem) => {
    const { error, sent } = await on(keys, switchOn, "channel: 1");
    expect(error).toMatch(problem);
    expect(sent).not.toContain(turnsOn);
  });

  test("the output stays off when the voltage reads back wrong", async () => {
    const { error, sent } = await on(
      entry,
      (session, cable) => {
        cable.replies = (reply) => [reply.replace(saysVolts[0], saysVolts[1])];
        return switchOn(session, cable);
      },
      "voltage: 3.3 V",
    );
    expect(error).toMatch(/was set to 3.3 V and reads back 5 V/);
    expect(sent).not.toContain(turnsOn);
  });

  test("an output that has tripped gives a rig error, not a low current", async () => {
    const { error } = await on(
      entry,
      async (session, cable) => {
        await switchOn(session, cable);
        cable.replies = (reply) => [reply.replace(saysOff[0], saysOff[1])];
        await measure(session, cable);
      },
      "voltage: 3.3 V",
    );
    expect(error).toMatch(/has switched itself off/);
  });
});

test("a DP800 guards the ceilings itself before its output comes on", async () => {
  const { sent } = await on("dp800, max_voltage: 4 V, max_current: 200 mA", switchOn, "channel: 2, voltage: 3.3 V");
  const before = sent.slice(0, sent.indexOf(":OUTP ON\n")).map((line) => line.trim());
  const guards = [":OUTP:OVP:VAL 4.200", ":OUTP:OVP ON", ":OUTP:OCP:VAL 0.210", ":OUTP:OCP:STAT ON"];
  expect(before).toEqual(expect.arrayContaining([":INST:NSEL 2", ":SOUR:VOLT 3.300", ":SOUR:CURR 0.200", ...guards]));
});

test("the late reply to an interrupted query does not spoil the safe state", async () => {
  const { outcome, cable } = await on(
    "dp800",
    async (session, cable) => {
      await switchOn(session, cable);
      cable.simulation.clock.after(0.0005, () => session.wiring.fail(new Aborted() as never));
      await session.instruments.get("device").use("power").read?.(1);
    },
    "voltage: 3.3 V",
  );
  expect(outcome).toEqual({ outcome: "aborted", signal: "SIGINT" });
  cable.simulation.clock.advanceTo(10);
  expect(cable.simulation.world.boards[0]?.powered).toBe(false);
});

test("a Korad gets 80 ms between commands", async () => {
  const { entries } = await on("korad", switchOn, "voltage: 3.3 V");
  const times = entries.filter(({ type }) => type === "tx").map(({ t }) => t);
  expect(Math.min(...times.slice(1).map((t, index) => t - (times[index] as number)))).toBeGreaterThan(0.0799);
});

test("Numato's eleventh relay is A", async () => {
  expect((await on("numato", switchOn, "channel: 11")).sent).toContain("relay on A\r");
});

test("a Modbus reply with a bad CRC is a rig error", async () => {
  const spoilt: Act = (session, cable) => {
    cable.replies = (reply) => [`${reply.slice(0, -1)}\0`];
    return switchOn(session, cable);
  };
  expect((await on("modbus", spoilt, "channel: 1")).error).toMatch(/^device .*CRC error/);
});

test.each([
  "rotctld",
  "gs232a, tilt: true",
  "gs232b, tilt: true",
  "grbl, tilt: true, home: true",
  "movemaster, home: true",
])("%s tilts, and keeps its tilt when it turns", async (entry) => {
  const { error, cable } = await on(entry, async ({ bench }) => {
    await bench.move({ tiltDeg: 30 });
    await bench.move({ angleDeg: 45 });
  });
  expect(error).toBe("");
  expect(cable.simulation.world.table.position()).toEqual({ angleDeg: 45, tiltDeg: 30 });
});

/** Stops the run a second into a long move. */
const interrupted: Act = ({ bench, wiring }) => {
  wiring.clock.after(1, () => wiring.fail(new Aborted() as never));
  return bench.move({ angleDeg: 180 });
};

test.each(["rotctld", "gs232a", "gs232b", "grbl"])("%s stops when the run is stopped in mid-move", async (entry) => {
  const { outcome, cable, entries } = await on(entry, interrupted);
  cable.simulation.clock.advanceTo(100);
  expect(outcome).toEqual({ outcome: "aborted", signal: "SIGINT" });
  expect(cable.simulation.world.table.position().angleDeg).toSatisfy((degrees) => degrees > 5 && degrees < 60);
  expect(entries.filter((entry) => entry.type === "rx" && entry.bytes.includes("ALARM"))).toEqual([]);
});

test("a Movemaster cannot be stopped, and the run says so", async () => {
  expect((await on("movemaster", interrupted)).outcome).toHaveProperty("unsafe", expect.stringContaining("device"));
});

test.each([
  ["gs232a", -10, /has no negative angles/],
  ["gs232b", 500, /answered "M500" with "\?>"/],
  ["movemaster", 200, /a command that it cannot carry out, after "MP .*200.0"/],
])("%s refuses %d deg", async (entry, angleDeg, problem) => {
  expect((await on(entry, ({ bench }) => bench.move({ angleDeg }))).error).toMatch(problem);
});

describe("GRBL, on lines recorded from 1.1h", () => {
  const BANNER = ["", "Grbl 1.1h ['$' for help]"];
  const INFO = ["[VER:1.1h.20190830:]", "[OPT:V,15,128]", "ok"];
  const AT_ZERO = "<Idle|MPos:0.000,0.000,0.000|FS:0,0|WCO:0.000,0.000,0.000>";
  const crlf = (lines: string[]): string => lines.map((line) => `${line}\r\n`).join("");

  /** Answers each `?` with the next report, and repeats the last. */
  function recorded(boot: string[], reports: string[]): Device {
    return (send) => {
      send(crlf(boot));
      return (bytes) => {
        const replies: Record<string, string[]> = { "$I\n": INFO, "!": [], "\x18": BANNER, "$H\n": ["error:5"] };
        const command = bytes.toString();
        if (command === "?") send(crlf([(reports.length > 1 ? reports.shift() : reports[0]) as string]));
        else send(crlf(replies[command] ?? ["ok"]));
      };
    };
  }
  const toTen: Act = ({ bench }) => bench.move({ angleDeg: 10 });

  test("a first boot with a blank EEPROM, then a move that ends only at its target", async () => {
    const reports = [...Array(3).fill(AT_ZERO), "<Run|MPos:2.512,0.000,0.000|FS:450,0>"];
    const device = recorded(
      ["error:7", "$0=10", "$132=200.000", ...BANNER, ">:error:7", ">:error:7"],
      [...reports, "<Idle|MPos:10.000,0.000,0.000|FS:0,0>"],
    );
    const { error, entries } = await on("grbl", toTen, undefined, device);
    expect(error).toBe("");
    expect(entries).toContainEqual(expect.objectContaining({ identity: "Grbl 1.1h.20190830" }));
    expect(entries).toContainEqual(expect.objectContaining({ type: "position", angle: 10 }));
  });

  test("the work offset is remembered between reports", async () => {
    const device = recorded(BANNER, [
      "<Idle|MPos:21.116,0.000,0.000|FS:0,0|WCO:21.116,0.000,0.000>",
      "<Idle|MPos:31.116,0.000,0.000|FS:0,0|Ov:100,100,100>",
    ]);
    expect((await on("grbl", toTen, undefined, device)).error).toBe("");
  });

  test("a stop resets only once the table has braked", async () => {
    const braking = ["<Hold:1|MPos:18.940,0.000,0.000|FS:258,0>", "<Hold:0|MPos:20.048,0.000,0.000|FS:0,0>"];
    const { sent } = await on("grbl", async () => {}, undefined, recorded(BANNER, [...braking, AT_ZERO]));
    expect(sent.slice(sent.lastIndexOf("$I\n") + 1).slice(0, 4)).toEqual(["!", "?", "?", "\x18"]);
  });

  test.each([
    ["grbl", "<Alarm|MPos:21.116,0.000,0.000|FS:0,0|WCO:0.000,0.000,0.000>", /is in alarm/],
    ["grbl, home: true", AT_ZERO, /answered "\$H" with "error:5 \(homing is disabled\)"/],
  ])("%s does not start from an unknown position", async (entry, report, problem) => {
    expect((await on(entry, toTen, undefined, recorded(BANNER, [report]))).error).toMatch(problem);
  });

  test.each([
    [["ALARM:1", "[MSG:Reset to continue]"], /raised ALARM:1 \(a limit switch was hit\)/],
    [["ok", ...BANNER], /has restarted, so its position is lost/],
  ])("%j between two commands is not missed", async (lines, problem) => {
    const act: Act = async (session, cable) => {
      cable.say(crlf(lines));
      await sleep(session.wiring.clock, 1);
      await toTen(session, cable);
    };
    expect((await on("grbl", act)).error).toMatch(problem);
  });
});
