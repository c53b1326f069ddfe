import { z } from "zod";
import { canonicalId } from "../../core/records.ts";
import { mapping, quantity, shortFor, text } from "../../core/schema.ts";
import type { NodeRecord } from "../judge/measurer.ts";
import { select, selector } from "../rig/scene.ts";
import { defineStep } from "./step.ts";

/** `wait_for: join` waits for a record from each board, and `{ text: READY }` for those characters on any receiver. */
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
  seconds: ({ timeout }) => timeout,
  async run(args, context) {
    const { judge, receivers, wiring } = context;
    const awaited = new Map(select(context, args.boards).map(({ node, name }) => [node, name]));
    const wanted = Buffer.from(args.text ?? "");
    for (const receiver of receivers) receiver.startRecording();
    await wiring.clock.wait<void>((settle) => {
      const onRecord = (record: NodeRecord): void => {
        const fits = Object.entries(args.where).every(([name, value]) => String(record[name]) === canonicalId(value));
        if (record.layout.kind === args.record && fits) awaited.delete(record.node);
        if (awaited.size === 0) settle.resolve();
      };
      const watches = receivers.map((receiver) => {
        let tail = Buffer.alloc(0);
        const onBytes = (bytes: Buffer): void => {
          tail = Buffer.concat([tail.subarray(-wanted.length), bytes]);
          if (!tail.includes(wanted)) return;
          awaited.clear();
          settle.resolve();
        };
        if (args.text !== undefined) receiver.watchers.add(onBytes);
        return () => receiver.watchers.delete(onBytes);
      });
      judge.watchers.add(onRecord);
      const cancel = wiring.clock.after(args.timeout, settle.resolve);
      return () => {
        for (const stop of [cancel, ...watches]) stop();
        judge.watchers.delete(onRecord);
      };
    }, wiring.signal);
    if (awaited.size === 0) return;
    // Before the boards are blamed, the receivers must be shown to work.
    await Promise.all(receivers.filter((receiver) => receiver.isStalled()).map((receiver) => receiver.awaitBacklog(1)));
    if (args.record !== undefined) for (const receiver of receivers) receiver.checkRecording();
    const what = `no ${args.record === undefined ? JSON.stringify(args.text) : `${args.record} record`} in ${args.timeout} s`;
    wiring.log({ type: "asked", step: "wait_for", met: false, boards: [...awaited.values()], what });
  },
});
