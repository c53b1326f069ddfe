import { defineCheck, type Estimate, missing } from "../../../checks/check.ts";
import { entry } from "../../../core/collections.ts";
import { isKind } from "../../../core/records.ts";
import { fitMean } from "../../../stats/fit.ts";
import { suitReply } from "../kinds.ts";
import { bracketed } from "./timing.ts";

interface Request {
  readonly sentS: number;
  tookS?: number;
}

/** Times the answers to the commands `ping` and `detail`, on the host's clock. They are answered in turn. */
export const requests = defineCheck({
  name: "suit_requests",
  kinds: ["suit_reply"],
  always: true,
  measurements: {
    "suit.latency": { unit: "ms", meaning: "half the mean round trip of a `ping`", needs: ["suit_reply"] },
    "suit.reply_time": {
      unit: "s",
      meaning: "longest time from a `detail` request to its answer",
      needs: ["suit_reply"],
    },
  },
  start({ bench, boards, latencyS }) {
    const asked = new Map<string, Request[]>();
    const requestsOf = (command: string, node: string): Request[] => entry(asked, `${command} ${node}`, () => []);
    const waitedS = ({ sentS, tookS }: Request): number => tookS ?? bench.now - sentS;
    const unanswered = (own: readonly Request[]): number => own.filter(({ tookS }) => tookS === undefined).length;

    let corrupt = 0;
    const damaged = (name: string): Estimate =>
      missing(name, "data", "an answer may have been damaged after the radio");

    const latency = (own: readonly Request[]): Estimate => {
      const name = "suit.latency";
      if (own.length === 0) return missing(name, "data", "the test sends no `ping`");
      const { mean, n, interval } = fitMean(own.map((request) => 500 * waitedS(request)));
      // The receiver's own delay is in each round trip, and is not the suit's.
      const ownMs = 500 * latencyS;
      const open = unanswered(own);
      if (open > 0 && open <= corrupt) return damaged(name);
      if (open > 0)
        return bracketed(name, [mean - ownMs, Number.POSITIVE_INFINITY], `${open} of ${n} pings had no answer`);
      return { name, value: mean, n, interval: (rule) => [Math.max(0, interval(rule)[0] - ownMs), interval(rule)[1]] };
    };

    const replyTime = (own: readonly Request[]): Estimate => {
      const name = "suit.reply_time";
      if (own.length === 0) return missing(name, "data", "the test sends no `detail`");
      const [longestS, open] = [Math.max(...own.map(waitedS)), unanswered(own)];
      if (open > 0 && open <= corrupt) return damaged(name);
      const bounds = [Math.max(0, longestS - latencyS), open > 0 ? Number.POSITIVE_INFINITY : longestS] as const;
      return { ...bracketed(name, bounds, `${open} of ${own.length} requests had no answer`), n: own.length };
    };

    return {
      event(event) {
        if (event.type !== "command") return;
        const nodes = event.node === undefined ? boards.map(({ node }) => node) : [event.node];
        for (const node of nodes) requestsOf(event.name, node).push({ sentS: event.t });
      },
      record(record, t) {
        if (!isKind(record, suitReply)) return;
        const request = requestsOf(record.reply_to, record.node).find(({ tookS }) => tookS === undefined);
        if (request) request.tookS = t - request.sentS;
      },
      corrupt() {
        corrupt++;
      },
      measure: (node) => [latency(requestsOf("ping", node)), replyTime(requestsOf("detail", node))],
    };
  },
});
