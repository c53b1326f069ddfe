/**
 * Every whole-file YAML example in the docs is validated, and every bsnbench command is parsed.
 *
 * In a guide every command is run too, on virtual hardware. On other pages a command is run unless it needs hardware, a
 * server or a file that the page does not give. After a command, `# exits N` marks another exit code than 0, and
 * `# scan A B` gives what the reader scans. A `console` block quotes output, and the page's commands must have printed
 * its words.
 */
import { existsSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { execa, execaSync } from "execa";
import { describe, expect, it, onTestFinished } from "vitest";
import { program } from "../../bench/cli/program.ts";
import { packageRoot } from "../../bench/core/shipped.ts";
import { PROGRAM } from "../../bench/testing/cli.ts";
import { serveRig } from "../../bench/testing/served.ts";
import { scratch } from "../../bench/testing/virtual.ts";

const pages = [
  "README.md",
  ...readdirSync(join(packageRoot, "docs"), { recursive: true })
    .filter((name) => name.endsWith(".md"))
    .map((name) => join("docs", name)),
];
const isGuide = (page) => dirname(page) === "docs/guides";
const GUIDE_TIMEOUT_MS = 900_000;
/** The line that the first guide gives for a rehearsal. With it, a rig opens none of the ports that it names. */
const REHEARSAL = "virtual: { network: console }\n";
/** The hardware that a page's reader plugs in before `init`. It is served on ptys. */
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

/** Starts the station on a free port, opens its page, and presses Ctrl-C. */
async function visitStation(words, cwd) {
  const station = execa(process.execPath, [PROGRAM, ...words, "--port", "0"], { cwd, reject: false, all: true });
  onTestFinished(() => void station.kill());
  let page = "";
  for await (const line of station.iterable({ from: "all" })) {
    const address = /http:\/\/127\.0\.0\.1:\d+\//.exec(line)?.[0];
    if (!address || page) continue;
    page = await (await fetch(address)).text();
    station.kill("SIGINT");
  }
  expect(page, (await station).all).toContain("bsnbench");
  return station;
}

/** Runs a command as its reader would, and gives what it printed. */
async function type(line, words, cwd) {
  const input = /# scan (.*)/.exec(line)?.[1].replaceAll(" ", "\n").concat("\n") ?? "";
  const { exitCode, all } = await (words[0] === "station" && !words.includes("--terminal")
    ? visitStation(words, cwd)
    : execa(process.execPath, [PROGRAM, ...words], { cwd, input, reject: false, all: true }));
  expect(exitCode, `${line}\n${all}`).toBe(Number(/# exits (\d+)/.exec(line)?.[1] ?? 0));
  return all;
}

/** Each line's words of three letters or more. Figures and spacing may change without outdating a page. */
const wordingOf = (output) => output.split("\n").flatMap((line) => line.match(/[a-z][a-z_.]{2,}/gi)?.join(" ") ?? []);

/** Goes through a page from top to bottom, in an empty folder. */
async function follow(page, text) {
  let cwd = scratch();
  symlinkSync(join(packageRoot, "examples"), join(cwd, "examples"));
  const printed = [];
  for (const [, language, body] of text.matchAll(/^```(\w+)\n([\s\S]*?)^```/gm)) {
    if (language === "console") expect(wordingOf(body).filter((line) => !printed.includes(line))).toEqual([]);
    const file = language === "yaml" ? /^# (\S+\.(?:suite|rig|profile)\.yaml)/.exec(body)?.[1] : undefined;
    if (file) {
      writeFileSync(join(cwd, file), body);
      await type(file, ["validate", file], cwd);
      if (isGuide(page) && file.endsWith(".rig.yaml") && !/^virtual:/m.test(body))
        writeFileSync(join(cwd, file), body + REHEARSAL);
    }
    for (const line of language === "sh" ? body.replaceAll("\\\n", " ").trim().split("\n") : []) {
      if (isGuide(page) && line.startsWith("cd ")) cwd = join(cwd, line.slice("cd ".length));
      else if (/^(npx )?bsnbench /.test(line)) {
        const words = wordsOf(line);
        await parse(words);
        if (isGuide(page) || isRunnable(words, cwd)) printed.push(...wordingOf(await type(line, words, cwd)));
        if (BENCHES[page] && words[0] === "init") await plugIn(BENCHES[page], cwd);
      } else if (isGuide(page)) throw new Error(`this test cannot run "${line}"`);
    }
  }
}

describe.each(pages)("%s", (page) => {
  const text = readFileSync(join(packageRoot, page), "utf8");

  it("has examples that work", () => follow(page, text), isGuide(page) ? GUIDE_TIMEOUT_MS : undefined);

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

it("the index lists every page of the manual", () => {
  const index = readFileSync(join(packageRoot, "docs/README.md"), "utf8");
  const isListed = (page) => page.endsWith("README.md") || index.includes(`](${page.slice("docs/".length)})`);
  expect(pages.filter((page) => !isListed(page))).toEqual([]);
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
