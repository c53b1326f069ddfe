/** What a run costs, in memory on the virtual clock. */
import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { resultIn } from "../../bench/testing/served.ts";
import { BSNBENCH, inScratch, medianCosts, PYTHON, type Row, seconds } from "./measure.ts";

const POINTS = 10_000;

const RIG = (boards: number): string => `
instruments: { attenuator: { driver: minicircuits } }
receivers: { base: { profile: console } }
boards: { ${Array.from({ length: boards }, (_, index) => `b${index}: { id: ${index + 1} }`).join(", ")} }
virtual: { network: console }
`;

const SWEEP = (points: number): string => `
tests:
  - { name: Start, steps: [wait: 1 s] }
  - name: Sweep
    sweep: { attenuation: { from: 0 dB, to: ${(points - 1) / 1000} dB, step: 0.001 dB } }
    steps: [record: 20 ms]
    expect: { link.received: { max: 5 } }
`;

const PYTEST = `
import pytest

@pytest.mark.parametrize("point", range(${POINTS}))
def test_point(point):
    assert point >= 0
`;

const run =
  (name: string) =>
  (round: number): string[] => [...BSNBENCH, "run", `${name}.yaml`, "--rig", "rig.yaml", "--out", `${name}${round}`];

function write(folder: string, files: Record<string, string>): void {
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
}

export function sweep(): Promise<Row[]> {
  return inScratch(async (folder) => {
    write(folder, { "rig.yaml": RIG(1), "many.yaml": SWEEP(POINTS), "few.yaml": SWEEP(2), "test_points.py": PYTEST });
    const [many, few, pytest] = await medianCosts(
      [run("many"), run("few"), () => [PYTHON, "-m", "pytest", "-q", "--junitxml=junit.xml"]],
      folder,
      3,
    );
    assert.equal(
      resultIn(join(folder, "many0")).measurements.filter(({ verdict }) => verdict === "pass").length,
      POINTS,
    );
    const pointMs = (1000 * (many.cpuS - few.cpuS)) / POINTS;
    return [
      {
        case: "A sweep point, with its simulation, journal, reports and history",
        measured: `${pointMs.toFixed(2)} ms of CPU`,
        baseline: `pytest: ${((1000 * pytest.cpuS) / POINTS).toFixed(2)} ms`,
      },
      {
        case: "10,000 of them, whole process",
        measured: seconds(many.wallS),
        baseline: `pytest: ${seconds(pytest.wallS)}`,
      },
    ];
  });
}

export function virtualTime(): Promise<Row[]> {
  return inScratch(async (folder) => {
    const suite =
      "tests: [{ name: Hour, steps: [wait: 1 s, record: 1 h], expect: { link.per: { max: 1 % }, clock.drift: { within: 50 ppm } } }]";
    write(folder, { "rig.yaml": RIG(4), "hour.yaml": suite });
    const [hour] = await medianCosts([run("hour")], folder, 5);
    const speed = 3600 / hour.wallS;
    const measured = `${seconds(hour.wallS)}, ${speed.toFixed(0)} times real time`;
    return [
      {
        case: "A virtual hour, 4 nodes at 50 Hz, whole process",
        measured,
        baseline: "real time: 3,600 s",
      },
    ];
  });
}
