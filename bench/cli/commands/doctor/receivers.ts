/** Listens to a receiver, and tells from what came why it might not work. */
import type { Rig, RigReceiver } from "../../../config/rig.ts";
import { sleep } from "../../../core/clock.ts";
import { messageOf } from "../../../core/errors.ts";
import { labelOf, lineOf } from "../../../ports/port.ts";
import type { Heard } from "../../../run/judge/reception.ts";
import type { Environment } from "../../../run/rig/instruments.ts";
import { Receiver } from "../../../run/rig/receiver.ts";
import { isTextByte, shown } from "../monitor/view.ts";
import type { Diagnosis, Muted } from "./instruments.ts";
import { type SwitchOn, unlogged } from "./power.ts";

/** Text read at a wrong baud rate is mostly bytes that no text holds. */
const GARBLED_SHARE = 0.3;
/** A burst shorter than this may be the banner of a receiver that was reset by opening its port. */
const BANNER_S = 1;
const SAMPLE_BYTES = 80;
/** After a board is switched off, its capacitors and the receiver's buffer get this long to empty. */
const DRAIN_S = 1;
/** Then the board must stay silent for this long. */
const SILENT_S = 1;

interface Hearing extends Heard {
  bytes: number;
  oddBytes: number;
  firstS?: number;
  lastS: number;
  sample: Buffer;
  failure?: string;
  /** What it said to the profile's `probe`, if it was asked and accepted that. */
  answer?: string[];
  readonly kinds: Map<string, number>;
  readonly nodes: Set<string>;
  /** When each node last sent a packet, or another record that comes at a rate. */
  readonly sentAtS: Map<string, number>;
}

function tap(config: RigReceiver, environment: Environment, signal: AbortSignal) {
  const counts = {
    records: 0,
    unmatched: 0,
    corrupt: 0,
    heartbeats: 0,
    frames: 0,
    data: 0,
    bytes: 0,
    oddBytes: 0,
    lastS: 0,
  };
  const { name, profile, settings } = config;
  const heard: Hearing = {
    ...counts,
    name,
    samples: [],
    sample: Buffer.alloc(0),
    kinds: new Map(),
    nodes: new Set(),
    sentAtS: new Map(),
  };
  const decoder = profile.decoder(
    {
      record({ layout: { kind, rateHz }, node }) {
        heard.records++;
        heard.kinds.set(kind, (heard.kinds.get(kind) ?? 0) + 1);
        if (kind === "heartbeat") heard.heartbeats++;
        else {
          heard.nodes.add(node ?? "");
          if (kind === "packet" || rateHz) heard.sentAtS.set(node ?? "", environment.clock.now());
        }
      },
      unmatched(frame) {
        heard.unmatched++;
        heard.sample = Buffer.from(frame.subarray(0, SAMPLE_BYTES));
      },
      corrupt: () => heard.corrupt++,
      air: () => heard.frames++,
    },
    settings,
  );
  const fail = (error: unknown): void => {
    heard.failure ??= messageOf(error);
  };
  const receiver = new Receiver(config, heard, { ...environment, log: unlogged(environment), signal, fail });
  receiver.watchers.add((bytes) => {
    if (heard.bytes === 0) heard.sample = Buffer.from(bytes.subarray(0, SAMPLE_BYTES));
    heard.bytes += bytes.length;
    heard.oddBytes += bytes.filter((byte) => !isTextByte(byte)).length;
    heard.lastS = environment.clock.now();
    heard.firstS ??= heard.lastS;
    decoder.push(bytes);
  });
  return { config, heard, receiver, fail };
}

function undecoded({ profile, port }: RigReceiver, heard: Hearing): string {
  const baud = `Is ${lineOf(port).baudRate} the right baud rate`;
  const sample = `It sent: ${shown(heard.sample, profile.binary)}`;
  if (!profile.binary && heard.oddBytes > GARBLED_SHARE * heard.bytes)
    return `sends bytes that are not text, as at a wrong baud rate. ${baud}? ${sample}`;
  if (heard.unmatched <= heard.corrupt)
    return `sent ${heard.bytes} bytes that make no sound frame. ${baud}, and is the profile's framing right? ${sample}`;
  const advice = profile.binary
    ? `${baud}, and is the profile right?`
    : '"bsnbench monitor" helps to mend the profile.';
  return `sent ${heard.unmatched} ${profile.binary ? "frames" : "lines"}, and no record matched. ${advice} ${sample}`;
}

