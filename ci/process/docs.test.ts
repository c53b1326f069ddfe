/**
 * Every whole-file YAML example in the docs is validated. Every bsnbench command in them is parsed, and is run too
 * unless it needs hardware, a server or a file that the page does not give. `# exits N` marks another exit code than 0.
 * A page in `BENCHES` gets its hardware, on ptys, and all its commands are run.
 */
import { existsSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { execaSync } from "execa";
import { describe, expect, it, onTestFinished } from "vitest";
import { program } from "../../bench/cli/program.ts";
import { packageRoot } from "../../bench/core/shipped.ts";
import { bsnbench } from "../../bench/testing/cli.ts";
import { serveRig } from "../../bench/testing/served.ts";
import { scratch } from "../../bench/testing/virtual.ts";

const pages = [
  "README.md",
  ...readdirSync(join(packageRoot, "docs"), { recursive: true })
    .filter((name) => name.endsWith(".md"))
    .map((name) => join("docs", name)),
];
const BENCHES = {
  "docs/guides/per-test.md": `
receivers: { a: { profile: radio/openthread, boards: golden }, b: { profile: radio/openthread, boards: dut } }
boards: { golden: { id: 1 }, dut: { id: 2 } }
virtual: { network: radio, with: { firmware: openthread } }
`,
};
const everyCommand = (command) => [command, ...command.commands.flatMap(everyCommand)];

function wordsOf(line) {
  const { stdout } = execaSync("xargs", ["printf", "%s\\n"], {
    input: line.replace(/^(npx )?bsnbench /, "").replace(/\s+(#|>|\|).*/, ""),
  });
  return stdout.split("\n");
}

async function parse(words) {
  const root = await program();
  for (const command of everyCommand(root)) command.action(() => {}).configureOutput({ writeOut() {}, writeErr() {} });
  await root.parseAsync(words, { from: "user" }).catch((error) => {
    if (error.exitCode !== 0) throw new Error(`${words.join(" ")}: ${error.message}`);
  });
}

function isRunnable([command, ...args], cwd) {
  const isHere = (name) => existsSync(join(cwd, name));
  const option = (name) => (args.includes(name) ? args[args.indexOf(name) + 1] : "");
  if (args.some((word) => /\.(ya?ml|csv|log|pcap)$|\$/.test(word) && !isHere(word)) || option("--db").includes("://"))
    return false;
  if (command === "run") {
    const rig = option("--rig");
    return rig.startsWith("virtual/") || (rig !== "" && /^virtual:/m.test(readFileSync(join(cwd, rig), "utf8")));
  }
  return command === "replay" ? isHere(args[0]) : ["list", "validate", "init"].includes(command);
}

/** Serves a virtual rig, and puts its ports in the file that `init` wrote, as the reader would. */
async function plugIn(rig, cwd) {
  const folder = scratch();
  writeFileSync(join(folder, "kits.rig.yaml"), rig);
  const served = await serveRig(join(folder, "kits.rig.yaml"), folder);
  onTestFinished(() => served.close());
  const ports = [...served.ports.values()];
  const path = join(cwd, "bench.rig.yaml");
  writeFileSync(
    path,
    readFileSync(path, "utf8").replace(/^( +port:) .*/gm, (_, key) => `${key} ${ports.shift().address}`),
  );
}

describe.each(pages)("%s", (page) => {
  const text = readFileSync(join(packageRoot, page), "utf8");

  it("has examples that work", async () => {
    const cwd = scratch();
    symlinkSync(join(packageRoot, "examples"), join(cwd, "examples"));
    for (const [, language, body] of text.matchAll(/^```(\w+)\n([\s\S]*?)^```/gm)) {
      const file = language === "yaml" ? /^# (\S+\.(?:suite|rig|profile)\.yaml)/.exec(body)?.[1] : undefined;
      if (file) writeFileSync(join(cwd, file), body);
      const lines =
        language === "sh"
          ? body
              .replaceAll("\\\n", " ")
              .split("\n")
              .filter((line) => /^(npx )?bsnbench /.test(line))
          : [];
      for (const line of file ? [`bsnbench validate ${file}`] : lines) {
        const words = wordsOf(line);
        await parse(words);
        if (!BENCHES[page] && !isRunnable(words, cwd)) continue;
        const { exitCode, stderr } = await bsnbench(words, { cwd });
        expect(exitCode, `${line}\n${stderr}`).toBe(Number(/# exits (\d+)/.exec(line)?.[1] ?? 0));
        if (BENCHES[page] && words[0] === "init") await plugIn(BENCHES[page], cwd);
      }
    }
  });

  it("has links that lead somewhere", () => {
    const slug = (heading) =>
      heading
        .toLowerCase()
        .replace(/[^\w -]/g, "")
        .replaceAll(" ", "-");
    const broken = [...text.matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)].filter(([, path, anchor]) => {
      const target = path ? join(packageRoot, page, "..", path) : join(packageRoot, page);
      return (
        !existsSync(target) ||
        (anchor &&
          ![...readFileSync(target, "utf8").matchAll(/^#+ (.*)/gm)].some(([, heading]) => slug(heading) === anchor))
      );
    });
    expect(broken.map(([link]) => link)).toEqual([]);
  });
});

it("each command's help has an example that parses", async () => {
  for (const command of everyCommand(await program()).slice(1)) {
    let help = "";
    command
      .configureOutput({
        writeOut: (part) => {
          help += part;
        },
      })
      .outputHelp();
    const example = /^ +(bsnbench .*)/m.exec(help)?.[1];
    if (example || command.commands.length === 0) await parse(wordsOf(example ?? `no example for ${command.name()}`));
  }
});
