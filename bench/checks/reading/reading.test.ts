import { describe, expect, it } from "vitest";
import { prepareJob } from "../../app/job.ts";
import { every } from "../../core/clock.ts";
import { VirtualClock } from "../../core/virtual-clock.ts";
import { sentenceFor } from "../../reports/words.ts";
import { runPlan } from "../../run/run.ts";
import { find } from "../../testing/logs.ts";
import { asFile, runVirtual } from "../../testing/virtual.ts";
import { lineDevice } from "../../virtual/device.ts";
import { inMemory } from "../../virtual/memory.ts";

/** Runs a test on a rig whose one port, `device`, is the far end that `make` gives. */
async function runWith(rig, test, make) {
  const job = await prepareJob({
    rig: asFile(`${rig}\nboards: { dut: { id: 1 } }\n`, "test.rig.yaml"),
    suite: asFile(
      `tests:\n${[test]
        .flat()
        .map((one, index) => `  - { name: T${index}, ${one} }\n`)
        .join("")}`,
      "test.suite.yaml",
    ),
  });
  const clock = new VirtualClock();
  const environment = inMemory({ clock, devices: new Map([["device", { device: make(clock), transport: "tcp" }]]) });
  return (await runPlan(job.plan, { ...job, environment })).result;
}

/** A meter that gives these replies in turn. One that is a list also queues its second item as an error. */
function metered(replies, limits, keys = "unit: V", record = "for: 3 s") {
  const rig = `instruments: { device: { driver: scpi, port: "tcp://127.0.0.1:1", meters: { x: { query: "READ?", ${keys} } } } }`;
  const errors = ['-410,"Query INTERRUPTED"'];
  let count = 0;
  const answer = (line) => {
    if (line === "*IDN?") return "A,B,0,1\n";
    if (line === "SYST:ERR?") return `${errors.shift() ?? '+0,"No error"'}\n`;
    const [reply, ...queued] = [replies[count++ % replies.length]].flat();
    errors.push(...queued);
    return reply && `${reply}\n`;
  };
  return runWith(rig, `steps: [record: { ${record}, read: x }], expect: { ${limits} }`, () => lineDevice(answer));
}

const RAIL = "reading.x: { min: 3.2 V, max: 3.4 V }";

