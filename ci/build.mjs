// Bundles the program and the library into dist/, and writes the JSON Schemas there. Each command is a chunk of its
// own, loaded only when it is called. The entries share their chunks, so a plugin's RigError is the program's.
import { mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { build } from "esbuild";
import { requireNode } from "./node-version.mjs";

const manifest = JSON.parse(readFileSync("package.json", "utf8"));
const { dependencies, optionalDependencies, peerDependencies, engines } = manifest;
requireNode(engines.node);

// A library under devDependencies is bundled, so it is not installed and it loads fast. zod is bundled for speed, and
// installed too, because the declarations name its types.
const external = Object.keys({ ...dependencies, ...optionalDependencies, ...peerDependencies }).filter(
  (name) => name !== "zod",
);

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
  external,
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
    main: "bench/cli/main.ts",
    index: "bench/index.ts",
    virtual: "bench/virtual/index.ts",
    vitest: "bench/vitest/index.ts",
    "vitest-suite": "bench/vitest/suite.ts",
  },
  outdir: "dist",
  splitting: true,
  metafile: true,
});

// An old Node would fail to parse the program before it could say why. So the program starts from a file of its own.
const launcher = `#!/usr/bin/env node
${requireNode}
requireNode("${engines.node}");
// The program sets its own exit code. If it never loads or never finishes, that is neither a pass nor a failed board.
process.exitCode = 3;
import("./main.js").catch((error) => console.error("bsnbench cannot start: " + error.message));
`;
writeFileSync("dist/bsnbench.js", launcher, { mode: 0o755 });

await build({
  entryPoints: ["bench/station/browser/page.ts"],
  outdir: "dist/browser",
  format: "esm",
  target: "es2022",
});

const packages = new Set(
  Object.keys(metafile.inputs).flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []),
);
// The ready-made bundle of echarts holds these two.
packages.add("node_modules/zrender").add("node_modules/tslib");
const textsIn = (path) =>
  statSync(path).isDirectory()
    ? readdirSync(path).flatMap((name) => textsIn(`${path}/${name}`))
    : [readFileSync(path, "utf8")];
const notices = [...packages].sort().map((folder) => {
  const named = (pattern) => readdirSync(folder).filter((name) => pattern.test(name));
  const licences = named(/^(licen[cs]e|notice)/i);
  const texts = (licences.length > 0 ? licences : named(/^readme/i)).flatMap((name) => textsIn(`${folder}/${name}`));
  return `=== ${folder.replace(/.*node_modules\//, "")} ===\n\n${texts.join("\n")}`;
});
writeFileSync("dist/THIRD-PARTY-NOTICES.txt", notices.join("\n"));

await build({ ...options, entryPoints: ["ci/schemas.ts"], outfile: "dist/schemas.js" });
const { jsonSchemas } = await import("../dist/schemas.js");
rmSync("dist/schemas.js");
mkdirSync("dist/schemas");
for (const [kind, schema] of Object.entries(jsonSchemas())) {
  writeFileSync(`dist/schemas/${kind}.schema.json`, JSON.stringify(schema));
}
