import { Command } from "commander";
import { collect, finish, withOutputOptions, withVirtualOptions } from "../config/command.ts";
import { packageVersion } from "../core/shipped.ts";
import { declareHistory } from "./commands/history/history.ts";
import { declareStation } from "./commands/station/station.ts";
import { declareSetup } from "./setup.ts";

const AFTERWORD = `
To start:
  bsnbench run console/inspection --rig virtual/console   a demonstration, with no hardware
  bsnbench init                                           files for your own bench

Exit codes:
  0 every board passed   1 a board failed   2 bad command line or file
  3 rig error            4 inconclusive     128 + signal: aborted`;

const PLUGIN = ["--plugin <file>", "also load this plugin", collect] as const;

function ownCommands(): Command {
  const root = new Command("bsnbench")
    .description("Qualifies body-sensor-network boards: pass, fail, or not enough evidence.")
    .version(packageVersion())
    .addHelpText("after", AFTERWORD)
    .showSuggestionAfterError()
    .exitOverride();

  finish(
    withOutputOptions(withVirtualOptions(root.command("run")))
      .description("run a suite on a rig")
      .argument("[suite]", "a suite file, or a shipped name")
      .option("--rig <rig>", "a rig file, or a shipped name")
      .option("--out <folder>", "where the journal and reports go (default: a new folder in bsnbench-runs)")
      .option("--serial <board=number>", "a board's serial number", collect)
      .option("--operator <name>", "who runs it")
      .option("--lot <name>", "the lot that the boards are from")
      .option("--tag <[board:]name=value>", "a label on the run or on one board, such as revision=B", collect)
      .option("--empty <board>", "leave this board's socket empty", collect)
      .option("--db <file|url>", "the history: an SQLite file, or postgres://...")
      .option("--set <name=value>", "change a parameter of the suite", collect)
      .option("--only <id|tag|name>", "run only these tests", collect)
      .option("--shard <i/n>", "run one share of the tests, such as 2/4")
      .option("--resume <folder>", "go on with a run that was cut short")
      .option("--wait <time>", "queue this long for a rig that is in use"),
    "bsnbench run console/inspection --rig virtual/console",
    async () => (await import("./commands/run.ts")).run,
  );
  finish(
    withOutputOptions(root.command("analyze"))
      .description("judge a log or a capture, with no rig")
      .argument("<file>", "a table, a receiver's output, or a pcap")
      .option("--profile <profile>", "how to read a receiver's output")
      .option("--expect <yaml>", "a limit, as in a suite", collect)
      .option("--with <yaml>", "a check's settings, as in a suite", collect)
      .option("--rate <rate>", "records a second from each node, such as 25Hz")
      .option("--sent <n>", "how many packets each node sent")
      .option("--seq-bits <n>", "the width of the packet counter")
      .option("--column <field=heading>", "the column that holds a field, as in 'z [m/s^2]=Acc Z'", collect)
      .option("--node <name>", "the one sender of a log that names none")
      .option("--series <sort>", "the file is a counter's readings: phase, frequency or ticc")
      .option("--nominal <frequency>", "what a frequency series should read, such as 32768Hz")
      .option("--clock-offset <drift>", "how fast the clock that boards are compared with runs, such as 20ppm")
      .option("--clock-accuracy <drift>", "how far out that clock may still be, such as 2ppm")
      .option("--fcs <form>", "what ends each frame of a capture, such as none or cc2530")
      .option("--until <decided>", "use only as much of the file as the limits need")
      .option(...PLUGIN)
      .option("--out <folder>", "also write the reports there"),
    "bsnbench analyze packets.csv --expect 'link.per: {max: 2.2 %}'",
    async () => (await import("./commands/analyze/analyze.ts")).analyzeCommand,
  );
  finish(
    withOutputOptions(root.command("replay"))
      .description("judge a stored run again from its journal")
      .argument("<folder>", "the folder of the run; nothing in it is changed")
      .option("--suite <suite>", "judge by this suite's limits")
      .option("--rig <rig>", "load this rig's plugins")
      .option("--set <name=value>", "change a parameter of the suite", collect)
      .option("--out <folder>", "write new reports there"),
    "bsnbench replay bsnbench-runs/first --suite stricter.suite.yaml",
    async () => (await import("./commands/replay.ts")).replayCommand,
  );
  finish(
    root
      .command("validate")
      .description("check suites, rigs and profiles, without touching hardware")
      .argument("<files...>")
      .option("--rig <rig>", "also check that this rig can run the suites")
      .option(...PLUGIN),
    "bsnbench validate bench.rig.yaml inspection.suite.yaml",
    async () => (await import("./commands/validate.ts")).validate,
  );
  finish(
    root
      .command("list")
      .description("show what comes with bsnbench")
      .argument("[what]", "suites, rigs, profiles, drivers, steps, measurements, records or faults")
      .option(...PLUGIN)
      .option("--json", "print JSON"),
    "bsnbench list faults",
    async () => (await import("./commands/list.ts")).list,
  );
  finish(
    withVirtualOptions(root.command("sim"))
      .description("serve a virtual rig on ptys and loopback TCP, in real time")
      .argument("<rig>", "a virtual rig")
      .option("--out <file>", "the rig file to write for those ports", "sim.rig.yaml"),
    "bsnbench sim virtual/console --out sim.rig.yaml",
    async () => (await import("./commands/sim.ts")).sim,
  );
  finish(
    root
      .command("safe")
      .description("put a rig's instruments in their safe state")
      .requiredOption("--rig <rig>", "a rig file")
      .option("--wait <time>", "queue this long for a rig that is in use"),
    "bsnbench safe --rig bench.rig.yaml",
    async () => (await import("./commands/safe.ts")).safe,
  );
  finish(
    root
      .command("selftest")
      .description("show on virtual boards that each requirement catches its faults, and that good boards pass")
      .argument("[networks...]", "by default, all of them or, with --plugin, the plugin's")
      .option(...PLUGIN)
      .option("--runs <n>", "seeds for each fault, and for the good boards (default: 3)")
      .option("--full", "keep the long recordings at their full length")
      .option("--json", "print the counts as JSON"),
    "bsnbench selftest --runs 5",
    async () => (await import("./commands/selftest.ts")).selftestCommand,
  );
  declareSetup(root);
  declareStation(root);
  declareHistory(root);
  return root;
}

/** The program. The shipped networks are slow to load, so they add their models to `train` only if `args` may need them. */
export async function program(args?: readonly string[]): Promise<Command> {
  const root = ownCommands();
  const train = root.command("train").description("make a reference model from labelled tables");
  if (args && !args.includes(train.name())) return root;
  const { shippedNetworks } = await import("../app/catalog.ts");
  for (const { models } of shippedNetworks) (await models?.())?.(train);
  if (train.commands.length === 0)
    train.argument("[model...]").action(() => train.error("no network has a model to train"));
  return root;
}
