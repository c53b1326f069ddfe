// Bundles the program and the library into dist/, and writes the JSON Schemas there. Each command is a chunk of its
// own, loaded only when it is called. The entries share their chunks, so a plugin's RigError is the program's.
import { mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { relative, resolve } from "node:path";
import { build } from "esbuild";
import { requireNode } from "./node-version.mjs";

const manifest = JSON.parse(readFileSync("package.json", "utf8"));
const { dependencies, optionalDependencies, peerDependencies, engines } = manifest;
requireNode(engines.node);

// A library under devDependencies is bundled, so it is not installed and it loads fast. zod is bundled for speed, and
// installed too, because the declarations name its types. The source imports it with `import * as z`, since
// `import { z }` would bring all of it, with its messages in some fifty languages.
const external = Object.keys({ ...dependencies, ...optionalDependencies, ...peerDependencies }).filter(
  (name) => name !== "zod",
);

/**
 * esbuild makes a chunk for each different set of lazy parts that share a file, and Node takes half a millisecond to
 * load each chunk. The lazy parts in these folders only ever load after the catalog. So each is made to import the
 * catalog, which costs nothing, and keeps what they share with it in one piece.
 */
const AFTER_CATALOG = /[\\/]bench[\\/](networks|virtual|wire|run|app[\\/]plugins)[\\/]/;
const fewerChunks = {
  name: "fewer-chunks",
  setup(bundler) {
    bundler.onResolve({ filter: /\.ts$/ }, ({ kind, resolveDir, path }) => {
      const part = resolve(resolveDir, path);
      const isAfter = kind === "dynamic-import" && AFTER_CATALOG.test(part);
      return isAfter ? { path: relative(".", part), namespace: "after-catalog" } : undefined;
    });
    bundler.onLoad({ filter: /./, namespace: "after-catalog" }, ({ path }) => ({
      contents: `import "./bench/app/catalog.ts"; export * from ${JSON.stringify(`./${path}`)};`,
      resolveDir: ".",
    }));
  },
};

const options = {
  bundle: true,
  external,
  mainFields: ["module", "main"],
  // yaml's build for Node is CommonJS, which is parsed twice at each start and keeps what is never called.
  alias: { yaml: "./node_modules/yaml/browser/index.js" },
  write: false,
  // Names are kept, so that the stack trace of an internal error can be read.
  minifyWhitespace: true,
  lineLimit: 200,
  format: "esm",
  platform: "node",
  target: "node20",
  logLevel: "warning",
};

/** Bundled CommonJS calls `require`. Making one takes time, so only the file that holds esbuild's stand-in gets it. */
const REQUIRE =
  'import { createRequire as requireFrom } from "node:module"; const require = requireFrom(import.meta.url);';

async function bundle(parts) {
  const { outputFiles, metafile } = await build({ ...options, ...parts });
  for (const { path, text } of outputFiles)
    writeFileSync(path, text.includes("var __require=") ? REQUIRE + text : text);
  return metafile;
}

rmSync("dist", { recursive: true, force: true });
mkdirSync("dist");
const metafile = await bundle({
  entryPoints: {
    main: "bench/cli/main.ts",
    index: "bench/index.ts",
    virtual: "bench/virtual/index.ts",
    vitest: "bench/vitest/index.ts",
    "vitest-suite": "bench/vitest/suite.ts",
  },
  outdir: "dist",
  splitting: true,
  plugins: [fewerChunks],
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

await bundle({ entryPoints: ["ci/schemas.ts"], outfile: "dist/schemas.js" });
const { jsonSchemas } = await import("../dist/schemas.js");
rmSync("dist/schemas.js");
mkdirSync("dist/schemas");
for (const [kind, schema] of Object.entries(jsonSchemas())) {
  writeFileSync(`dist/schemas/${kind}.schema.json`, JSON.stringify(schema));
}
