import { type Estimate, missing } from "../../../checks/check.ts";
import { bracketed, defineStoredCheck, Lists } from "../../../checks/kit/index.ts";
import { isKind } from "../../../core/records.ts";
import { fitMean } from "../../../stats/fit.ts";
import { suitReply } from "../kinds.ts";

/** Turns a round trip in seconds into one way in milliseconds. */
const ONE_WAY_MS_PER_S = 500;

interface Request {
  readonly command: string;
  readonly sentS: number;
  tookS?: number;
}

/** Times the answers to the commands `ping` and `detail`, on the host's clock. A suit answers them in turn. */
export const requests = defineStoredCheck({
  name: "suit_requests",
  kinds: ["suit_reply"],
  always: true,
  measurements: {
    "suit.latency": {
      title: "Link latency",
      causes: ["a weak link that needs repeats", "a receiver that is slower than the rig's latency says"],
      unit: "ms",
      meaning: "half the mean round trip of a `ping`",
      needs: ["suit_reply"],
    },
    "suit.reply_time": {
      title: "Time to answer a request",
      causes: ["firmware that ignores the request", "a weak link that needs repeats"],
      unit: "s",
      meaning: "longest time from a `detail` request to its answer",
      needs: ["suit_reply"],
    },
  },
  start({ bench, boards, damaged, latencyS }) {
    const asked = new Lists<Request>();
    const requestsOf = (command: string, node: string): Request[] =>
      asked.of(node).filter((one) => one.command === command);
    const waitedS = ({ sentS, tookS }: Request): number => tookS ?? bench.now - sentS;
    const unanswered = (own: readonly Request[]): number => own.filter(({ tookS }) => tookS === undefined).length;

    const excused = (name: string): Estimate =>
      missing(name, "data", "an answer may have been damaged after the radio");

    const latency = (own: readonly Request[]): Estimate => {
      const name = "suit.latency";
      if (own.length === 0) return missing(name, "data", "the test sends no `ping`");
      const { mean, n, interval } = fitMean(own.map((request) => ONE_WAY_MS_PER_S * waitedS(request)));
      // The receiver's own delay is in each round trip, and is not the suit's.
      const ownMs = ONE_WAY_MS_PER_S * latencyS;
      const open = unanswered(own);
      if (open > 0 && open <= damaged()) return excused(name);
      if (open > 0)
        return bracketed(name, [mean - ownMs, Number.POSITIVE_INFINITY], `${open} of ${n} pings had no answer`);
      return { name, value: mean, n, interval: (rule) => [Math.max(0, interval(rule)[0] - ownMs), interval(rule)[1]] };
    };

    const replyTime = (own: readonly Request[]): Estimate => {
      const name = "suit.reply_time";
      if (own.length === 0) return missing(name, "data", "the test sends no `detail`");
      const [longestS, open] = [Math.max(...own.map(waitedS)), unanswered(own)];
      if (open > 0 && open <= damaged()) return excused(name);
      const bounds = [Math.max(0, longestS - latencyS), open > 0 ? Number.POSITIVE_INFINITY : longestS] as const;
      return { ...bracketed(name, bounds, `${open} of ${own.length} requests had no answer`), n: own.length };
    };

    return {
      event(event) {
        if (event.type !== "command") return;
        const nodes = event.node === undefined ? boards.map(({ node }) => node) : [event.node];
        for (const node of nodes) asked.add(node, { command: event.name, sentS: event.t });
      },
      record(record, t) {
        if (!isKind(record, suitReply)) return;
        const request = requestsOf(record.reply_to, record.node).find(({ tookS }) => tookS === undefined);
        if (request) request.tookS = t - request.sentS;
      },
      measure: (node) => [latency(requestsOf("ping", node)), replyTime(requestsOf("detail", node))],
    };
  },
});
