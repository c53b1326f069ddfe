import { describe, expect, it } from "vitest";
import { Terminal } from "./terminal.ts";
import { intervalText, valueText } from "./words.ts";

const DRIFT = {
  test: "Oscillator",
  board: "wrist",
  name: "clock.drift",
  value: 46_445.6,
  unit: "ppm",
  interval: [46_105.6, 46_785.6],
  verdict: "fail",
  limit: { min: -1000, max: 1000 },
  after_s: 11,
};

function shown(isTTY, environment, measurement = DRIFT) {
  let text = "";
  const write = (part) => {
    text += part;
  };
  new Terminal({ write, isTTY }, { environment }).measured([measurement]);
  return text;
}

describe("the terminal", () => {
  it("gives value, interval and limit on one plain line when there is no terminal", () => {
    expect(shown(false, {}).replace(/ {2,}/g, "  ")).toBe(
      "\nOscillator\n  FAIL  wrist  clock.drift  +46 446 ppm ± 340  limit ± 1 000 ppm  after 11 s\n",
    );
  });

  it("says why a value with no interval is inconclusive, unless its check has said so", () => {
    const few = { ...DRIFT, verdict: "inconclusive", interval: [null, null], n: 5 };
    expect(shown(false, {}, few)).toContain("too little data");
    expect(shown(false, {}, { ...few, note: "the ticks are even" })).not.toContain("too little data");
    expect(shown(false, {}, { ...few, interval: [0, null] })).not.toContain("too little data");
  });

  it("has colour at a terminal, unless NO_COLOR is set", () => {
    expect(shown(true, {})).toContain("\x1b[");
    expect(shown(true, { NO_COLOR: "1" })).toBe(shown(false, {}));
  });

  it("shows a board's control characters instead of obeying them", () => {
    expect(shown(false, {}, { ...DRIFT, note: "\x1b[2J" })).toContain("\\x1b[2J");
  });

  it("gives plain names, boards by name, and the causes of a failure that is not just a silent board's next one", () => {
    let text = "";
    const measurements = [
      { ...DRIFT, title: "Oscillator error", causes: ["crystal", "capacitors"], receiver: "2", heard_by: "chest" },
      { ...DRIFT, name: "link.rssi", value: null, causes: ["antenna"] },
    ];
    const boards = [{ name: "wrist", verdict: "fail" }];
    new Terminal({ write: (part) => (text += part) }).summary({ boards, tests: [], measurements });
    expect(text).toMatch(/Oscillator error +clock\.drift \(heard by chest\).*\n +Likely causes: crystal; capacitors\./);
    expect(text).not.toContain("antenna");
  });

  it("shows the dust of arithmetic as 0, and keeps a small value that can be real", () => {
    const dust = { value: 3.8e-14, unit: "%", interval: [-1e-13, 2e-13] };
    expect([valueText(dust), intervalText(dust)]).toEqual(["0 %", ""]);
    expect(intervalText({ value: 0.4, unit: "%", interval: [1.1e-7, 4.28] })).toBe("(0 to 4.28)");
    expect(valueText({ value: 0.000_05, unit: "%" })).toBe("0.00005 %");
    expect(valueText({ value: 1.2e-11, unit: "F" })).toBe("1.2e-11 F");
  });

  it("never rounds a value onto the limit that it misses", () => {
    expect(valueText({ value: 2.200_04, unit: "%", limit: { max: 2.2 } })).toBe("2.20004 %");
  });
});
