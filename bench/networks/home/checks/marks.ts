import { median } from "simple-statistics";
import { type Estimate, missing } from "../../../checks/check.ts";
import { defineStoredCheck } from "../../../checks/kit/index.ts";
import { wrapped } from "../../../core/records.ts";
import { mark } from "../kinds.ts";
import { ENOUGH_HEARD, type Stamped, worst } from "./log.ts";
import { NO_EVENT, Streams } from "./streams.ts";

const NAME = "marks.error";
/** An event belongs to a mark that is this near, once the usual difference between the two is taken off. */
const NEAR_S = 0.5;
const FEWEST_MATCHES = 3;
/** At each end of a recording, a mark may come without its event. */
const EDGE_MARKS = 2;

/**
 * Event stamps against the gateway's own time of the same events, which it takes from a wire. Events must be further
 * apart than they take to arrive, or a stamp that is out by a whole period would seem right.
 */
export const marks = defineStoredCheck({
  name: "marks",
  kinds: ["aee", "beat", "mark"],
  measurements: {
    [NAME]: {
      title: "Error of event stamps",
      causes: ["firmware that stamps an event when it handles it, not when it happens", "poor synchronisation"],
      unit: "s",
      meaning: "largest error of an event's stamp against the gateway's mark of that event",
      needs: ["mark"],
    },
  },
  start(context) {
    const streams = new Streams(context);
    const edges = context.keep(mark, ({ time, layout }, t) => ({ time, t, period: layout.wrap.time }));
    return {
      measure(node): Estimate[] {
        const own = edges.of(node);
        if (own.length === 0) return [missing(NAME, "data", "the gateway sent no mark: wire the trigger to its input")];
        const events = streams.kindsOf(node).flatMap((kind) => streams[kind].of(node).distinct());
        const after = ({ time }: Stamped, edge: (typeof own)[number]): number => wrapped(time - edge.time, edge.period);
        const lags = events.flatMap((event) => {
          const latest = own.findLast(({ t }) => t <= event.t);
          return latest ? after(event, latest) : [];
        });
        if (lags.length === 0) return [missing(NAME, own.length > FEWEST_MATCHES ? "board" : "data", NO_EVENT)];
        const usualS = median(lags);
        const errors = events.flatMap((event) =>
          own.map((edge) => after(event, edge)).filter((errorS) => Math.abs(errorS - usualS) < NEAR_S),
        );
        const isSparse = errors.length < Math.max(FEWEST_MATCHES, ENOUGH_HEARD * (own.length - EDGE_MARKS));
        const doubt = isSparse ? `only ${errors.length} of ${own.length} marks had an event` : undefined;
        return [{ name: NAME, value: worst(errors), n: errors.length, doubt }];
      },
    };
  },
});
