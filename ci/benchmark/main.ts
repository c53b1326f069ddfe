/** `npm run benchmark [-- PART...]` prints the tables of docs/performance.md. Nothing here is a test. */
import { cpus, loadavg } from "node:os";
import { pick } from "../../bench/core/errors.ts";
import { crystal } from "./crystal.ts";
import { sweep, virtualTime } from "./engine.ts";
import { capture, clockLog, longLog, startUp } from "./files.ts";
import { history } from "./history.ts";
import { kills } from "./kills.ts";
import type { Row } from "./measure.ts";
import { lot, networks } from "./networks.ts";
import { receivers } from "./receivers.ts";
import { benchTime, trays } from "./times.ts";
import { errorRates, liveErrorRate, operatingCurves } from "./verdicts.ts";

const PARTS: Record<string, () => Promise<Row[]>> = {
  "start-up": startUp,
  sweep,
  log: longLog,
  "clock-log": clockLog,
  capture,
  receivers,
  "virtual-time": virtualTime,
  "error-rates": errorRates,
  "live-error-rate": liveErrorRate,
  curves: operatingCurves,
  "bench-time": benchTime,
  trays,
  crystal,
  kills,
  history,
  lot,
  ...networks,
};

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PARTS);
const parts = names.map((name) => pick("part", name, PARTS));
console.log(`Node ${process.version}, ${cpus().length} x ${cpus()[0]?.model}, load ${loadavg()[0]?.toFixed(1)}\n`);
console.log("| Case | Measured | Baseline |\n| --- | --- | --- |");
for (const part of parts) {
  for (const row of await part()) console.log(`| ${row.case} | ${row.measured} | ${row.baseline} |`);
}
