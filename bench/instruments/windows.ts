/** What differs on Windows in starting and stopping another program. */
import { execFile } from "node:child_process";
import { existsSync } from "node:fs";
import { delimiter, extname, join, resolve } from "node:path";

export interface Launch {
  readonly program: string;
  readonly args: readonly string[];
  /** True when the arguments are already quoted. */
  readonly isVerbatim?: boolean;
}

const systemTool = (name: string): string => join(process.env.SystemRoot ?? "C:\\Windows", "System32", name);

/** Looks where cmd.exe would: in the working folder and then along PATH, with each ending in PATHEXT. */
function findProgram(name: string, folder: string): string | undefined {
  const isPath = /[\\/]/.test(name);
  const folders = [".", ...(isPath ? [] : (process.env.PATH ?? "").replaceAll('"', "").split(delimiter))];
  const endings = (process.env.PATHEXT ?? ".COM;.EXE;.BAT;.CMD").split(";").filter(Boolean);
  const names = [...(extname(name) ? [name] : []), ...endings.map((ending) => name + ending), name];
  return folders.flatMap((one) => names.map((file) => resolve(folder, one, file))).find(existsSync);
}

/** A batch script sees the quotes round its arguments, so a plain word gets none, and `if %1==on` works. */
function batchWord(word: string): string {
  return /^[\w.:\\/+-]+$/.test(word) ? word : `"${word.replace(/(\\*)("|$)/g, "$1$1$2$2")}"`;
}

/** How to start a command, or else why it cannot be started. */
export function windowsLaunch([name = "", ...args]: readonly string[], folder: string): Launch | string {
  const program = findProgram(name, folder);
  if (program === undefined) return "there is no such program";
  if (!/\.(cmd|bat)$/i.test(program)) return { program, args };
  const line = [`"${program}"`, ...args.map(batchWord)].join(" ");
  // cmd.exe acts on these even between quotes.
  if (/[%\r\n]/.test(line)) return "a batch script cannot be given a % or a line break. Call the program itself";
  return { program: systemTool("cmd.exe"), args: ["/d", "/v:off", "/s", "/c", `"${line}"`], isVerbatim: true };
}

/** Windows has no process groups. taskkill finds a program's children, but only while that program is alive. */
export function killTree(pid: number, patienceMs: number): Promise<void> {
  const options = { timeout: patienceMs, windowsHide: true };
  return new Promise((done) =>
    execFile(systemTool("taskkill.exe"), ["/pid", `${pid}`, "/t", "/f"], options, () => done()),
  );
}
