/** Sixteen receivers at full line rate, over ptys, in real time. */
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as delay } from "node:timers/promises";
import { sum } from "../../bench/core/collections.ts";
import { bsnbench } from "../../bench/testing/cli.ts";
import { entriesIn, resultIn, until } from "../../bench/testing/served.ts";
import { openPty } from "../../bench/virtual/pty.ts";
import { inScratch, type Row } from "./measure.ts";

const RECEIVERS = 16;
const BYTES_PER_S = 92_160;
const SECONDS = 60;
const PROFILE = "framing: lines\nrecords: [{ kind: packet, match: 'RX seq=(?<seq>\\d+) rssi=(?<rssi>-\\d+)' }]\n";
const lineFor = (seq: number): string => `RX seq=${String(seq).padStart(7, "0")} rssi=-${50 + (seq % 20)}\r\n`;

function usageOf(pid: number | undefined): { cpuS: number; rssMiB: number } {
  const fields = readFileSync(`/proc/${pid}/stat`, "utf8").split(" ").map(Number);
  return { cpuS: ((fields[13] ?? 0) + (fields[14] ?? 0)) / 100, rssMiB: (fields[23] ?? 0) / 256 };
}

export function receivers(): Promise<Row[]> {
  return inScratch(async (folder) => {
    // A USB bridge and its driver hold about this much; what a slow reader leaves beyond it is lost.
    const ptys = Array.from({ length: RECEIVERS }, () => openPty(() => {}, 16_384));
    const section = (entry: (path: string, index: number) => string): string =>
      ptys.map(({ path }, index) => `  ${entry(path, index)}\n`).join("");
    const rig = `receivers:\n${section((path, index) => `r${index}: { port: ${path}, baud: 921600, profile: ./p.yaml, boards: b${index} }`)}boards:\n${section((_, index) => `b${index}: { id: ${index} }`)}`;
    writeFileSync(join(folder, "p.yaml"), PROFILE);
    writeFileSync(join(folder, "rig.yaml"), rig);
    writeFileSync(
      join(folder, "suite.yaml"),
      `tests: [{ name: Flood, steps: [record: ${SECONDS + 3} s], expect: { link.longest_gap: { max: 0 } } }]`,
    );
    const run = bsnbench(["run", "suite.yaml", "--rig", "rig.yaml", "--out", "out"], { cwd: folder });
    await until(() => entriesIn(join(folder, "out"), "start") > 0);

    const [startMs, before, ownBefore] = [performance.now(), usageOf(run.pid), usageOf(process.pid)];
    const rss: number[] = [];
    let sent = 0;
    for (let elapsedS = 0; elapsedS < SECONDS; elapsedS = (performance.now() - startMs) / 1000) {
      const due = Math.floor((elapsedS * BYTES_PER_S) / lineFor(0).length);
      const bytes = Buffer.from(Array.from({ length: due - sent }, (_, index) => lineFor(sent + index)).join(""));
      for (const pty of ptys) pty.write(bytes);
      sent = due;
      if (elapsedS >= 20 * (rss.length + 1) - 1) rss.push(usageOf(run.pid).rssMiB);
      await delay(16);
    }
    const cores = (usageOf(run.pid).cpuS - before.cpuS) / SECONDS;
    const senderCores = (usageOf(process.pid).cpuS - ownBefore.cpuS) / SECONDS;
    await run;
    for (const pty of ptys) pty.close();
    const { measurements } = resultIn(join(folder, "out"));
    const lost =
      RECEIVERS * sent -
      sum(measurements.filter(({ name }) => name === "link.received").map(({ value }) => value ?? 0));
    return [
      {
        case: "16 receivers at 921,600 baud for 60 s",
        measured: `${lost} of ${RECEIVERS * sent} lines lost; ${cores.toFixed(2)} of a core; ${rss.map((size) => size.toFixed(0)).join(", ")} MiB at 20, 40, 60 s`,
        baseline: `the sender: ${senderCores.toFixed(2)} of a core`,
      },
    ];
  });
}
