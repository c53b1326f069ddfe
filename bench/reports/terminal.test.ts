import { describe, expect, it } from "vitest";
import { Terminal } from "./terminal.ts";
import { valueText } from "./words.ts";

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

  it("has colour at a terminal, unless NO_COLOR is set", () => {
    expect(shown(true, {})).toContain("\x1b[");
    expect(shown(true, { NO_COLOR: "1" })).toBe(shown(false, {}));
  });

  it("shows a board's control characters instead of obeying them", () => {
    expect(shown(false, {}, { ...DRIFT, note: "\x1b[2J" })).toContain("\\x1b[2J");
  });

  it("never rounds a value onto the limit that it misses", () => {
    expect(valueText({ value: 2.200_04, unit: "%", limit: { max: 2.2 } })).toBe("2.20004 %");
  });
});
