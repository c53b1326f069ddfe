/** How a reply is found in what a device has sent, and told from the late reply to an earlier command. */

/** Looks at what has arrived, a character a byte. It returns the reply and its length, or undefined to wait for more. */
export type ReplyMatcher<T> = (buffered: string) => { reply: T; length: number } | undefined;

/** A reply that ends where `pattern` first matches. */
export function matching(pattern: RegExp): ReplyMatcher<RegExpExecArray> {
  return (buffered) => {
    const found = pattern.exec(buffered);
    return found ? { reply: found, length: found.index + found[0].length } : undefined;
  };
}

/** A reply of so many bytes. */
export function counted(length: number): ReplyMatcher<string> {
  return (buffered) => (buffered.length < length ? undefined : { reply: buffered.slice(0, length), length });
}

export const nextLine: ReplyMatcher<string> = (buffered) => {
  const found = /^\s*([^\r\n]*\S)[ \t]*[\r\n]+/.exec(buffered);
  return found ? { reply: found[1] as string, length: found[0].length } : undefined;
};

const MAX_BUFFERED = 65_536;

/**
 * What a device has sent and nobody has read. A device answers in order, so a reply that was given up on comes before
 * the next one if it comes at all.
 */
export class Inbox {
  /** What has arrived since the last command. */
  unread = "";
  /** The replies that were given up on, oldest first. */
  #owed: ReplyMatcher<unknown>[] = [];
  /** The part of the oldest of them that arrived before the last command. */
  #owedStart = "";

  get isOwed(): boolean {
    return this.#owed.length > 0;
  }

  add(bytes: Buffer): void {
    this.unread = (this.unread + bytes.toString("latin1")).slice(-MAX_BUFFERED);
  }

  giveUpOn(match: ReplyMatcher<unknown>): void {
    this.#owed.push(match);
  }

  forgetOwed(): void {
    [this.#owed, this.#owedStart] = [[], ""];
  }

  /** Drops what is unread, and strikes off the late replies in it. */
  drop(): void {
    const rests = this.#rests();
    this.#owed.splice(0, rests.length - 1);
    this.#owedStart = this.isOwed ? (rests.length > 1 ? "" : this.#owedStart) + rests.at(-1) : "";
    this.unread = "";
  }

  /** The reply that follows all those which are owed. With `orLast`, some of those are taken to be lost. */
  take<T>(match: ReplyMatcher<T>, orLast = false): { reply: T } | undefined {
    const rests = this.#rests();
    for (const rest of orLast ? rests.reverse() : rests.slice(this.#owed.length)) {
      const found = match(rest);
      if (!found) continue;
      this.unread = rest.slice(found.length);
      this.forgetOwed();
      return found;
    }
    return undefined;
  }

  /** What is unread, then what is left of it after one late reply, after two, and so on. */
  #rests(): string[] {
    const rests = [this.unread];
    let rest = this.#owedStart + this.unread;
    for (const match of this.#owed) {
      const found = match(rest);
      if (!found) break;
      rest = rest.slice(found.length);
      rests.push(rest);
    }
    return rests;
  }
}
