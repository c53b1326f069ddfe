import { loadCatalog, loadSuite } from "../../app/load.ts";
import { pairsOption } from "../../config/options.ts";
import { checkUnused } from "../../reports/folder.ts";
import { openJournal } from "../../run/journal/reader.ts";
import { replay, storedSuite } from "../../run/replay.ts";
import { type OutputOptions, present } from "../output.ts";

export async function replayCommand(
  folder: string,
  options: OutputOptions & { suite?: string; rig?: string; set?: string[] },
): Promise<number> {
  if (options.out !== undefined) checkUnused(options.out);
  const journal = openJournal(folder);
  const set = pairsOption("--set", options.set);
  const catalog = await loadCatalog(options.rig);
  const suite =
    options.suite === undefined ? storedSuite(journal, catalog, set) : loadSuite(options.suite, catalog, set);
  return present(replay(journal, catalog, suite), options);
}
