/** What `monitor --send` sends: a command of the profile, a line of text, or bytes. */
import { createInterface } from "node:readline";
import { InputError, located, messageOf, unknownName } from "../../../core/errors.ts";
import { parseHex } from "../../../wire/binary.ts";
import type { Profile, Talk } from "../../../wire/profile.ts";

/** Nothing says when the reply to a bare line is over, so the next line waits this long. */
const GAP_S = 0.2;
const TYPED = "-";

type Sending = (talk: Talk) => Promise<unknown>;

function sendingOf(written: string, profile: Profile | undefined): Sending {
  const [name = "", ...words] = written.trim().split(/\s+/);
  if (profile && Object.hasOwn(profile.commands, name) && words.every((word) => word.includes("="))) {
    const args = Object.fromEntries(words.map((word) => word.split(/=(.*)/, 2)));
    profile.encode(name, args);
    return (talk) => profile.ask(talk, name, args);
  }
  const bytes = profile?.binary ? parseHex(written) : Buffer.from(`${written}\r\n`);
  if (!bytes?.length) {
    const known = Object.keys(profile?.commands ?? {});
    throw new InputError(`${unknownName("command", name, known)} Bytes are written in hexadecimal, such as "80 96".`);
  }
  return (talk) => talk.send(bytes).then(() => talk.pause(GAP_S));
}

/** A mistake in a typed line, or its refusal, is shown and ends nothing. */
async function sendTyped(talk: Talk, profile: Profile | undefined, signal: AbortSignal): Promise<void> {
  for await (const line of createInterface({ input: process.stdin, signal })) {
    try {
      await sendingOf(line, profile)(talk);
    } catch (error) {
      signal.throwIfAborted();
      console.error(messageOf(error));
    }
  }
}

/** Checks every item before a port is opened, and returns what sends them in turn. */
export function sender(items: readonly string[], profile: Profile | undefined) {
  const sendings = items.map((item) =>
    item === TYPED ? undefined : located("--send:", () => sendingOf(item, profile)),
  );
  return async (talk: Talk, signal: AbortSignal): Promise<void> => {
    for (const sending of sendings) await (sending ? sending(talk) : sendTyped(talk, profile, signal));
  };
}
