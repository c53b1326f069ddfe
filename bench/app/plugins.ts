/** A rig's `plugins`: a lab's own modules, which add drivers, checks and record kinds. */
import { existsSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { z } from "zod";
import { applyEnvironment } from "../config/parameters.ts";
import { type Source, YamlFile } from "../core/document.ts";
import { codeOf, InputError, messageOf } from "../core/errors.ts";
import { mapping, oneOrMore, text } from "../core/schema.ts";
import type { Plugin } from "../networks/plugin.ts";
import { extend, type FullCatalog } from "./catalog.ts";

const method = z.custom((value) => typeof value === "function", "expected a function");
const table = <Item>(item: z.ZodType<Item>) => z.record(z.string(), item);

/** Plugins are often plain JavaScript, which no compiler has checked. */
const pluginShape = mapping({
  drivers: table(z.object({ settings: table(z.unknown()), provides: method, connect: method })).optional(),
  checks: z
    .array(
      z.object({
        name: z.string(),
        measurements: table(z.object({ unit: z.string() })),
        kinds: z.array(z.string()),
        start: method,
      }),
    )
    .optional(),
  kinds: z.array(z.object({ name: z.string(), fields: table(z.object({ type: z.string() })) })).optional(),
});

async function importPlugin(path: string): Promise<Plugin> {
  if (!existsSync(path)) throw new InputError(`there is no file ${path}`);
  const { default: plugin } = await import(/* @vite-ignore */ pathToFileURL(path).href).catch((error) => {
    const isAlone = codeOf(error) === "ERR_MODULE_NOT_FOUND" && messageOf(error).includes("'bsnbench'");
    const advice = isAlone ? ". Install bsnbench in the plugin's folder, or one above it." : "";
    throw new InputError(`it did not load: ${messageOf(error)}${advice}`);
  });
  if (plugin === undefined) throw new InputError("it needs a default export, such as { drivers, checks, kinds }");
  const [issue] = pluginShape.safeParse(plugin).error?.issues ?? [];
  if (issue) throw new InputError(`${issue.path.join(".") || "its default export"}: ${issue.message}`);
  return plugin;
}

/** Runs the plugins that a rig names. The rest of the rig is not read, so its ports' variables need not be set. */
export async function withPlugins(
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
    try {
      catalog = extend(catalog, await importPlugin(resolve(dirname(rig.path), name)));
    } catch (error) {
      throw error instanceof InputError ? file.error(["plugins", index], `plugin ${name}: ${error.message}`) : error;
    }
  }
  return catalog;
}