describe("a meter's readings", () => {
  it.each([
    ["V", "+3.30100000E+00", "{ min: 3200 mV, max: 3.4 V }", "pass"],
    ["V", "+3.00000000E+00", "{ min: 3200 mV }", "fail"],
    ["Ω", "4.7012E3", "{ min: 4.6 kohm, max: 4800 Ω }", "pass"],
    ["F", "1.234E-11", "{ max: 12 pF }", "fail"],
    ["A", "8.512E-7", "{ max: 900 nA }", "pass"],
    ['"%RH"', "45.2", "{ max: 60 %RH }", "pass"],
    ['""', "1", "{ equals: 1 }", "pass"],
  ])("in %s, of %s against %s: %s", async (unit, reply, limit, verdict) => {
    const found = find(await metered([reply], `reading.x: ${limit}`, `unit: ${unit}`), "reading.x");
    expect(found).toMatchObject({ verdict, unit: unit.replaceAll('"', ""), value: expect.closeTo(Number(reply), 9) });
  });

  it("have a mean, a least and a greatest, and may come several to a reply", async () => {
    const result = await metered(["3.31,3.35", "3.05,3.29"], "reading.x.min: { min: 3.1 V }");
    expect(result.measurements.map(({ value, n, verdict }) => [value, n, verdict])).toEqual([
      [expect.closeTo(3.25, 9), 24, "info"],
      [3.05, 24, "fail"],
      [3.35, 24, "info"],
    ]);
  });

  it.each([
    ["3.3", "unit: V", [3.25, 3.35]],
    ["3.300", "unit: V", [3.2995, 3.3005]],
    ["+3.30000000E+00", "unit: V", [3.2995, 3.3005]],
    ["3.300", "unit: V, resolution: 20 mV", [3.29, 3.31]],
    ["3.300", "unit: V, accuracy: ±(1 % + 2 mV)", [3.2645, 3.3355]],
    ["3.300", "unit: V, offset: -30 mV", [3.3295, 3.3305]],
    ["3.300", "unit: V, offset: +10 %", [2.9995, 3.0005]],
  ])("of a steady %s, with %s, lie within %j", async (reply, keys, interval) => {
    const found = find(await metered([reply], RAIL, keys), "reading.x");
    expect(found.interval).toEqual(interval.map((end) => expect.closeTo(end, 9)));
  });

  it("stop a recording once the meter's accuracy leaves the limit open", async () => {
    const result = await metered(["3.3981", "3.3979"], RAIL, "unit: V, accuracy: 5 mV", "for: 1 h, until: decided");
    const found = find(result, "reading.x");
    expect(found).toMatchObject({ verdict: "inconclusive", n_needed: undefined });
    expect(found.note).toContain("more data cannot");
    expect(found.after_s).toBeLessThan(5);
  });

  it("do not stop on a least value that may yet fall", async () => {
    const replies = [...Array(30).fill("3.301"), "2.901"];
    const result = await metered(replies, "reading.x.min: { min: 3.1 V }", "unit: V", "for: 20 s, until: decided");
    expect(result.verdict).toBe("fail");
  });

  it.each([
    [["9.91E37"], "inconclusive", "inconclusive"],
    [[["+9.91000000000000E+037", '+321,"Measurement timeout occurred"']], "inconclusive", "inconclusive"],
    [["3.301", "9.91E+37"], "inconclusive", "inconclusive"],
    [[...Array(11).fill("3.301"), "9.91E37"], "pass", "inconclusive"],
    [[...Array(11).fill("3.301"), "-9.9E37"], "inconclusive", "inconclusive"],
  ])("never take 9.9E37 for a value: %j", async (replies, ofMean, ofMax) => {
    const { measurements } = await metered(replies, `${RAIL}, reading.x.max: { max: 3.5 V }`);
    expect(measurements.filter(({ limit }) => limit).map(({ verdict }) => verdict)).toEqual([ofMean, ofMax]);
    expect(measurements.filter(({ value }) => Math.abs(value ?? 0) > 4)).toEqual([]);
  });

  it.each([
    [[["3.3", '+2009,"No reference"']], /reported an error after "READ\?": \+2009/],
    [[["", '-113,"Undefined header"']], /refused "READ\?": -113/],
    [[""], /gave no reply to "READ\?".*may wait for ever/],
    [["3.3 VDC"], /answered "READ\?" with "3.3 VDC"/],
  ])("that are %j are a rig error", async (replies, reason) => {
    expect(await metered(replies, RAIL)).toMatchObject({ verdict: "error", reason: expect.stringMatching(reason) });
  });

  it.each([
    ["reading.x: { max: 3 mA }", "unit: V", /"mA" is a current, and a voltage is needed/],
    ["reading.x: { max: 3 }", "unit: V", /is in V, so its limit needs a unit/],
    ["reading.x: { max: 3 V }", "", /Give its meter or field a "unit"/],
    ["reading.x: { matches: a }", "unit: V", /is a number, and this limit is for text/],
    ["reading.y: { max: 3 V }", "unit: V", /field named "y" \(it has x\)/],
    ["reading.x.mean: { max: 3 V }", "unit: V", /unknown measurement/],
    [RAIL, "unit: V, accuracy: -1 mV", /cannot be negative/],
  ])("refuse %s with %s before the run", async (limits, keys, message) => {
    await expect(metered(["1"], limits, keys)).rejects.toThrow(message);
  });
});

