/**
 * An upper bound on loss that comes in bursts. The link is taken to be a two-state chain: after each packet that
 * arrives a burst may begin, and each burst has a geometric length. Shorter or more even bursts only make loss easier to see.
 */
import jStat from "jstat";
import type { Rule } from "./interval.ts";
import { smallestRuledOut, upperBound } from "./proportion.ts";

/** Each bet wins fastest on a link that loses 1 / (1 + odds)² of the limit, so the boldest is for a clean link. */
const BETS = [
  { odds: 0.15, stake: 0.1 },
  { odds: 0.5, stake: 0.15 },
  { odds: 1.5, stake: 0.2 },
  { odds: 5, stake: 0.2 },
  { odds: 40, stake: 0.35 },
] as const;
/** With more bursts than this, their count is near enough normal for a bound that only allows for its variance. */
const MANY_BURSTS = 30;

interface Chain {
  /** The chance that a burst begins after a packet that arrived. */
  readonly onset: number;
  readonly meanLength: number;
}

/** Even independent losses sometimes meet, so no chain has shorter bursts than they have. */
function chainOf(share: number, burst: number): Chain {
  const meanLength = Math.max(burst, 1 / (1 - share));
  return { onset: share / (meanLength * (1 - share)), meanLength };
}

/**
 * What one unit has grown to, staked on the link being better than the chain. Each bet is fair under the chain, so
 * by Ville's inequality the sum ever reaches 1 / risk with a chance of at most that risk.
 */
function winnings(lost: number, arrived: number, { onset, meanLength }: Chain): number {
  return BETS.reduce((sum, { odds, stake }) => {
    const gained = -arrived * Math.log1p((-onset * odds) / (1 + odds));
    return sum + stake * Math.exp(gained - lost * Math.log1p(odds / meanLength));
  }, 0);
}

function binomial(count: number, trials: number, chance: number): number {
  if (count > trials) return 0;
  const ways = jStat.combinationln(trials, count);
  return Math.exp(ways + count * Math.log(chance) + (trials - count) * Math.log1p(-chance));
}

/** The chance that the chain loses no more than this: that no more bursts begin than would end within `lost` packets. */
function chanceOfSoFew(lost: number, arrived: number, { onset, meanLength }: Chain): number {
  let [chance, begun] = [0, 0];
  for (let bursts = 0; bursts <= Math.min(lost, 3 * MANY_BURSTS); bursts++) {
    begun += binomial(bursts, arrived, onset);
    chance += begun * binomial(bursts, lost, 1 / meanLength);
  }
  return chance;
}

/** Bounds the share of packets lost, from 0 to 1, for bursts whose mean length is up to `burst`. */
export function burstyUpperBound(missed: number, trials: number, rule: Rule, burst: number): number {
  const { times = 1, sequential, confidence } = rule;
  const [lost, arrived] = [Math.round(missed * times), Math.round((trials - missed) * times)];
  if (arrived <= 0) return 1;
  if (!sequential && lost > MANY_BURSTS * burst) return upperBound(missed, trials, rule, 2 * burst - 1);
  const risk = 1 - confidence;
  return smallestRuledOut(missed / trials, (share) =>
    sequential
      ? winnings(lost, arrived, chainOf(share, burst)) >= 1 / risk
      : chanceOfSoFew(lost, arrived, chainOf(share, burst)) <= risk,
  );
}
