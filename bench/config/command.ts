import type { Command } from "commander";

/** What carries out a command. It gets the command's arguments and then its options, and returns the exit code. */
type Action = (...args: never[]) => Promise<number>;

/** Gives a command its example, and its action, which is loaded only when it is called so that start-up stays quick. */
export function finish(command: Command, example: string, load: () => Promise<Action>): void {
  command.addHelpText("after", `\nExample:\n  ${example}`).action(async (...args) => {
    process.exitCode = await (await load())(...(args as never[]));
  });
}

/** For an option that may be given many times. */
export function collect(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

export function withVirtualOptions(command: Command): Command {
  return command
    .option("--seed <n>", "on a virtual rig: the seed of all chance")
    .option("--fault <board=kind[:size]>", "on a virtual rig: make a board bad; see `list faults`", collect);
}

export function withOutputOptions(command: Command): Command {
  return command
    .option("--json", "print result.json, and nothing else")
    .option("--verbose", "also show measurements that have no limit");
}
