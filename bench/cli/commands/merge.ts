import { loadCatalog } from "../../app/load.ts";
import { checkUnused } from "../../reports/folder.ts";
import { merge } from "../../run/merge.ts";
import { type OutputOptions, present } from "../output.ts";

export async function mergeCommand(folders: string[], options: OutputOptions & { rig?: string }): Promise<number> {
  if (options.out !== undefined) checkUnused(options.out);
  return present(merge(folders, await loadCatalog(options.rig)), options);
}
