import { readFileSync, statSync } from "node:fs";

/** Names the process that has locked a device, where the system says: Linux lists its locks in /proc/locks. */
export function holderOf(path: string): string | undefined {
  try {
    const { dev, ino } = statSync(path);
    const numbers = [(dev >> 8) & 0xfff, (dev & 0xff) | ((dev >>> 12) & 0xfff00)];
    const file = `${numbers.map((part) => part.toString(16).padStart(2, "0")).join(":")}:${ino}`;
    const pid = new RegExp(` (\\d+) ${file} `).exec(readFileSync("/proc/locks", "utf8"))?.[1];
    return pid && `${readFileSync(`/proc/${pid}/comm`, "utf8").trim()} (process ${pid})`;
  } catch {
    return undefined;
  }
}
