import { builtIn } from "../../../app/built-in.ts";
import type { FullCatalog } from "../../../app/catalog.ts";
import { environmentFor } from "../../../app/job.ts";
import { loadRig } from "../../../app/load.ts";
import { quantityOption, wholeOption } from "../../../config/options.ts";
import type { Rig, RigReceiver } from "../../../config/rig.ts";
import { every, realClock } from "../../../core/clock.ts";
import { Aborted, InputError, pick } from "../../../core/errors.ts";
import type { Kinds } from "../../../core/records.ts";
import { mapping } from "../../../core/schema.ts";
import { locate } from "../../../core/shipped.ts";
import { readSource } from "../../../core/text.ts";
import { Link } from "../../../instruments/link.ts";
import { openPort } from "../../../ports/open.ts";
import { labelOf } from "../../../ports/port.ts";
import { portKeys } from "../../../ports/settings.ts";
import { Terminal } from "../../../reports/terminal.ts";
import type { Environment } from "../../../run/rig/instruments.ts";
import { lockRig } from "../../../run/rig/lock.ts";
import { APPEAR_S, LOOK_S, retrying } from "../../../run/rig/patience.ts";
import { type Profile, parseProfile } from "../../../wire/profile.ts";
import { terminalOperator } from "../../operator.ts";
import { withSignals } from "../../signals.ts";
import { withBoardsOn } from "../doctor/power.ts";
import { isFile, showFile } from "./file.ts";
import { sender } from "./sending.ts";
import { decodedView, plainView, type Row, shown, sideBySide } from "./view.ts";

const IDLE_S = 0.5;
const REPLY_S = 2;
/** A virtual clock would otherwise race on for ever. */
const SIMULATED_S = 5;

interface Options {
  baud?: string;
  profile?: string;
  rig?: string;
  send?: string[];
  power?: boolean;
  for?: string;
}

type Target = Pick<RigReceiver, "port" | "settings" | "poweredBy"> & {
  profile?: Profile | undefined;
  kinds: Kinds;
  rig?: Rig;
  catalog?: FullCatalog;
};

function profileOf({ profile }: Options, kinds: Kinds): Profile | undefined {
  return profile === undefined ? undefined : parseProfile(readSource(locate("profile", profile)), kinds);
}

async function targetOf(name: string | undefined, options: Options): Promise<Target> {
  const baud = wholeOption("--baud", options.baud, 50, 100_000_000);
  const { rig, catalog = builtIn } = options.rig === undefined ? {} : await loadRig(options.rig);
  const { kinds } = catalog;
  const profile = profileOf(options, kinds);
  if (rig) {
    const receivers = Object.fromEntries(rig.receivers.map((receiver) => [receiver.name, receiver]));
    const own = pick("receiver", name ?? rig.receivers[0]?.name ?? "", receivers);
    const port = { ...own.port, baud: baud ?? own.port.baud };
    return {
      rig,
      catalog,
      kinds,
      port,
      profile: profile ?? own.profile,
      settings: own.settings,
      poweredBy: own.poweredBy,
    };
  }
  if (name === undefined) throw new InputError("name a port, such as /dev/ttyUSB0, a saved log, or a rig with --rig");
  if (options.power) throw new InputError("--power needs --rig, which says what switches the boards");
  const [issue] = portKeys.port.safeParse(name).error?.issues ?? [];
  if (issue)
    throw new InputError(`${name} is not a port or a file: give a device path, tcp://host:port or rfc2217://host:port`);
  const settings = mapping(profile?.settings ?? {}).safeParse({}).data;
  if (!settings) throw new InputError(`${options.profile} needs settings, such as a channel, so use it through --rig`);
  return { kinds, port: { name: "port", port: name, baud: baud ?? profile?.baud }, profile, settings };
}

