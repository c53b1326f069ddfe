import type * as z from "zod";
import { sleep } from "../../core/clock.ts";
import { choice, duration, mapping, oneOrMore, quantity, shortFor, text } from "../../core/schema.ts";
import { meterFor } from "../rig/meters.ts";
import type { Receiver } from "../rig/receiver.ts";
import { sendCommand } from "./send.ts";
import { defineStep, type StepContext } from "./step.ts";

/** Looks are this far apart at least, and further as the recording grows, so that looking stays cheap. */
const LOOK_S = 0.25;
const LOOK_SHARE = 0.04;

const schema = shortFor(
  "for",
  mapping({
    for: quantity("s", { above: 0 }),
    label: text.optional(),
    until: choice("way to stop", ["decided"]).optional(),
    at_least: duration.default(0),
    usually: duration.optional(),
    read: oneOrMore(text).default([]),
    every: quantity("s", { above: 0 }).default(0.25),
  }).refine((args) => args.at_least <= args.for, 'at_least is longer than "for"'),
);

export type RecordArgs = z.infer<typeof schema>;

function poweredBoards({ rig, judge }: StepContext, receiver: Receiver): number {
  return rig.boards.filter(({ name, node }) => receiver.config.boards.includes(name) && judge.bench.powered(node))
    .length;
}

function stalled(context: StepContext): Receiver[] {
  return context.receivers.filter((receiver) => receiver.isStalled() && poweredBoards(context, receiver) > 0);
}

/** Lets the time pass, reading the meters, until it is up or the limits are settled. */
async function listen(args: RecordArgs, context: StepContext): Promise<void> {
  const { wiring, bench, judge, tested, awaited } = context;
  const { clock } = wiring;
  const startS = clock.now();
  const endS = startS + args.for;
  let lookAtS = args.until ? startS + Math.max(args.at_least, LOOK_S) : endS;
  let readAtS = args.read.length > 0 ? startS : endS;
  for (;;) {
    const nextS = Math.min(endS, lookAtS, readAtS);
    await sleep(clock, nextS - clock.now(), wiring.signal);
    if (nextS === endS) return;
    if (nextS === readAtS) {
      for (const meter of args.read) for (const board of tested) await bench.read(meter, board);
      readAtS = Math.max(readAtS + args.every, clock.now());
      continue;
    }
    if (stalled(context).length === 0 && judge.isDecided(awaited, args.at_least > 0)) return;
    lookAtS = clock.now() + Math.max(LOOK_S, LOOK_SHARE * (clock.now() - startS));
  }
}

/** When the recording ends. Silence at its end is not yet loss: the host may be holding the bytes back. */
async function endOf(context: StepContext): Promise<number> {
  const { log } = context.wiring;
  const nominalS = log.now();
  const silent = stalled(context);
  if (silent.length === 0) return nominalS;
  log({ type: "hold" });
  const backlogs = await Promise.all(silent.map((receiver) => receiver.awaitBacklog(poweredBoards(context, receiver))));
  return backlogs.includes(true) ? log.now() : nominalS;
}

/** `record: 4 s`, or `record: { for: 10 min, until: decided, at_least: 5 s, label: standing, read: current }`. */
export const record = defineStep({
  schema,
  records: () => true,
  lacks({ read }, { rig, tested }) {
    for (const meter of read) {
      const unread = tested.filter((board) => !meterFor(rig, meter, board)).map(({ name }) => name);
      if (unread.length > 0)
        return `the meter "${meter}"${unread.length < tested.length ? ` for ${unread.join(", ")}` : ""}`;
    }
    return undefined;
  },
  seconds: (args) => args.for,
  async run(args, context) {
    const { wiring, receivers, judge, tested } = context;
    context.bench.checkHeard(tested.filter(({ node }) => judge.bench.powered(node)));
    for (const receiver of receivers) receiver.startRecording();
    wiring.log({ type: "start", label: args.label, sequential: args.until && true });
    await sendCommand(
      context,
      "identify",
      {},
      tested.filter(({ node }) => !judge.bench.identities.has(node)),
    );
    await listen(args, context);
    const until = await endOf(context);
    for (const receiver of receivers) receiver.checkRecording();
    wiring.log({ type: "stop", until });
  },
});
