import * as z from "zod";
import type { RigBoard, RigReceiver } from "../../config/rig.ts";
import { shortFor, text } from "../../core/schema.ts";
import { select, selector } from "../rig/scene.ts";
import { defineStep, type StepContext } from "./step.ts";

type Args = Readonly<Record<string, string>>;

/** The arguments for each use of a command. One that takes `node` goes out once for each board, and any other once. */
function usesOf(receiver: RigReceiver, command: string, args: Args, boards: readonly RigBoard[]): Args[] {
  const { profile } = receiver;
  const heard = boards.filter(({ name }) => receiver.boards.includes(name));
  if (!Object.hasOwn(profile.commands, command) || heard.length === 0) return [];
  if (!profile.commands[command]?.includes("node") || "node" in args) return [args];
  return heard.map(({ node }) => ({ ...args, node }));
}

export async function sendCommand(
  context: StepContext,
  command: string,
  args: Args,
  boards: readonly RigBoard[],
): Promise<void> {
  for (const receiver of context.receivers) {
    const heard = context.rig.boards.filter(({ name }) => receiver.config.boards.includes(name));
    const nodes = heard.length < context.rig.boards.length ? heard.map(({ node }) => node) : undefined;
    for (const use of usesOf(receiver.config, command, args, boards)) {
      context.wiring.log({ type: "command", name: command, args, ...(use === args ? { nodes } : { node: use.node }) });
      await receiver.ask(command, use);
    }
  }
}

/** `send: start`, or `send: { command: alert, level: 2, boards: first }`. The profile says what the bytes are. */
export const send = defineStep({
  schema: shortFor(
    "command",
    z
      .object({ command: z.string(), boards: selector })
      .catchall(text)
      .transform(({ command, boards, ...args }) => ({ command, boards, args: args as Args })),
  ),
  lacks({ command, boards, args }, scene) {
    const able = scene.rig.receivers.filter(({ profile }) => Object.hasOwn(profile.commands, command));
    for (const receiver of able)
      for (const use of usesOf(receiver, command, args, select(scene, boards))) receiver.profile.encode(command, use);
    return able.length > 0 ? undefined : `a receiver whose profile has the command "${command}"`;
  },
  run({ command, boards, args }, context) {
    context.bench.answers.forget(select(context, boards));
    return sendCommand(context, command, args, select(context, boards));
  },
});