/** Prints rows until the time is up or `signal` fires. The only bytes sent are a profile's `start` and `stop`, and `send`. */
async function watch(
  { port, profile, settings, kinds, poweredBy }: Target,
  { clock, open }: Environment,
  options: { signal: AbortSignal; forS: number | undefined; send: ReturnType<typeof sender>; opened?(): Promise<void> },
): Promise<void> {
  const row: Row = (raw, decoded) => process.stdout.write(`${sideBySide(clock.now().toFixed(3), raw, decoded)}\n`);
  const decoding = profile && decodedView(profile, settings, kinds, row);
  const view = decoding ?? plainView(row);
  const ended = new AbortController();
  let signal = AbortSignal.any([options.signal, ended.signal]);
  let [bytes, lastS, isSending] = [0, 0, false];
  // As when `head` has read enough.
  process.stdout.once("error", () => ended.abort(new Aborted("SIGPIPE")));
  const showSent = (chunk: Buffer): void => {
    view.flush();
    decoding?.turn();
    row(shown(chunk, profile?.binary === true), "(sent)");
  };
  const connect = (): Promise<Link> =>
    Link.open(open, port, {
      clock,
      terminator: "",
      timeoutS: REPLY_S,
      signal: () => signal,
      lost: (error) => ended.abort(error),
      trace(direction, chunk) {
        if (direction === "tx") return isSending ? showSent(chunk) : undefined;
        [bytes, lastS] = [bytes + chunk.length, clock.now()];
        view.push(chunk);
      },
    });
  // A board that is its own port must be switched on first.
  const appears = poweredBy !== undefined && options.opened !== undefined;
  if (appears) await options.opened?.();
  const untilS = clock.now() + Math.max(APPEAR_S, port.startup ?? 0);
  const link = await (appears ? retrying(connect, { clock, signal, untilS, everyS: LOOK_S }) : connect());
  const stopFlushing = every(clock, IDLE_S, () => clock.now() - lastS > IDLE_S && view.flush());
  try {
    await profile?.start?.(link, settings);
    link.ignoreReplies();
    console.error(`Listening to ${labelOf(port)}. Ctrl-C stops it.`);
    if (!appears) await options.opened?.();
    const { forS } = options;
    isSending = true;
    await options.send(link, signal);
    link.ignoreReplies();
    await clock.wait<void>((settle) => (forS === undefined ? () => {} : clock.after(forS, settle.resolve)), signal);
  } finally {
    stopFlushing();
    signal = new AbortController().signal;
    await profile?.stop?.(link).catch(() => {});
    await link.close();
    view.flush();
    const tally = Object.entries({ bytes, ...decoding?.counts }).map(([what, count]) => `${count} ${what}`);
    const advice = bytes === 0 && !options.opened ? ". If the rig switches its boards, use --rig and --power." : "";
    console.error(tally.join(", ") + advice);
  }
}

/** A saved log is shown through the profile that `--profile` names, or else that of the rig's first receiver. */
async function monitorFile(path: string, options: Options): Promise<number> {
  const forPorts = (["baud", "power", "for"] as const).find((option) => options[option] !== undefined);
  if (forPorts) throw new InputError(`--${forPorts} is for a port, and ${path} is a file`);
  const { rig, catalog = builtIn } = options.rig === undefined ? {} : await loadRig(options.rig);
  const own = rig?.receivers[0];
  await showFile(path, profileOf(options, catalog.kinds) ?? own?.profile, own?.settings ?? {}, catalog.kinds);
  return 0;
}

export async function monitor(name: string | undefined, options: Options): Promise<number> {
  if (name !== undefined && isFile(name)) {
    if (options.send) throw new InputError(`--send needs a port, and ${name} is a file`);
    return monitorFile(name, options);
  }
  const givenS = quantityOption("--for", options.for, "s");
  const target = await targetOf(name, options);
  const { rig, catalog = builtIn } = target;
  const send = sender(options.send ?? [], target.profile);
  const forS = givenS ?? (rig?.isSimulated ? SIMULATED_S : undefined);
  const world = rig ? await environmentFor({ rig, catalog }) : { clock: realClock(), open: openPort };
  const environment = { ...world, operator: terminalOperator(new Terminal(process.stderr)) };
  const unlock = rig && !rig.isSimulated ? await lockRig(rig, { holder: "bsnbench monitor" }) : undefined;
  try {
    await withSignals((signal) =>
      rig && options.power
        ? withBoardsOn(rig, environment, signal, (opened, signal) =>
            watch(target, environment, { signal, forS, send, opened }),
          )
        : watch(target, environment, { signal, forS, send }),
    );
  } catch (error) {
    // Ctrl-C is the usual way to end it.
    if (!(error instanceof Aborted)) throw error;
  } finally {
    unlock?.();
  }
  return 0;
}
