/** A Windows of its own under Wine 8, in a folder. */
import { mkdirSync, mkdtempSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { execa } from "execa";

export interface Ended {
  readonly exitCode?: number | undefined;
  readonly stdout: string;
  readonly stderr: string;
}

export interface Wine {
  run(command: readonly string[], cwd: string, env?: Record<string, string>): Promise<Ended>;
  /** Makes a pty appear as a COM port, such as `com11`. */
  plug(name: string, pty: string): void;
  /** Ends the processes of this Windows, and no others. */
  close(): Promise<unknown>;
}

/** libsql imports ProcessPrng from a DLL that Wine 8 lacks. This one passes the call to an older name for the same thing. */
async function addRandomDll(prefix: string): Promise<void> {
  const definition = join(prefix, "random.def");
  writeFileSync(definition, "LIBRARY bcryptprimitives.dll\nEXPORTS\nProcessPrng = advapi32.SystemFunction036\n");
  const dll = join(prefix, "drive_c/windows/system32/bcryptprimitives.dll");
  await execa("ld", ["-m", "i386pep", "--shared", "-e", "0", "-o", dll, definition]);
}

export async function startWine(prefix: string): Promise<Wine> {
  mkdirSync(prefix);
  const env = { WINEPREFIX: prefix, WINEDEBUG: "-all", WINEDLLOVERRIDES: "mscoree,mshtml=", DISPLAY: "" };
  // Wine's services outlive these commands, and would hold a pipe open.
  const quiet = { env, stdio: "ignore" } as const;
  await execa("wineserver", ["-p120"], quiet);
  await execa("wineboot", ["-i"], quiet);
  await execa("wine", ["winecfg", "-v", "win10"], quiet);
  await addRandomDll(prefix);
  return {
    // node.exe cannot use a Unix pipe, so its input and output are files.
    async run(command, cwd, more = {}) {
      const streams = mkdtempSync(join(prefix, "streams-"));
      const script = 'touch "$0/in"; exec wine "$@" <"$0/in" >"$0/out" 2>"$0/err"';
      const options = { cwd, env: { ...env, ...more }, stdio: "ignore", reject: false } as const;
      const { exitCode } = await execa("sh", ["-c", script, streams, ...command], options);
      const read = (name: string): string => readFileSync(join(streams, name), "utf8").trimEnd();
      return { exitCode, stdout: read("out"), stderr: read("err") };
    },
    plug: (name, pty) => symlinkSync(pty, join(prefix, "dosdevices", name)),
    close: () => execa("wineserver", ["-k"], { ...quiet, reject: false }),
  };
}
