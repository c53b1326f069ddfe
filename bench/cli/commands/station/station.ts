import { type Command, Option } from "commander";
import { collect, finish, withVirtualOptions } from "../../../config/command.ts";

export function declareStation(root: Command): void {
  finish(
    withVirtualOptions(root.command("station"))
      .description("scan and test board after board, at a local web page or in the terminal")
      .argument("[suites...]", "the suites to offer (default: the shipped ones that the rig can run)")
      .option("--rig <rig>", "a rig file, or a shipped name (default: a virtual one)")
      .option("--serial-pattern <regex>", "what a scan must match, such as '\\d{5}' or 'SN(?<serial>\\d{5})'")
      .option("--operator <name>", "who runs it")
      .option("--lot <name>", "the lot that the boards are from")
      .option("--tag <[board:]name=value>", "a label on each run or on one socket's board, such as revision=B", collect)
      .option("--db <file|url>", "the history: an SQLite file, or postgres://...")
      .option("--set <name=value>", "change a parameter of the suites", collect)
      .option("--out <folder>", "where each run gets its folder (default: bsnbench-runs)")
      .option("--speed <n>", "on a virtual rig: times faster than real time (default: 20 at the page)")
      .addOption(new Option("--terminal", "work in the terminal, with no page").conflicts(["host", "port"]))
      .option("--port <n>", "the page's port; 0 takes any free one", "8750")
      .option("--host <address>", "where to listen; anywhere but loopback needs a token", "127.0.0.1")
      .addOption(new Option("--token <secret>", "what a browser must show").env("BSNBENCH_TOKEN")),
    "bsnbench station inspection.suite.yaml --rig bench.rig.yaml --serial-pattern '\\d{5}'",
    async () => (await import("./start.ts")).startStation,
  );
}
