/** The packet error rate test of a radio's test mode: one board sends a burst, and another counts what comes. */
import * as z from "zod";
import type { RigBoard, RigReceiver } from "../../config/rig.ts";
import { sleep } from "../../core/clock.ts";
import { sum } from "../../core/collections.ts";
import { RigError } from "../../core/errors.ts";
import { tally } from "../../core/kinds.ts";
import type { Layout } from "../../core/records.ts";
import { choice, integer, shortFor, text } from "../../core/schema.ts";
import type { Profile } from "../../wire/profile.ts";
import type { Receiver } from "../rig/receiver.ts";
import { partnerIn, type Scene } from "../rig/scene.ts";
import { defineStep, type StepContext } from "./step.ts";

/** A burst is at most this share of what the listener's counter holds, so that a late stop cannot wrap it. */
const COUNTER_SHARE = 0.75;
/** Where the time gives the count, more is sent until the doubt is within this share of the limit on `link.per`. */
const DOUBT_SHARE = 1 / 2;
const MOST_EXTRA_BURSTS = 2;
/** An extra burst is planned for this many times the doubt that the last one had. */
const NEXT_DOUBT = 1.5;
/** An extra burst is at most this long, for a limit so tight that no burst could meet it. */
const LONGEST_EXTRA_S = 20;
/** No more is sent once even the low end of the loss is this many times its limit. Chance does not put a good board there. */
const HOPELESS = 3;
/** For a forecast only: about how long a packet takes, and the commands around a burst. */
const USUAL_PACKET_S = 0.002;
const USUAL_TALK_S = 0.5;

const schema = shortFor(
  "packets",
  z
    .object({
      packets: integer({ min: 1, max: 10_000_000 }),
      direction: choice("direction", ["receive", "transmit"]).optional(),
    })
    .catchall(text)
    .transform(({ packets, direction, ...args }) => ({ packets, direction, args: args as Record<string, string> })),
);

type Args = z.infer<typeof schema>;

/** A board, and the port that is its own. */
interface End {
  readonly board: RigBoard;
  readonly port: Receiver;
  readonly profile: Profile;
}

const isPortOf = ({ boards, profile }: RigReceiver, board: RigBoard): boolean =>
  boards.length === 1 && boards[0] === board.name && Object.hasOwn(profile.commands, "transmit");

const tallyOf = ({ layouts }: Profile, field: string): Layout | undefined =>
  layouts.find(({ kind, fields }) => kind === tally.name && fields.includes(field));

/** Each sender and listener, in the order of their bursts. */
function pairsOf({ direction }: Args, { rig, tested }: Scene): [sender: RigBoard, listener: RigBoard][] {
  const partner = partnerIn(rig) as RigBoard;
  return tested.flatMap((board): [RigBoard, RigBoard][] => {
    const both = { receive: [partner, board], transmit: [board, partner] } satisfies Record<
      string,
      [RigBoard, RigBoard]
    >;
    return direction ? [both[direction]] : Object.values(both);
  });
}

/** Sends a command if the board's profile has it. Returns when it went out, and when it was answered. */
async function ask({ board, port, profile }: End, name: string, args: Args["args"], { wiring }: StepContext) {
  const fromS = wiring.log.now();
  if (Object.hasOwn(profile.commands, name)) {
    wiring.log({ type: "command", name, args, node: board.node });
    await port.ask(name, { ...args, node: board.node });
  }
  return { fromS, toS: wiring.log.now() };
}

/** Returns by how many packets the number that was sent is in doubt. */
async function burst(sender: End, listener: End, packets: number, given: Args["args"], context: StepContext) {
  const { log, clock, signal } = context.wiring;
  const { intervalS } = sender.profile.exchange;
  const args = { ...given, packets: String(packets) };
  let doubt = 0;
  log({ type: "start" });
  for (const end of [sender, listener]) await ask(end, "prepare", args, context);
  await ask(listener, "listen", args, context);
  log({
    type: "exchange",
    sender: sender.board.node,
    listener: listener.board.node,
    packets,
    senderCounts: tallyOf(sender.profile, "sent") !== undefined,
    listenerCounts: Object.hasOwn(listener.profile.commands, "count"),
    caveat: listener.profile.exchange.caveat,
  });
  const began = await ask(sender, "transmit", args, context);
  if (intervalS !== undefined) {
    await sleep(clock, Math.max(0, began.fromS + packets * intervalS - log.now()), signal);
    const ended = await ask(sender, "count", args, context);
    // The sender acted on each command at some moment between its going out and its reply.
    const least = Math.max(0, Math.floor((ended.fromS - began.toS) / intervalS) - 1);
    const most = Math.ceil((ended.toS - began.fromS) / intervalS) + 1;
    if (most >= (tallyOf(listener.profile, "received")?.wrap.received ?? Number.POSITIVE_INFINITY))
      throw new RigError(
        `${sender.board.name} was stopped so late that the count of ${listener.board.name} may have wrapped`,
      );
    log({ type: "timed", least, likely: Math.round((ended.fromS - began.fromS) / intervalS), most });
    doubt = most - least;
  }
  // The last packet, or its line, may still be on its way.
  await sleep(clock, listener.port.config.latencyS, signal);
  await ask(listener, "count", args, context);
  log({ type: "stop", until: log.now() });
  return doubt;
}