function diagnose(rig: Rig, config: RigReceiver, heard: Hearing, muted: Muted, forS: number): Diagnosis[] {
  const say = (state: Diagnosis["state"], text: string): Diagnosis => ({
    state,
    text: `${labelOf(config.port)} ${text}`,
  });
  const boards = rig.boards.filter(({ name }) => config.boards.includes(name));
  const audible = boards.filter(({ name }) => !muted.has(name));
  const isExcused = audible.length === 0 && config.profile.heartbeatS === undefined;
  const isStream = heard.lastS - (heard.firstS ?? heard.lastS) >= Math.min(BANNER_S, forS / 2);
  const isBlank = heard.records + heard.frames === 0;
  const { profile } = config;
  const isAsked = Object.keys(profile.commands).some((name) => profile.awaitsReply(name));
  // A board in a test mode has nothing to say until it is asked.
  if (isAsked && profile.heartbeatS === undefined && profile.layouts.every(({ rateHz }) => !rateHz)) {
    if (heard.failure !== undefined) return [{ state: "wrong", text: heard.failure }];
    if (heard.answer)
      return [
        say("ok", `answers: ${shown(Buffer.from(heard.answer[0] ?? "a prompt").subarray(0, SAMPLE_BYTES), false)}`),
      ];
    if (isBlank && !isExcused)
      return [say("open", 'opens, and was not asked anything: its profile has no command "probe"')];
  }
  if (isBlank && heard.bytes > 0 && (isStream || !isExcused)) return [say("wrong", undecoded(config, heard))];
  if (heard.failure !== undefined) return [{ state: "wrong", text: heard.failure }];
  if (isBlank) {
    return [
      isExcused
        ? say("open", `opens, and is silent: ${muted.get(boards[0]?.name ?? "")?.why}. Add --power to hear them.`)
        : say("wrong", `sent nothing in ${forS} s. Is it the right port, and are the receiver and its boards on?`),
    ];
  }
  const { frames, unmatched, corrupt: damaged } = heard;
  const counts = { ...Object.fromEntries(heard.kinds), "radio frames": frames, unmatched, damaged };
  const tally = Object.entries(counts).flatMap(([what, count]) => (count > 0 ? `${count} ${what}` : []));
  const unheard = heard.nodes.has("") ? [] : audible.filter(({ node }) => !heard.nodes.has(node));
  const strangers = [...heard.nodes].filter((node) => node && !rig.boards.some((board) => board.node === node));
  // A few frames are cut as the port opens, or by a board that boots.
  const isMangled = damaged > 5 + heard.records / 10;
  const isMisnamed = strangers.length > 0 && strangers.length === heard.nodes.size && audible.length > 0;
  return [
    isMangled
      ? say(
          "wrong",
          `decodes only in part: ${tally.join(", ")}. Check the profile's checksum and fields with "bsnbench monitor".`,
        )
      : say("ok", `decodes: ${tally.join(", ")}`),
    ...unheard.map(({ name, node }) => say("open", `did not hear ${name} (id ${node})`)),
    ...strangers
      .slice(0, 5)
      .map((node) =>
        say(isMisnamed ? "wrong" : "open", `heard node ${node}, which is not the id of any board in the rig`),
      ),
  ];
}

/** Sends the profile's `probe`, once the board has had time to start. */
async function probe({ config, heard, receiver, fail }: ReturnType<typeof tap>, muted: Muted): Promise<void> {
  const { profile, boards } = config;
  if (!receiver.isOpen || !profile.awaitsReply("probe") || boards.every((board) => muted.get(board)?.isOff)) return;
  await receiver.ask("probe", {}).then((said) => Object.assign(heard, { answer: said }), fail);
}

/** Listens while the boards are switched off, and names each one that goes on sending. */
async function unswitched(
  rig: Rig,
  taps: readonly ReturnType<typeof tap>[],
  { clock }: Environment,
  signal: AbortSignal,
): Promise<Diagnosis[]> {
  const switched = rig.boards.filter(({ power }) => power);
  if (switched.length === 0 || !taps.some(({ receiver }) => receiver.isOpen)) return [];
  const drainedAtS = clock.now() + DRAIN_S;
  await sleep(clock, DRAIN_S + SILENT_S, signal);
  const sending = switched.filter(({ name, node }) =>
    taps.some(({ config: { boards }, heard: { sentAtS } }) => {
      const atS = sentAtS.get(node) ?? (boards.length === 1 ? sentAtS.get("") : undefined);
      return boards.includes(name) && atS !== undefined && atS > drainedAtS;
    }),
  );
  return sending.map(({ name, node }) => ({
    state: "wrong",
    text: `${name} (id ${node}) was heard while it was switched off. Does a battery or a cable power it, is it on a relay's NC terminal, or has another board its id?`,
  }));
}

export async function examineReceivers(
  rig: Rig,
  environment: Environment,
  options: { signal: AbortSignal; forS: number; muted: Muted; opened?: SwitchOn },
): Promise<Diagnosis[]> {
  const { signal, muted } = options;
  const taps = rig.receivers.map((config) => tap(config, environment, signal));
  const forS = Math.max(options.forS, ...rig.receivers.map(({ profile }) => 3 * (profile.heartbeatS ?? 0)));
  try {
    const own = taps.filter(({ config }) => config.poweredBy !== undefined);
    for (const { receiver, fail } of taps.filter((one) => !own.includes(one))) await receiver.open().catch(fail);
    const whileOff: Diagnosis[] = [];
    await options.opened?.(async () => void whileOff.push(...(await unswitched(rig, taps, environment, signal))));
    await Promise.all(
      own.map(({ receiver, fail }) =>
        options.opened ? receiver.appear().catch(fail) : receiver.open().catch(() => {}),
      ),
    );
    await sleep(environment.clock, forS, signal);
    await Promise.all(taps.map((one) => probe(one, muted)));
    const whileOn = taps.flatMap(({ config, heard, receiver }): Diagnosis[] => {
      if (!config.poweredBy || receiver.isOpen || options.opened) return diagnose(rig, config, heard, muted, forS);
      const text = `${labelOf(config.port)} does not open, as when ${config.poweredBy} is off. Add --power to hear it.`;
      return [{ state: "open", text }];
    });
    return [...whileOn, ...whileOff];
  } finally {
    await Promise.allSettled(taps.map(({ receiver }) => receiver.close()));
  }
}
