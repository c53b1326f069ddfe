import type { Command } from "commander";
import { collect, finish, withOutputOptions } from "../config/command.ts";

const POWER = "switch the boards on at 0 dB meanwhile, and make the rig safe afterwards";

/** The commands that bring a bench up, and the one that joins the work of many. */
export function declareSetup(root: Command): void {
  finish(
    root
      .command("init")
      .description("list the attached ports, and write a rig, a profile and a suite to start from")
      .argument("[folder]", "where to write them", ".")
      .option("--profile <name>", "start from this shipped profile, such as radio/openthread"),
    "bsnbench init my-bench",
    async () => (await import("./commands/init/init.ts")).init,
  );
  finish(
    root
      .command("doctor")
      .description("identify each instrument of a rig, listen to each receiver, and name what is wrong")
      .requiredOption("--rig <rig>", "a rig file")
      .option("--for <time>", "how long to listen (default: 3s)")
      .option("--power", POWER)
      .option("--wait <time>", "queue this long for a rig that is in use"),
    "bsnbench doctor --rig bench.rig.yaml --power",
    async () => (await import("./commands/doctor/doctor.ts")).doctor,
  );
  finish(
    root
      .command("monitor")
      .description("show a receiver's raw and decoded traffic side by side")
      .argument("[port]", "a device path, an address or a saved log; with --rig, the name of a receiver")
      .option("--baud <n>", "the port's speed (default: 115200)")
      .option("--profile <profile>", "how to decode it")
      .option("--rig <rig>", "take the port and the profile from this rig")
      .option(
        "--send <what>",
        'a command of the profile, as in "listen channel=15"; a line; or - to type lines',
        collect,
      )
      .option("--power", `with --rig: ${POWER}`)
      .option("--for <time>", "stop after this long (default: at Ctrl-C)"),
    "bsnbench monitor /dev/ttyUSB0 --profile receiver.profile.yaml",
    async () => (await import("./commands/monitor/monitor.ts")).monitor,
  );
  finish(
    withOutputOptions(root.command("merge"))
      .description("join the shards of a suite into one result")
      .argument("<folders...>", "the folder of each shard's run")
      .option("--rig <rig>", "load this rig's plugins")
      .option("--out <folder>", "write the joined reports there"),
    "bsnbench merge shards/* --out merged",
    async () => (await import("./commands/merge.ts")).mergeCommand,
  );
}
