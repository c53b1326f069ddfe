import { loadCatalog } from "../../app/load.ts";
import { type FaultScore, type GoodScore, isClean, isSound, selftest, selftestNetworks } from "../../app/selftest.ts";
import { wholeOption } from "../../config/options.ts";
import { sum } from "../../core/collections.ts";
import { InputError, pick } from "../../core/errors.ts";
import { terminalFor } from "../output.ts";
import { withSignals } from "../signals.ts";

const DEFAULT_RUNS = 3;

export async function selftestCommand(
  named: string[],
  options: { runs?: string; full?: boolean; json?: boolean; plugin?: string[] },
): Promise<number> {
  const catalog = await loadCatalog(undefined, options.plugin);
  for (const name of named) pick("network", name, catalog.selftests);
  const leftOut = options.plugin ? selftestNetworks() : [];
  const networks = named.length > 0 ? named : selftestNetworks(catalog).filter((name) => !leftOut.includes(name));
  if (networks.length === 0)
    throw new InputError('there is no selftest to run. A plugin lists its own under "selftests".');
  const runs = wholeOption("--runs", options.runs, 1) ?? DEFAULT_RUNS;
  const terminal = terminalFor(options);
  const scored = (score: FaultScore): void => {
    const neighbours = score.neighbours_failed > 0 ? `, and a good neighbour failed in ${score.neighbours_failed}` : "";
    terminal.verdict(
      isClean(score) ? "pass" : "fail",
      `${score.id.padEnd(10)} ${score.fault.padEnd(25)} caught in ${score.caught} of ${score.runs}${neighbours}`,
    );
    if (score.problem) console.error(`${score.fault}: ${score.problem}`);
  };
  const faults: FaultScore[] = [];
  const goods: GoodScore[] = [];
  await withSignals(async (signal) => {
    for (const network of networks) {
      terminal.line(`${network}, on virtual boards`, "bold");
      const { faults: own, good } = await selftest(network, { runs, full: options.full, catalog, signal, scored });
      terminal.verdict(
        isSound(good) ? "pass" : "fail",
        `good boards passed ${good.passed} of ${good.runs} whole runs, and failed ${good.failed}\n`,
      );
      if (good.problem) console.error(`${network}: ${good.problem}`);
      faults.push(...own);
      goods.push(good);
    }
  });
  const total = (key: "runs" | "passed" | "failed"): number => sum(goods.map((good) => good[key]));
  if (options.json)
    console.log(
      JSON.stringify(
        { faults, good: { runs: total("runs"), passed: total("passed"), failed: total("failed") } },
        undefined,
        2,
      ),
    );
  return faults.every(isClean) && goods.every(isSound) ? 0 : 1;
}
