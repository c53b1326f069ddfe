/** A script that makes the shipped models from simulated wearers. After a build: `npx tsx THIS_FILE [FOLDER]`. */
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { execa } from "execa";
import { Random } from "../../../core/random.ts";
import { packageRoot } from "../../../core/shipped.ts";
import { POSTURE_CHANNELS } from "../kinds.ts";
import { Body, POSTURES, type Posture } from "../virtual/body.ts";

const PROGRAM = join(packageRoot, "dist", "bsnbench.js");

/** In °C a minute. These are our own guesses, not physiology. */
const WARMING: Readonly<Record<Posture, number>> = {
  sitting: 0.08,
  standing: 0.1,
  walking: 0.15,
  kneeling: 0.12,
  crawling: 0.18,
  "lying-side": 0.07,
  "lying-front": 0.07,
  "lying-back": 0.07,
};
const COOLING = { none: 0, chest: 0.06, head: 0.03 };

/** 17 wearers, as in the paper, take each posture five times for 8 s. */
function* postureRows(random: Random): Generator<unknown[]> {
  yield ["subject", "time", "label", ...POSTURE_CHANNELS];
  for (let subject = 1; subject <= 17; subject++) {
    const body = new Body(random.fork(`wearer ${subject}`), 12);
    let tick = 0;
    for (const posture of Array.from({ length: 5 }, () => POSTURES).flat()) {
      body.take(posture);
      for (const end = tick + 80; tick < end; tick++) {
        yield [`v${subject}`, tick / 10, posture, ...body.read(tick / 10).map((mg) => mg / 1000)];
      }
    }
  }
}

/** 12 wearers warm from 35.3 °C to 37.3 °C, six times with each cooling, and change posture every 3 minutes. */
function* heatRows(random: Random): Generator<unknown[]> {
  yield ["subject", "time", "skin", "activity", "cooling"];
  for (let subject = 1; subject <= 12; subject++) {
    const build = random.between(0.8, 1.25);
    for (const [cooling, relief] of Array.from({ length: 6 }, () => Object.entries(COOLING)).flat()) {
      let activity: Posture = "standing";
      for (let [timeS, skin] = [0, 35.3]; skin < 37.3; timeS += 10) {
        if (timeS % 180 === 0) activity = POSTURES[random.below(POSTURES.length)] as Posture;
        yield [`v${subject}`, timeS, skin.toFixed(2), activity, cooling];
        skin += (build * WARMING[activity] - relief) / 6 + random.normal(0.025);
      }
    }
  }
}

const out = process.argv[2] ?? join(packageRoot, "fixtures", "models");
const folder = mkdtempSync(join(tmpdir(), "bsnbench-models-"));
try {
  for (const [kind, rows, least] of [
    ["posture", postureRows, "95 %"],
    ["heat-stress", heatRows, "85 %"],
  ] as const) {
    const table = join(folder, `${kind}.csv`);
    writeFileSync(table, Array.from(rows(new Random(kind)), (row) => `${row.join(",")}\n`).join(""));
    const options = ["--virtual", "--force", "--min-accuracy", least, "--out", join(out, `${kind}.model.json`)];
    await execa(process.execPath, [PROGRAM, "train", kind, table, ...options], { stdout: "inherit" });
  }
} finally {
  rmSync(folder, { recursive: true });
}
