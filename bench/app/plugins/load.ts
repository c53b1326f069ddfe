/** Loads a lab's plugins, which a rig names under `plugins` and a command line with `--plugin`. */
import { existsSync, realpathSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { applyEnvironment } from "../../config/parameters.ts";
import { messageWithPlace } from "../../core/crash.ts";
import { type Source, YamlFile } from "../../core/document.ts";
import { codeOf, InputError, messageOf } from "../../core/errors.ts";
import { oneOrMore, text } from "../../core/schema.ts";
import { extend, type FullCatalog } from "../catalog.ts";

async function importDefault(path: string): Promise<unknown> {
  const { default: plugin } = await import(/* @vite-ignore */ pathToFileURL(path).href).catch((error) => {
    const isAlone = codeOf(error) === "ERR_MODULE_NOT_FOUND" && messageOf(error).includes("'bsnbench'");
    const cause = messageWithPlace(error);
    // Node tells where a module's syntax is wrong only as it exits.
    const isUnplaced = error instanceof SyntaxError && cause === error.message;
    const advice = [
      isAlone && "Install bsnbench in the plugin's folder, or one above it.",
      isUnplaced && `To see the file and the line, run: node "${path}"`,
    ].filter(Boolean);
    throw new InputError([`it did not load: ${cause}`, ...advice].join(". "));
  });
  return plugin;
}

/** A plugin that the catalog has already is not added again, so a rig and `--plugin` may name the same one. */
async function withPlugin(catalog: FullCatalog, folder: string, name: string): Promise<FullCatalog> {
  const written = resolve(folder, name);
  try {
    if (!existsSync(written)) throw new InputError(`there is no file ${written}`);
    const path = realpathSync(written);
    if (catalog.pluginPaths.includes(path)) return catalog;
    const [{ readPlugin }, { guardPlugin }] = await Promise.all([import("./shape.ts"), import("./guard.ts")]);
    const plugin = guardPlugin(readPlugin(await importDefault(path), catalog.kinds), `plugin ${name}`);
    return { ...extend(catalog, plugin, dirname(path)), pluginPaths: [...catalog.pluginPaths, path] };
  } catch (error) {
    throw error instanceof InputError ? new InputError(`plugin ${name}: ${error.message}`) : error;
  }
}

/** Runs the plugins that a command line names. */
export async function withPluginFiles(base: FullCatalog, names: readonly string[] = []): Promise<FullCatalog> {
  let catalog = base;
  for (const name of names) catalog = await withPlugin(catalog, ".", name);
  return catalog;
}

/** Runs the plugins that a rig names. The rest of the rig is not read, so its ports' variables need not be set. */
export async function withPluginsOf(
  base: FullCatalog,
  rig: Source,
  environment: (name: string) => string | undefined,
): Promise<FullCatalog> {
  const file = new YamlFile(rig);
  const written = JSON.stringify(file.get(["plugins"]));
  if (written === undefined) return base;
  applyEnvironment(file, (name) => (written.includes(`\${${name}}`) ? environment(name) : name));
  let catalog = base;
  for (const [index, name] of file.read(oneOrMore(text), ["plugins"]).entries()) {
    catalog = await withPlugin(catalog, dirname(rig.path), name).catch((error) => {
      throw error instanceof InputError ? file.error(["plugins", index], error.message) : error;
    });
  }
  return catalog;
}
