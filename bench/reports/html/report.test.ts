import { inflateSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import type { Plot } from "../../core/plot.ts";
import type { Figure, Measurement, Result } from "../../run/result.ts";
import { runVirtual } from "../../testing/virtual.ts";
import { PALETTE } from "./axes.ts";
import { withEdges } from "./edges.ts";
import { gauge } from "./gauge.ts";
import { reportHtml } from "./report.ts";
import { requirementRows } from "./requirements.ts";
import { tallyText } from "./summary.ts";
import { svgOf } from "./svg.ts";
import { sweepDrawings } from "./sweeps.ts";

const MARKUP = `<b id="x">'=1+1'</b>`;
const range = (count: number): number[] => Array.from({ length: count }, (_, index) => index);

function measured(changes: Partial<Measurement> = {}): Measurement {
  const base = { test: "Link", board: "dut", name: "link.per", unit: "%", limit: { max: 2 }, confidence: 95 };
  return { ...base, value: 1, interval: [0.5, 1.5], verdict: "pass", ...changes };
}

function resultOf(measurements: Measurement[], changes: Partial<Result> = {}): Result {
  const names = [...new Set(measurements.map(({ board }) => board))];
  return {
    format: 1,
    verdict: "pass",
    virtual: false,
    boards: names.map((name) => ({ name, id: name, verdict: "pass" })),
    tests: [{ name: "Link", verdict: "pass", duration_s: 1, boards: names, powered: names, notes: [] }],
    measurements,
    ...changes,
  };
}

function plotsWith(text: string): Plot[] {
  const axis = { name: text, unit: text };
  const points = range(40).map((x) => [x + 1, 1 + (x % 7)] as const);
  const series = (["line", "dots", "bars"] as const).map((style) => ({ name: `${text} ${style}`, style, points }));
  return [
    { type: "xy", title: text, x: axis, y: { ...axis, log: true }, series, levels: [{ name: text, y: 3 }] },
    { type: "polar", title: text, radius: axis, points },
    {
      type: "matrix",
      title: text,
      x: { ...axis, ticks: [text] },
      y: { ...axis, ticks: ["a"] },
      value: axis,
      cells: [[2]],
    },
    { type: "timeline", title: text, x: axis, spans: [{ name: text, from: 1, to: 2 }] },
    {
      type: "strips",
      title: text,
      x: axis,
      strips: [
        { y: axis, series },
        { y: { name: "", ticks: [text] }, series },
      ],
    },
  ];
}

describe("the report of a run", () => {
  test("opens with the verdict and its cause, and traces them to the board, the suite and the instruments", async () => {
    const findings = await runVirtual({
      suite: "console/inspection",
      rig: `instruments:\n  relays: { driver: lcus, calibrated_until: 2001-02-03 }\n  pad: { driver: minicircuits }
receivers: { base: { profile: console } }
boards: { dut: { id: 7, power: { instrument: relays } } }
virtual: { network: console }`,
      faults: ["dut=oscillator:46446"],
      serials: { dut: "00417" },
      lot: "L-9",
      operator: "night shift",
    });
    const page = await reportHtml(findings);
    const top = page.slice(page.indexOf("<body>"), page.indexOf("<section "));
    for (const text of ["FAIL (virtual)", "<td>00417</td>", "L-9", "relays is overdue", "Likely causes: a wrong or"])
      expect(top).toContain(text);
    const end = page.slice(page.lastIndexOf("</section>"), page.indexOf("</main>"));
    for (const text of ["night shift", "RCDAT", "per_limit = 2.2 %", "95 % confidence", findings.result.run.suite.hash])
      expect([top.includes(text), end.includes(text)]).toEqual([false, true]);
    // The fault adds to the few ppm of a good crystal.
    expect(top).toMatch(/Oscillator error is \+46 4\d\d ppm/);
    expect(page).toContain("Oscillator error, limit");
    expect(page).toContain("<title>VIRTUAL FAIL");
    expect(page.match(/<figure><figcaption>.*?<\/figcaption><svg/g)).toHaveLength(findings.figures.length);
    expect(page).not.toMatch(/<script|(?:src|href)="(?!data:|#)/);
  });

  test("lists what was skipped or not reached when the run was cut short, and calls a real run real", async () => {
    const unrun = { duration_s: 0, boards: [], powered: [], notes: [] };
    const tests: Result["tests"] = [
      { ...unrun, name: "Antenna", id: "IPA-9", verdict: "skipped", reason: "needs a turntable" },
      { ...unrun, name: "Soak", verdict: "not run" },
    ];
    const result = resultOf([], { verdict: "aborted", unsafe: "relay 1 is still on", tests });
    const body = (await reportHtml({ result, figures: [] })).split("<body>")[1];
    expect(body).toMatch(/ABORTED.*relay 1 is still on.*SKIPPED.*IPA-9.*needs a turntable.*NOT RUN.*Soak/s);
    expect(body).not.toMatch(/virtual/i);
  });

  test("keeps text as text, in tables and in every kind of plot", async () => {
    const swept = ["a", MARKUP].map((x) => measured({ board: MARKUP, verdict: "fail", note: MARKUP, point: { x } }));
    const figures = plotsWith(MARKUP).map((plot) => ({ test: "Link", board: MARKUP, plot }));
    const page = await reportHtml({ result: resultOf(swept, { reason: "\x1b[2J" }), figures });
    expect(page).not.toContain("<b id");
    expect(page).toContain("\\x1b[2J");
    const drawn = page.match(/<svg width.*?<\/svg>/gs);
    expect(drawn).toHaveLength(6);
    for (const svg of drawn ?? []) expect(svg).toContain("&lt;b id=&quot;x&quot;&gt;");
  });

  test("survives a plot that cannot be drawn, and one with nothing in it", async () => {
    const broken = { type: "xy", title: "Broken" } as Plot;
    const series = [{ name: "", style: "line", points: [[0, Number.NaN]] }] as const;
    const empty: Plot = { type: "xy", title: "Empty", x: { name: "x", log: true }, y: { name: "y" }, series };
    const figures = [broken, empty].map((plot) => ({ test: "Link", plot }));
    const page = await reportHtml({ result: resultOf([measured()]), figures });
    expect(page.match(/could not be drawn/g)).toHaveLength(1);
    expect(page).toMatch(/Empty.*<svg/s);
  });

  test("of a long sweep stays small, and shows its one failure first", async () => {
    const sweep = range(10_000).map((step) =>
      measured({ point: { attenuation: step / 100 }, ...(step === 7777 && { verdict: "fail" }) }),
    );
    const page = await reportHtml({ result: resultOf(sweep), figures: [] });
    expect(page.length).toBeLessThan(500_000);
    expect(/link\.per \(attenuation ([\d.]+) dB\)/.exec(page.split("<section ")[1] ?? "")?.[1]).toBe("77.77");
    expect(page).toContain("9 850 more are in result.json");
    const [{ plot }] = sweepDrawings(sweep);
    expect(plot.curves[0].marks.filter((mark) => mark.isShortfall)).toMatchObject([{ x: 77.77 }]);
  });

  test("of a large lot draws the board that failed, and counts the plots that it leaves out", async () => {
    const lot = range(60).map((index) => measured({ board: `b${index}`, verdict: index === 59 ? "fail" : "pass" }));
    const figures = lot.map(({ board }): Figure => ({ test: "Link", board, plot: plotsWith("join")[3] }));
    const page = await reportHtml({ result: resultOf(lot), figures });
    expect(page).toMatch(/<figcaption>join <span class="faint">b59</);
    expect(page).toContain("Left out for size: 20 plots");
  });
});

describe("the table of requirements", () => {
  const done = { duration_s: 1, boards: ["a", "b"], powered: [], notes: [] };
  const of = (requirement, test, board, changes = {}) => measured({ requirement, test, board, ...changes });
  const gridOf = (result: Result) =>
    requirementRows(result).map(({ id, tests, cells }) => [
      id ?? tests[0].name,
      ...["a", "b"].map((board) => cells.get(board)?.verdict),
    ]);

  test("has each board's worst verdict, failures first, and each cell leads to the value that decided it", async () => {
    const measurements = [
      ...["a", "b"].flatMap((board) => [
        of("R-2", "Link", board),
        of("R-10", "Link", board),
        of(undefined, "Lamp", board),
      ]),
      ...range(400).map((step) => of("R-1", "Link", "a", { point: { step } })),
      of("R-1", "Link", "a", { value: 1.4321 }),
      of("R-10", "Link", "b", { verdict: "fail", value: 77 }),
    ];
    const tests = ["Link", "Lamp"].map((name) => ({ ...done, name, verdict: "pass" }));
    const result = resultOf(measurements, { tests });
    expect(gridOf(result)).toEqual([
      ["R-10", "pass", "fail"],
      ["R-1", "pass", undefined],
      ["R-2", "pass", "pass"],
      ["Lamp", "pass", "pass"],
    ]);
    const page = await reportHtml({ result, figures: [] });
    const targets = [...page.matchAll(/href="#(.*?)"/g)].map(([, id]) =>
      new RegExp(`id="${id}">(.).*?<b>(.*?)</b>`).exec(page)?.slice(1).join(" "),
    );
    expect(targets).toEqual(["a 1 %", "b 77 %", "a 1.432 %", "a 1 %", "b 1 %", "a 1 %", "b 1 %"]);
  });

  test.each([
    ["aborted", "aborted"],
    ["error", "error"],
    ["not run", "not run"],
    ["skipped", "not tested"],
  ])("shows no pass for a requirement with a test that is %s", (verdict, shown) => {
    const tests = [
      { ...done, name: "Link", id: "R-1", verdict: "fail" },
      { ...done, name: "Soak", id: "R-1", verdict },
    ];
    const measurements = [of("R-1", "Link", "a"), of("R-1", "Link", "b", { verdict: "fail" })];
    expect(gridOf(resultOf(measurements, { tests }))).toEqual([["R-1", shown, "fail"]]);
  });

  test("shows no pass for a board that a critical test dropped half way through a requirement", async () => {
    const findings = await runVirtual({
      suite: `tests:
  - { name: Before, id: R-1, steps: [{ power: on }, { record: 20 s }], expect: { link.rssi: { min: -90 dBm } } }
  - { name: Clock, id: R-2, critical: true, steps: [{ record: 20 s }], expect: { clock.drift: { within: 1000 ppm } } }
  - { name: After, id: R-1, steps: [{ record: 20 s }], expect: { link.rssi: { min: -90 dBm } } }`,
      rig: `instruments: { relays: { driver: lcus } }
receivers: { base: { profile: console } }
boards: { a: { id: 1, power: { instrument: relays, channel: 1 } }, b: { id: 2, power: { instrument: relays, channel: 2 } } }
virtual: { network: console }`,
      faults: ["b=oscillator:5000"],
    });
    expect(gridOf(findings.result)).toEqual([
      ["R-2", "pass", "fail"],
      ["R-1", "pass", "not run"],
    ]);
    expect(await reportHtml(findings)).toContain("Not run for b, after a critical test had failed.");
  });

  test("keeps the attempts that a retry replaced, by their numbers", async () => {
    const superseded = [7, 8].map((value) =>
      measured({ value, verdict: "fail", attempt: value === 8 ? 2 : undefined }),
    );
    const result = resultOf([measured({ attempt: 3, marginal: true })], { superseded });
    expect(await reportHtml({ result, figures: [] })).toMatch(
      /MARGINAL.*passed only at attempt 3.*Earlier attempts.*7 %.*at attempt 2.*8 %/s,
    );
  });

  test.each([
    ["{}", "not tested"],
    ["{ R-1: no turntable, R-2: no turntable }", "waived"],
  ])("with the waivers %s, shows what a skipped test leaves out, beside a board that failed", async (waive, shown) => {
    const findings = await runVirtual({
      suite: `tests:
  - { name: Clock, steps: [{ record: 20 s }], expect: { clock.drift: { within: 1000 ppm, id: R-1 } } }
  - name: Pattern
    optional: true
    steps: [{ angle: 90 deg }, { record: 1 s }]
    expect: { link.rssi: { min: -90 dBm, id: R-1 }, link.per: { max: 5 %, id: R-2 } }`,
      rig: `receivers: { base: { profile: console } }
boards: { a: { id: 1 }, b: { id: 2 } }
waive: ${waive}
virtual: { network: console }`,
      faults: ["b=oscillator:5000"],
    });
    expect(gridOf(findings.result)).toEqual([
      ["R-1", shown, "fail"],
      ["R-2", shown, shown],
    ]);
    const page = await reportHtml(findings);
    // Once at the top, and once in each board's printed record.
    expect(page.split("The lab has waived R-1, R-2 (no turntable).").length - 1).toBe(shown === "waived" ? 3 : 0);
    for (const [, id] of page.matchAll(/href="#(.*?)"/g)) expect(page).toContain(`id="${id}"`);
  });
});

test("a plot gets its own board's limit, in the plot's units", () => {
  const limits = [{ of: "drift", as: "slope" }, { of: "error", as: "size" }, { of: "link.per" }, { of: "unjudged" }];
  const plot = {
    type: "xy",
    title: "",
    x: { name: "t", unit: "min" },
    y: { name: "y", unit: "ms", limits },
    series: [],
  };
  const measurements = [
    measured({ name: "drift", unit: "ppm", limit: { max: 7 }, board: "other" }),
    measured({ name: "drift", unit: "ppm", limit: { max: 100 } }),
    measured({ name: "error", unit: "s", limit: { max: 0.002 } }),
    measured(),
  ];
  // 100 ppm of a minute is 6 ms, and a percentage has no place on an axis of time.
  expect(withEdges({ test: "Link", board: "dut", plot }, measurements).edges.map(({ on, at }) => [on, at])).toEqual([
    ["slope", expect.closeTo(6)],
    ["y", expect.closeTo(-2)],
    ["y", expect.closeTo(2)],
  ]);
});

test("a gauge puts the interval on the side of the limit that the numbers do", () => {
  const straddling = measured({ value: 1, interval: [0, 4], limit: { max: 2 } });
  // From 0 to 4 over 8 % to 92 % of the width.
  expect(String(gauge(straddling, [straddling]))).toMatch(/x1="50%" x2="50%".*x1="8%" x2="92%".*cx="29%"/);
  const unbounded = measured({ interval: [1, null] });
  expect(String(gauge(unbounded, [unbounded]))).toContain('x1="50%" x2="100%"');
});

test("a sweep is drawn against its angle, with a curve for each setting of its other axes", () => {
  const points = ["60 bpm", "120 bpm"].flatMap((heart) => [0, 120, 240].map((angle) => ({ heart, angle })));
  const plotOf = (some: typeof points) => sweepDrawings(some.map((point) => measured({ point })))[0]?.plot;
  expect(plotOf(points)).toMatchObject({
    x: { name: "angle" },
    curves: [{ name: "heart 60 bpm" }, { name: "heart 120 bpm" }],
  });
  const still = plotOf(points.filter(({ angle }) => angle === 0));
  expect(still).toMatchObject({ x: { name: "heart", unit: "bpm" }, curves: [{ marks: [{ x: 60 }, { x: 120 }] }] });
});

test("of many curves, a sweep keeps both ends and the one that failed", () => {
  const grid = range(21).flatMap((attenuation) =>
    [0, 120, 240].map((angle) =>
      measured({ point: { attenuation, angle }, verdict: attenuation === 7 ? "fail" : "pass" }),
    ),
  );
  const names = sweepDrawings(grid)[0].plot.curves.map(({ name }) => name);
  expect(names).toEqual([0, 5, 7, 10, 15, 20].map((db) => `attenuation ${db} dB`));
});

test("a spectrogram has its lowest frequency at the bottom", () => {
  const axis = (name: string, count: number) => ({ name, ticks: range(count).map(String) });
  const cells = range(3).map((row) => range(30).map((column) => (row === 0 && column === 5 ? 1 : 0)));
  const svg = svgOf({ type: "matrix", title: "", x: axis("s", 30), y: axis("Hz", 3), value: { name: "power" }, cells });
  const png = Buffer.from(/base64,([^"]+)/.exec(svg)?.[1] ?? "", "base64");
  const pixels = inflateSync(png.subarray(png.indexOf("IDAT") + 4));
  const redAt = (row: number, column: number): number => pixels[row * (1 + 4 * 30) + 1 + 4 * column];
  expect(redAt(2, 5)).toBeLessThan(50);
  expect([redAt(0, 5), redAt(2, 4)].every((red) => red > 200)).toBe(true);
});

test("a spectrogram has its limits on its scale, whichever way its rows run", () => {
  const ticks = range(30).map(String);
  for (const y of [ticks, ticks.toReversed()]) {
    const axes = { x: { name: "s", ticks }, y: { name: "Hz", ticks: y }, value: { name: "power" } };
    const edges = [7, 99].map((at) => ({ on: "y", at, label: "" }));
    const svg = svgOf({ type: "matrix", title: "", ...axes, cells: ticks.map(() => range(30)) }, edges);
    const [top, height] = ["y", "height"].map((name) =>
      Number(new RegExp(`<image [^>]* ${name}="(.*?)"`).exec(svg)[1]),
    );
    const lines = [...svg.matchAll(/<path d="M[\d.]+ ([\d.]+)L[^>]*stroke="#c22126"/g)];
    // Seven and a half rows of thirty lie below the middle of row 7.
    expect(lines.map(([, at]) => (at - top) / height)).toEqual([expect.closeTo(0.75, 2)]);
  }
});

test("a dot that marks a point of a line is drawn over the line's own dot", () => {
  const points = range(5).map((x) => [x, x] as const);
  const series = [
    { name: "each run", style: "line", points },
    { name: "outside", style: "dots", points: points.slice(-1) },
  ] as const;
  const svg = svgOf({ type: "xy", title: "", x: { name: "run" }, y: { name: "value" }, series });
  const dots = [...svg.matchAll(/<path d="M1 0A1 1[^>]* fill="([^"]+)"/g)].map(([, fill]) => fill);
  expect(dots).toEqual([...points.map(() => PALETTE[0]), PALETTE[1]]);
});

test("a board that was never heard is not said to have a bad crystal", async () => {
  const suite = "tests: [{ name: Clock, steps: [record: 10 s], expect: { clock.drift: { within: 1000 ppm } } }]\n";
  const causesOf = async (fault: string): Promise<string | undefined> => {
    const { result } = await runVirtual({ suite, rig: "virtual/console", faults: [`dut=${fault}`] });
    return /Likely causes: [^<]*/.exec(await reportHtml({ result, figures: [] }))?.[0];
  };
  expect(await causesOf("dead")).toMatch(/: no power/);
  expect(await causesOf("oscillator")).toMatch(/: a wrong or damaged crystal/);
});

test("after a rig error the boards are called untested, and not errors", () => {
  const boards = ["a", "b"].map((name) => ({ name, id: name, verdict: "error" as const }));
  expect(tallyText(resultOf([], { verdict: "error", boards }))).toBe("2 boards: 2 untested");
});
