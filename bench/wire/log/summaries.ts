/** The lines that sum up a burst of packets in a log. */
import { packet, tally } from "../../core/kinds.ts";
import type { AnyRecord, Layout } from "../../core/records.ts";

/** The last line of `ping`, as Linux, BSD, RIOT and OpenThread print it. */
const PING = /\b(\d{1,9}) packets transmitted, (\d{1,9}) (?:packets )?received\b/;
const LAYOUT: Layout = { kind: tally.name, fields: ["sent", "received"], wrap: {}, step: {} };

/** The tally in a line that no rule of a profile matched. Without it, the packets after a board's death would not count. */
export function usualTally(line: string): AnyRecord | undefined {
  const [, sent, received] = PING.exec(line) ?? [];
  return sent === undefined ? undefined : { layout: LAYOUT, sent: Number(sent), received: Number(received) };
}

/** A tally that names no node is about the one node whose packets came before it. */
export class TallyOwner {
  #node: string | undefined;
  #isMixed = false;
  #isSummed = false;

  /** Sees every record, and gives a nameless tally its node. */
  add(record: AnyRecord): void {
    const { kind } = record.layout;
    if (kind === packet.name || kind === "arrival") {
      this.#isMixed = !this.#isSummed && (this.#isMixed || (this.#node !== undefined && record.node !== this.#node));
      this.#node = record.node;
      this.#isSummed = false;
    } else if (kind === tally.name) {
      // A burst of which nothing came may have been meant for another node.
      const isUnheard = this.#isSummed && record.received === 0;
      if (!this.#isMixed && !isUnheard) record.node ??= this.#node;
      this.#isSummed = true;
    }
  }
}
