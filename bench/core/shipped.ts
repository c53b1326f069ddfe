import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { dirname, isAbsolute, join, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { InputError, unknownName } from "./errors.ts";

const FOLDERS = { suite: "suites", rig: "rigs", profile: "fixtures/profiles" } as const;

export type FileKind = keyof typeof FOLDERS;

function findRoot(folder: string): string {
  return existsSync(join(folder, "package.json")) || dirname(folder) === folder ? folder : findRoot(dirname(folder));
}

/** The folder that the package is installed in. */
export const packageRoot: string = findRoot(dirname(fileURLToPath(import.meta.url)));

export function packageVersion(): string {
  return JSON.parse(readFileSync(join(packageRoot, "package.json"), "utf8")).version;
}

/** The names of the files of one kind that come with bsnbench, such as `console/inspection`. */
export function shippedNames(kind: FileKind): string[] {
  const ending = `.${kind}.yaml`;
  return readdirSync(join(packageRoot, FOLDERS[kind]), { recursive: true, encoding: "utf8" })
    .filter((file) => file.endsWith(ending))
    .map((file) => file.slice(0, -ending.length).replaceAll(sep, "/"))
    .sort();
}

/** A path as written in a file in `folder`. */
export function relativeTo(folder: string, path: string): string {
  return isAbsolute(path) ? path : join(folder, path);
}

/** Finds a file by its path from `folder`, or else by its shipped name. */
export function locate(kind: FileKind, name: string, folder = "."): string {
  const own = relativeTo(folder, name);
  const shipped = join(packageRoot, FOLDERS[kind], `${name}.${kind}.yaml`);
  const found = [own, shipped].find((path) => existsSync(path) && !statSync(path).isDirectory());
  if (found) return found;
  if (existsSync(`${own}.${kind}.yaml`))
    throw new InputError(`unknown ${kind} "${name}". Did you mean "${name}.${kind}.yaml"?`);
  throw new InputError(/\.ya?ml$/i.test(name) ? `${own}: no such file` : unknownName(kind, name, shippedNames(kind)));
}