/** The low end of the interval on the loss so far, in percent, from one board to another. */
function leastLoss(sender: End, listener: End, { judge, rig }: StepContext): number {
  const [own, way] = sender.board === partnerIn(rig) ? [listener, "receive"] : [sender, "transmit"];
  const loss = judge.round
    ?.peek()
    .measurements.find(({ name, board, part }) => name === "link.per" && board === own.board.name && part === way);
  return loss?.interval?.[0] ?? 0;
}

/** Unless a board is hopeless, how long this goes on depends on the timing alone. So the interval stays a fixed-sample one. */
async function oneWay(sender: End, listener: End, { packets, args }: Args, context: StepContext): Promise<void> {
  const { limits, search } = context.judge.round?.test ?? {};
  const limitPercent = { ...limits, ...search?.limits }["link.per"]?.max ?? 100;
  const allowed = (DOUBT_SHARE * limitPercent) / 100;
  const longest = Math.floor(COUNTER_SHARE * (tallyOf(listener.profile, "received")?.wrap.received ?? 2 ** 32));
  let [sent, doubt, lastDoubt] = [0, 0, 0];
  const send = async (count: number): Promise<void> => {
    const size = Math.min(count, longest);
    lastDoubt = await burst(sender, listener, size, args, context);
    [sent, doubt] = [sent + size, doubt + lastDoubt];
  };
  while (sent < packets) await send(packets - sent);
  for (let extra = 0; extra < MOST_EXTRA_BURSTS && allowed > 0 && doubt > allowed * sent; extra++) {
    if (leastLoss(sender, listener, context) > HOPELESS * limitPercent) return;
    const wanted = Math.ceil((doubt + NEXT_DOUBT * lastDoubt) / allowed) - sent;
    await send(Math.min(wanted, Math.ceil(LONGEST_EXTRA_S / (sender.profile.exchange.intervalS ?? 1))));
  }
}

/** `exchange: 1000`, or `exchange: { packets: 1000, direction: receive, channel: 15 }`. Other keys go to the commands. */
export const exchange = defineStep({
  schema,
  records: () => true,
  uses: (_, { rig }) => [partnerIn(rig) ?? []].flat(),
  lacks({ packets, args }, { rig, tested }) {
    const partner = partnerIn(rig);
    if (!partner) return 'a known-good board, marked "reference: true"';
    if (tested.length === 0) return `a board to test besides the known-good ${partner.name}`;
    for (const board of [partner, ...tested]) {
      const { profile } = rig.receivers.find((receiver) => isPortOf(receiver, board)) ?? {};
      if (!profile) return `a port for ${board.name} alone, whose profile has the command "transmit"`;
      for (const name of ["prepare", "listen", "transmit", "count"].filter((one) =>
        Object.hasOwn(profile.commands, one),
      ))
        profile.encode(name, { ...args, packets: String(packets), node: board.node });
      if (!profile.awaitsReply("transmit")) return `a reply to "transmit", in the profile for ${board.name}`;
      const isCounted = profile.awaitsReply("count") && tallyOf(profile, "received") !== undefined;
      const showsPackets = profile.layouts.some(({ kind }) => kind === "packet" || kind === "arrival");
      const needsCount = Object.hasOwn(profile.commands, "count") || profile.exchange.intervalS !== undefined;
      if (!isCounted && (needsCount || !showsPackets))
        return `a command "count" whose reply is a tally of packets received, in the profile for ${board.name}`;
    }
    return undefined;
  },
  seconds(args, scene) {
    const secondsFor = ([sender]: RigBoard[]): number => {
      const port = scene.rig.receivers.find((receiver) => sender && isPortOf(receiver, sender));
      const intervalS = port?.profile.exchange.intervalS;
      const extraS = intervalS === undefined ? 0 : MOST_EXTRA_BURSTS * LONGEST_EXTRA_S;
      return USUAL_TALK_S + args.packets * (intervalS ?? USUAL_PACKET_S) + extraS;
    };
    return sum(pairsOf(args, scene).map(secondsFor));
  },
  async run(args, context) {
    const endOf = (board: RigBoard): End => {
      const port = context.receivers.find(({ config }) => isPortOf(config, board)) as Receiver;
      return { board, port, profile: port.config.profile };
    };
    const pairs = pairsOf(args, context);
    for (const board of new Set(pairs.flat()))
      if (!context.judge.identities.has(board.node)) await ask(endOf(board), "identify", {}, context);
    for (const [sender, listener] of pairs) await oneWay(endOf(sender), endOf(listener), args, context);
  },
});
