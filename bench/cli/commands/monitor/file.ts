/** Shows a saved log as `monitor` shows a port, so that a profile can be mended with no hardware at hand. */
import { statSync } from "node:fs";
import type { Kinds } from "../../../core/records.ts";
import { openBytes, textBlocks } from "../../../core/text-stream.ts";
import type { Profile } from "../../../wire/profile.ts";
import { decodedView, plainView, type Row, sideBySide } from "./view.ts";

export function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** Resolves to false once nobody reads on, as when `head` has had enough. */
function print(text: string): Promise<boolean> {
  return new Promise((resolve) => process.stdout.write(text, (error) => resolve(!error)));
}

/** Each row starts with its line's number or, in a binary file, the offset of its last byte. */
export async function showFile(
  path: string,
  profile: Profile | undefined,
  settings: Readonly<Record<string, unknown>>,
  kinds: Kinds,
): Promise<void> {
  const file = await openBytes(path);
  const isText = profile ? !profile.binary : !file.head.includes(0);
  let place = isText ? 0 : -1;
  let rows: string[] = [];
  const row: Row = (raw, decoded) => void rows.push(`${sideBySide(String(place), raw, decoded)}\n`);
  const decoding = profile && decodedView(profile, settings, kinds, row);
  const view = decoding ?? plainView(row);
  process.stdout.on("error", () => {});
  for await (const block of isText ? textBlocks(file, () => place) : file.chunks) {
    const bytes = "bytes" in block ? block.bytes : block;
    for (let start = 0, end = 0; start < bytes.length; start = end) {
      end = isText ? bytes.indexOf("\n", start) + 1 : start + 1;
      place++;
      view.push(bytes.subarray(start, end));
    }
    if (!(await print(rows.join("")))) return;
    rows = [];
  }
  decoding?.end();
  view.flush();
  await print(rows.join(""));
  const tally = Object.entries(decoding?.counts ?? {}).map(([what, count]) => `${count} ${what}`);
  console.error([isText ? `${place} lines` : `${place + 1} bytes`, ...tally].join(", "));
}
