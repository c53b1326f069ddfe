// Bundles the program and the library into dist/, and writes the JSON Schemas there. Each command is a chunk of its
// own, loaded only when it is called. The entries share their chunks, so a plugin's RigError is the program's.
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { build } from "esbuild";

const options = {
  bundle: true,
  packages: "external",
  format: "esm",
  platform: "node",
  target: "node20",
  logLevel: "warning",
};

rmSync("dist", { recursive: true, force: true });
await build({
  ...options,
  entryPoints: {
    bsnbench: "bench/cli/main.ts",
    index: "bench/index.ts",
    vitest: "bench/vitest/index.ts",
    "vitest-suite": "bench/vitest/suite.ts",
  },
  outdir: "dist",
  splitting: true,
});

await build({ ...options, entryPoints: ["ci/schemas.ts"], outfile: "dist/schemas.js" });
const { jsonSchemas } = await import("../dist/schemas.js");
rmSync("dist/schemas.js");
mkdirSync("dist/schemas");
for (const [kind, schema] of Object.entries(jsonSchemas()))
  writeFileSync(`dist/schemas/${kind}.schema.json`, JSON.stringify(schema));
