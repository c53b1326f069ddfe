import type { Command } from "commander";
import { collect, finish } from "../../../config/command.ts";

function withDatabase(command: Command): Command {
  return command.option(
    "--db <file|url>",
    "an SQLite file, or postgres://... (default: $BSNBENCH_DB, or bsnbench-runs/history.sqlite)",
  );
}

function withQueryOptions(command: Command): Command {
  return withDatabase(command)
    .option("--virtual", "look at virtual runs, and not at real ones")
    .option("--suite <name>", "only runs of the suite with this name")
    .option("--json", "print JSON")
    .option("--csv", "print CSV");
}

function withDates(command: Command): Command {
  return command
    .option("--since <date>", "from this day or time on, such as 2026-12-01")
    .option("--until <date>", "up to and including this day, or up to this time");
}

function declareGauge(root: Command): void {
  finish(
    withDates(withQueryOptions(root.command("gauge")))
      .description("show how repeatable and reproducible a bench is (gauge R&R)")
      .argument("[table]", "a table with the columns part, appraiser and value (default: the history)")
      .option("--over <what>", "what stands for the appraisers: socket, station or operator (default: socket)")
      .option("--lot <name>", "only this lot")
      .option("--tag <name=value>", "only boards with this tag", collect)
      .option("--measurement <name>", "only this measurement"),
    "bsnbench gauge --lot study-1 --over operator",
    async () => (await import("./gauge.ts")).gauge,
  );
}

export function declareHistory(root: Command): void {
  const actions = (): Promise<typeof import("./actions.ts")> => import("./actions.ts");
  const history = root.command("history");
  finish(
    withQueryOptions(history.command("lot"))
      .description("show a lot's yield, causes of failure, Cpk and outliers")
      .option("--tag <name=value>", "only boards with this tag", collect)
      .option("--by <tag>", "split the lot by this tag")
      .argument("[lot]", "with none, list the lots"),
    "bsnbench history lot 2026-51",
    async () => (await actions()).lot,
  );
  finish(
    withDates(withQueryOptions(history.command("chart")))
      .description("show the control charts of the known-good boards, and whether a bench has drifted")
      .option("--rig <name>", "only the rig with this name")
      .option("--serial <number>", "only this known-good board"),
    "bsnbench history chart",
    async () => (await actions()).chart,
  );
  finish(
    withDatabase(history.command("show"))
      .description("show one stored run")
      .argument("<run>", "the start of its id")
      .option("--json", "print its result.json")
      .option("--verbose", "also show measurements that have no limit"),
    "bsnbench history show 3f2a9c1e",
    async () => (await actions()).show,
  );
  finish(
    withQueryOptions(history.command("compare"))
      .description("show what moved between two runs or two firmware builds, beyond their uncertainty")
      .argument("<a>", "a run's folder or the start of its id; or a firmware version or the start of an image's hash")
      .argument("<b>", "another of the same kind")
      .option("--lot <name>", "of a build, only the runs of this lot")
      .option("--verbose", "also show what did not move"),
    "bsnbench history compare 1.4.0 1.5.0",
    async () => (await actions()).compareCommand,
  );
  finish(
    withDatabase(history.command("import"))
      .description("add runs that are not in the history yet")
      .argument("<folders...>", "folders of runs, or a folder that holds them"),
    "bsnbench history import bsnbench-runs",
    async () => (await actions()).importCommand,
  );
  finish(
    withDates(withQueryOptions(history))
      .description("find the runs of a board or a lot")
      .option("--serial <number>", "only this board")
      .option("--lot <name>", "only this lot")
      .option("--verdict <verdict>", "only boards with it: pass, fail, inconclusive, error or aborted")
      .option("--tag <name=value>", "only boards with this tag", collect)
      .option("--limit <n>", "only the newest n (default: 50, and all with --json or --csv)")
      .allowExcessArguments(),
    "bsnbench history --serial 00417",
    async () => (await actions()).find,
  );
  declareGauge(root);
}