describe("a board's own readings", () => {
  const profile = String.raw`framing: lines
records:
  - { kind: reading, match: '^BAT (?<cell>\d+) (?<mode>\w+)$', fields: { cell: { scale: 10 mV }, mode: { text: true } } }
  - { kind: packet, match: '^RX (?<seq>\d+) (?<rssi>-\d+)$' }
  - { kind: identity, match: '^FW (?<firmware>\S+)$' }
commands: { identify: "id\n" }
`;
  const told = (lineAt, ...limits) =>
    runWith(
      `receivers: { device: { port: "tcp://127.0.0.1:1", profile: ${asFile(profile, "p.yaml")} } }`,
      limits.map((limit) => `steps: [record: 20 s], expect: { ${limit} }`),
      (clock) => (send) => {
        let count = 0;
        every(clock, 0.5, () => send(lineAt(count++)));
        return () => send("FW 2.10\n");
      },
    );
  const cell = () => "BAT 371 run\n";

  it("are read from any field, in the unit and the steps of its scale", async () => {
    const result = await told(
      (n) => `${cell()}RX ${n} -61\n`,
      "reading.cell: { min: 3.6 V }, reading.rssi.max: { max: -70 dBm }",
    );
    expect(find(result, "reading.cell")).toMatchObject({ verdict: "pass", unit: "mV", interval: [3705, 3715] });
    expect(find(result, "reading.rssi.max")).toMatchObject({ verdict: "fail", value: -61 });
  });

  it("do not pass when they stop half way", async () => {
    const result = await told((n) => `${n < 20 ? cell() : ""}RX ${n} -61\n`, "reading.cell: { min: 3.6 V }");
    expect(find(result, "reading.cell")).toMatchObject({
      verdict: "inconclusive",
      note: expect.stringContaining("gave no cell"),
    });
  });

  it("may be text, which is kept as typed, and remembered from an earlier test", async () => {
    const limits = ["{ equals: 2.10 }", "{ equals: 2.1 }", "{ matches: '^2\\.' }", "{ equals: 2.10.1 }"];
    const { measurements } = await told(cell, ...limits.map((limit) => `reading.firmware: ${limit}`));
    expect(measurements.map(({ verdict }) => verdict)).toEqual(["pass", "fail", "pass", "fail"]);
    expect(sentenceFor(measurements[1])).toBe('reading.firmware "2.10", limit = "2.1"');
  });

  it("fail on one wrong text among many", async () => {
    const result = await told((n) => (n === 9 ? "BAT 371 fault\n" : cell()), "reading.mode: { equals: run }");
    expect(find(result, "reading.mode")).toMatchObject({ verdict: "fail", text: "fault" });
  });

  it("refuse a number's limit on text", async () => {
    await expect(told(cell, "reading.mode: { max: 3 }")).rejects.toThrow(/mode is text/);
  });
});

describe("meters on a rig of two boards", () => {
  const meter = (keys) => `{ driver: scpi, meters: { rail: { unit: V, ${keys} } } }`;
  const run = (instruments) =>
    runVirtual({
      suite:
        "tests:\n  - { name: T, steps: [record: { for: 3 s, read: rail }], expect: { reading.rail: { min: 3.2 V } } }",
      rig: `instruments: { ${instruments} }\nboards: { a: { id: 1 }, b: { id: 2 } }\nvirtual: { network: crystal }`,
      faults: ["b=leaky:200"],
    });
  const tied = (board) => `${board}: ${meter(`query: "MEAS:VOLT:DC?", boards: ${board}`)}`;

  it.each([`${tied("b")}, ${tied("a")}`, `scanner: ${meter('query: "MEASure:VOLTage:DC? (@10{channel})"')}`])(
    "read each its own board: %s",
    async (instruments) => {
      expect((await run(instruments)).result.boards.map(({ verdict }) => verdict)).toEqual(["pass", "fail"]);
    },
  );

  it("never stand for a board that they are not wired to", async () => {
    await expect(run(`one: ${meter('query: "READ?"')}`)).rejects.toThrow(/which board rail is wired to/);
    await expect(run(tied("a"))).rejects.toThrow(/needs the meter "rail" for b/);
  });
});
