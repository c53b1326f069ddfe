/** The part of the link check that works from counts: of one board's own tallies, or of an exchange between two boards. */
import { entry, sum } from "../../../core/collections.ts";
import type { BenchEvent } from "../../../core/events.ts";
import { arrival, packet, tally } from "../../../core/kinds.ts";
import type { AnyRecord } from "../../../core/records.ts";
import { Histogram } from "../../../stats/histogram.ts";
import type { CheckContext, Estimate } from "../../check.ts";
import { Counter } from "./counter.ts";
import { type Count, estimatesFrom, exactly, type Sent, uncounted } from "./estimates.ts";
import { ownCount } from "./own.ts";

/** The kinds of record that give a loss only together with the number of packets sent. */
export const COUNTED_KINDS: readonly string[] = [tally.name, arrival.name];

/** One burst from one board to another, with what each of them said meanwhile. */
interface Exchange extends Extract<BenchEvent, { type: "exchange" }> {
  readonly bySender: Counter;
  readonly byListener: Counter;
  timed?: Sent;
  isOver?: boolean;
}

function sentIn({ timed, senderCounts, bySender, packets }: Exchange): Sent | undefined {
  const count = senderCounts ? (bySender.rows.at(-1)?.sent ?? bySender.sent.value) : packets;
  return timed ?? (count === undefined ? undefined : exactly(count));
}

function receivedIn({ listenerCounts, byListener }: Exchange): number | undefined {
  const count = byListener.rows.at(-1)?.received ?? byListener.received;
  return listenerCounts ? count : (count ?? 0);
}

/** The bursts that went one way, taken together. */
function measureExchanges(exchanges: readonly Exchange[], corrupt: number): Estimate[] {
  const rssi = new Histogram();
  const bursts: (Pick<Count, "sent" | "received" | "failed"> & { untried: number })[] = [];
  for (const exchange of exchanges) {
    const { bySender, byListener, packets, timed } = exchange;
    const [sent, received] = [sentIn(exchange), receivedIn(exchange)];
    if (!sent || received === undefined)
      return uncounted(
        `no tally said how many packets were ${sent ? "received" : "sent"}: check the profile's records`,
      );
    const burst = { sent, received, failed: bySender.failed };
    // One burst that cannot be true must not hide in a sum.
    if (received > sent.most) return estimatesFrom(burst);
    bursts.push({ ...burst, untried: timed ? 0 : Math.max(0, packets - sent.most - burst.failed) });
    for (const [dbm, count] of byListener.rssi.entries()) for (let i = 0; i < count; i++) rssi.add(dbm);
  }
  const total = (read: (burst: (typeof bursts)[number]) => number): number => sum(bursts.map(read));
  const untried = total((burst) => burst.untried);
  const received = total((burst) => burst.received);
  return estimatesFrom({
    sent: {
      least: total(({ sent }) => sent.least),
      likely: total(({ sent }) => sent.likely),
      most: total(({ sent }) => sent.most),
    },
    received,
    note:
      received === 0 ? "if the next board does the same, suspect the known-good board or the path to it" : undefined,
    failed: total(({ failed }) => failed),
    excused: exchanges.every(({ byListener }) => byListener.isReported) ? 0 : corrupt,
    rssi,
    caveat: exchanges.find(({ caveat }) => caveat)?.caveat,
    doubt: untried > 0 ? `the sender stopped ${untried} packets short of what it was asked to send` : undefined,
  });
}

export class Counts {
  /** Whether a count may come. Numbered packets are followed a second time here, so only then. */
  readonly isExpected: boolean;
  readonly #context: CheckContext<{ sent?: number | undefined }>;
  readonly #counters = new Map<string, Counter>();
  readonly #exchanges: Exchange[] = [];
  #askedAtS = Number.NEGATIVE_INFINITY;

  constructor(context: CheckContext<{ sent?: number | undefined }>) {
    this.#context = context;
    const { settings, layouts, mayGive } = context;
    const kinds = mayGive ?? layouts.map(({ kind }) => kind);
    this.isExpected = settings.sent !== undefined || kinds.some((kind) => COUNTED_KINDS.includes(kind));
  }

  event(event: BenchEvent): void {
    const { latencyS } = this.#context;
    const last = this.#exchanges.at(-1);
    if (event.type === "exchange")
      this.#exchanges.push({ ...event, bySender: new Counter(latencyS), byListener: new Counter(latencyS) });
    else if (event.type === "timed" && last) last.timed = event;
    else if (event.type === "command" && event.name !== "identify") this.#askedAtS = event.t;
    else if (event.type === "stop") {
      for (const counter of [...this.#counters.values(), last?.byListener]) counter?.settle();
      if (last) last.isOver = true;
    }
  }

  record(record: AnyRecord & { node: string }, t: number): void {
    const { node, layout } = record;
    const exchange = this.#exchanges.at(-1);
    if (exchange?.isOver) return;
    if (exchange) {
      // A packet that names no node was put down to the board on whose port it came.
      const namesSender = layout.kind !== tally.name && layout.fields.includes("node");
      if (node === (namesSender ? exchange.sender : exchange.listener)) exchange.byListener.add(record, t);
      else if (node === exchange.sender && layout.kind === tally.name) exchange.bySender.add(record, t);
      return;
    }
    const isWanted =
      layout.kind === packet.name
        ? (this.isExpected || (this.#counters.size > 0 && this.#counters.has(node))) && record.receiver === undefined
        : COUNTED_KINDS.includes(layout.kind);
    if (isWanted) entry(this.#counters, node, () => new Counter(this.#context.latencyS)).add(record, t);
  }

  /** Undefined where counts have nothing to say. `hasNumbers` if the packets' own numbers can give the loss instead. */
  measure(node: string, corrupt: number, hasNumbers: boolean): Estimate[] | undefined {
    if (this.#exchanges.length > 0) {
      return Object.entries({ receive: "listener", transmit: "sender" } as const).flatMap(([part, role]) => {
        const own = this.#exchanges.filter((exchange) => exchange.isOver && exchange[role] === node);
        return own.length === 0 ? [] : measureExchanges(own, corrupt).map((estimate) => ({ ...estimate, part }));
      });
    }
    const { live, bench, layouts, settings, latencyS } = this.#context;
    const counter = this.#counters.get(node) ?? new Counter(latencyS);
    if (counter.impossible !== undefined) return uncounted(`${counter.impossible} cannot be a count of packets`);
    const count = ownCount(counter, {
      given: settings.sent,
      corrupt,
      isOpen: bench.recording,
      showsPackets: layouts.some(({ kind }) => kind === packet.name || kind === arrival.name),
      askedAtS: this.#askedAtS,
      endS: live ? bench.now : bench.spansOf(tally.name).due(node).toS,
    });
    // Tallies that come at a declared rate are a stream, and the judge holds a stream to the whole recording.
    if (count) return estimatesFrom(count).map((estimate) => ({ ...estimate, isFinite: !counter.isPaced }));
    if (hasNumbers || !this.#counters.has(node)) return undefined;
    const { received } = counter;
    if (received === undefined) return uncounted("nothing says how many packets were received");
    const mend = live ? 'Give it in the test, as in "with: { link: { sent: 1000 } }"' : "Give it with --sent";
    const doubt = `${received} packets were received, and nothing says how many were sent. ${mend}`;
    return [...uncounted(doubt), { name: "link.received", value: received, doubt }];
  }
}
