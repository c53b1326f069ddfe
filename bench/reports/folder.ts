import { existsSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { codeOf, InputError, messageOf } from "../core/errors.ts";

const RUN_FILES = ["journal.jsonl", "result.json", "junit.xml", "report.html"];
const RESERVE_BYTES = 1 << 20;

/** Refuses a folder that holds an earlier run, because a result is never overwritten. */
export function checkUnused(folder: string): void {
  const found = RUN_FILES.find((name) => existsSync(join(folder, name)));
  if (found)
    throw new InputError(
      `${folder} already holds a run (${found}), and it will not be overwritten. Give another --out.`,
    );
}

export function claimFolder(folder: string): string {
  checkUnused(folder);
  try {
    mkdirSync(folder, { recursive: true });
  } catch (error) {
    throw new InputError(`cannot make the folder ${folder}: ${messageOf(error)}`);
  }
  return folder;
}

/** Makes a folder under `parent`, named for the time and the suite. */
export function newFolder(parent: string, suiteName: string): string {
  const slug = suiteName
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]+/gu, "-")
    .replace(/^-|-$/g, "")
    .slice(0, 40);
  const stem = `${new Date().toISOString().slice(0, 19).replace("T", "_").replaceAll(":", "")}_${slug}`;
  for (let count = 1; ; count++) {
    const folder = join(parent, count === 1 ? stem : `${stem}_${count}`);
    try {
      mkdirSync(parent, { recursive: true });
      mkdirSync(folder);
      return folder;
    } catch (error) {
      if (codeOf(error) !== "EEXIST" || !existsSync(folder))
        throw new InputError(`cannot make the folder ${folder}: ${messageOf(error)}`);
    }
  }
}

/** Holds some disk space for the reports, in case the journal fills the rest. The result gives it back. */
export function reserveSpace(folder: string): () => void {
  const path = join(folder, ".reserve");
  const release = (): void => rmSync(path, { force: true });
  try {
    writeFileSync(path, Buffer.alloc(RESERVE_BYTES, 1));
  } catch (error) {
    if (codeOf(error) === "EACCES" || codeOf(error) === "EROFS")
      throw new InputError(`cannot write in ${folder}: ${messageOf(error)}`);
    // On a disk that is already short of space, the journal says so when it matters.
    release();
  }
  return release;
}
