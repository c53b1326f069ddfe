import * as z from "zod";
import { tally } from "../../core/kinds.ts";
import { canonicalId } from "../../core/records.ts";
import { mapping, quantity, shortFor, text } from "../../core/schema.ts";
import type { NodeRecord } from "../judge/measurer.ts";
import { select, selector } from "../rig/scene.ts";
import { defineStep } from "./step.ts";

/**
 * `wait_for: join` waits for a record from each board, and `{ text: READY }` for those characters on any receiver.
 * What has arrived since the last action on the board, or since the last match, counts too.
 */
export const waitFor = defineStep({
  schema: shortFor(
    "record",
    mapping({
      record: z.string().optional(),
      where: z.record(z.string(), text).default({}),
      text: text.optional(),
      boards: selector,
      timeout: quantity("s", { above: 0 }).default(10),
    }).refine((args) => (args.record === undefined) !== (args.text === undefined), 'give either "record" or "text"'),
  ),
  lacks({ record, where, boards }, scene) {
    select(scene, boards);
    const layouts = scene.rig.receivers.flatMap(({ profile }) => profile.layouts);
    const fields = Object.keys(where);
    const fits = layouts.some(({ kind, fields: has }) => kind === record && fields.every((name) => has.includes(name)));
    return record === undefined || fits
      ? undefined
      : `a receiver whose profile gives ${[record, ...fields].join(" ")} records`;
  },
  records: ({ record }) => record === tally.name,
  seconds: ({ timeout }) => timeout,
  async run(args, context) {
    const { judge, receivers, wiring, bench } = context;
    const { answers } = bench;
    let awaited = select(context, args.boards);
    const fits = (record: NodeRecord): boolean =>
      record.layout.kind === args.record &&
      Object.entries(args.where).every(([name, value]) => String(record[name]) === canonicalId(value));
    // What a board sent while it was being switched off is no answer.
    for (const board of awaited) if (!judge.bench.powered(board.node)) answers.takeRecord(board, () => false);
    for (const receiver of receivers) receiver.startRecording();
    // A tally ends a burst, so the wait for it is the recording of that burst.
    const isRecording = args.record === tally.name;
    if (isRecording) wiring.log({ type: "start" });
    await wiring.clock.wait<void>((settle) => {
      const look = (): void => {
        if (args.text === undefined) awaited = awaited.filter((board) => !answers.takeRecord(board, fits));
        else if (answers.takeText(Buffer.from(args.text))) awaited = [];
        if (awaited.length === 0) settle.resolve();
      };
      for (const receiver of receivers) receiver.watchers.add(look);
      const cancel = wiring.clock.after(args.timeout, settle.resolve);
      look();
      return () => {
        cancel();
        for (const receiver of receivers) receiver.watchers.delete(look);
      };
    }, wiring.signal);
    if (isRecording) wiring.log({ type: "stop", until: wiring.log.now() });
    if (awaited.length === 0) return;
    // Before the boards are blamed, the receivers must be shown to work.
    bench.checkHeard(awaited);
    await Promise.all(receivers.filter((receiver) => receiver.isStalled()).map((receiver) => receiver.awaitBacklog(1)));
    if (args.record !== undefined) for (const receiver of receivers) receiver.checkRecording();
    const what = `no ${args.record === undefined ? JSON.stringify(args.text) : `${args.record} record`} in ${args.timeout} s`;
    wiring.log({ type: "asked", step: "wait_for", met: false, boards: awaited.map(({ name }) => name), what });
  },
});
