// Bundles the program and the library into dist/, and writes the JSON Schemas there. Each command is a chunk of its
// own, loaded only when it is called. The entries share their chunks, so a plugin's RigError is the program's.
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { build } from "esbuild";

// These are loaded by most runs, and as hundreds of small files they would take longer than the run's own start.
const BUNDLED = [
  "commander",
  "fastest-levenshtein",
  "fft.js",
  "jstat",
  "junit-report-builder",
  "kysely",
  "simple-statistics",
  "tinyqueue",
  "yaml",
  "zod",
];

const { dependencies, peerDependencies } = JSON.parse(readFileSync("package.json", "utf8"));

/** zod's entry names its messages in some fifty languages, which makes up half of it. */
const englishOnly = {
  name: "english-only",
  setup(bundler) {
    bundler.onLoad({ filter: /zod.v4.locales.index\.js$/ }, () => ({
      contents: 'export { default as en } from "./en.js";',
    }));
  },
};

const options = {
  bundle: true,
  external: Object.keys({ ...dependencies, ...peerDependencies }).filter((name) => !BUNDLED.includes(name)),
  mainFields: ["module", "main"],
  banner: {
    js: 'import { createRequire as requireFrom } from "node:module"; const require = requireFrom(import.meta.url);',
  },
  plugins: [englishOnly],
  // Names are kept, so that the stack trace of an internal error can be read.
  minifyWhitespace: true,
  lineLimit: 200,
  format: "esm",
  platform: "node",
  target: "node20",
  logLevel: "warning",
};

rmSync("dist", { recursive: true, force: true });
const { metafile } = await build({
  ...options,
  entryPoints: {
    bsnbench: "bench/cli/main.ts",
    index: "bench/index.ts",
    virtual: "bench/virtual/index.ts",
    vitest: "bench/vitest/index.ts",
    "vitest-suite": "bench/vitest/suite.ts",
  },
  outdir: "dist",
  splitting: true,
  metafile: true,
});

await build({
  entryPoints: ["bench/station/browser/page.ts"],
  outdir: "dist/browser",
  format: "esm",
  target: "es2022",
});

const packages = new Set(
  Object.keys(metafile.inputs).flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []),
);
const notices = [...packages].sort().map((folder) => {
  const names = readdirSync(folder);
  const name = names.find((one) => /^licen[cs]e/i.test(one)) ?? names.find((one) => /^readme/i.test(one));
  return `=== ${folder.replace(/.*node_modules\//, "")} ===\n\n${readFileSync(`${folder}/${name}`, "utf8")}`;
});
writeFileSync("dist/THIRD-PARTY-NOTICES.txt", notices.join("\n"));

await build({ ...options, entryPoints: ["ci/schemas.ts"], outfile: "dist/schemas.js" });
const { jsonSchemas } = await import("../dist/schemas.js");
rmSync("dist/schemas.js");
mkdirSync("dist/schemas");
for (const [kind, schema] of Object.entries(jsonSchemas())) {
  writeFileSync(`dist/schemas/${kind}.schema.json`, JSON.stringify(schema));
}
