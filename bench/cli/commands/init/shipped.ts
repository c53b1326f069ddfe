/** The files that `init --profile` writes: a copy of a shipped profile, and a rig and a suite that fit it. */
import { builtIn } from "../../../app/built-in.ts";
import { pick } from "../../../core/errors.ts";
import { locate, shippedNames } from "../../../core/shipped.ts";
import { readSource } from "../../../core/text.ts";
import { parseProfile } from "../../../wire/profile.ts";

export interface Starter {
  readonly profile: string;
  readonly suite: string;
  /** Each of two boards is on a port of its own. */
  readonly isPair: boolean;
  readonly baud: number | undefined;
  /** The keys that the receiver must be given under `with`. */
  readonly settings: readonly string[];
}

const LISTENING = `# What a board must do. "bsnbench list measurements" shows what can have a limit.
name: First inspection
tests:
  - name: Holds the link
    steps:
      - record: { for: 1 min, until: decided } # stops as soon as the evidence settles every limit
    expect:
      link.per: { max: 5 %, burst: [3, 200 ms] } # holds even if losses come in runs as long as either
`;

export function starterFor(name: string): Starter {
  pick("profile", name, Object.fromEntries(shippedNames("profile").map((one) => [one, one])));
  const source = readSource(locate("profile", name));
  const { commands, baud, settings = {} } = parseProfile(source, builtIn.kinds);
  const isPair = Object.hasOwn(commands, "transmit");
  return {
    profile: source.text,
    suite: isPair ? readSource(locate("suite", "radio/per")).text : LISTENING,
    isPair,
    baud,
    settings: Object.keys(settings),
  };
}
