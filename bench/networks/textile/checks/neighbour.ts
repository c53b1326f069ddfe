import { defineCheck, type Estimate } from "../../../checks/check.ts";
import { boardName, LOSS, shareMissed, upright } from "../../../checks/kit/index.ts";
import type { Plot, XY } from "../../../core/plot.ts";
import { quantity } from "../../../core/schema.ts";
import type { Histogram } from "../../../stats/histogram.ts";
import { spoilable } from "./common.ts";
import { type Link, Links } from "./links.ts";

/** A listener is blamed when its best share of misses is this much above the sender's best. */
const CLEARLY_WORSE = { times: 2, plus: 0.01 };

type Aspect = "lost" | "weak";

/** A link is its sender's, unless the listener hears everyone else badly too, while another hears the sender well. */
function ownerOf(link: Link, links: readonly Link[], aspect: Aspect): string {
  const best = (end: "from" | "to"): number =>
    Math.min(
      ...links
        .filter((other) => other !== link && other[end] === link[end] && other[aspect].trials > 0)
        .map((other) => other[aspect].missed / other[aspect].trials),
    );
  const listening = best("to");
  return Number.isFinite(listening) && listening > CLEARLY_WORSE.times * best("from") + CLEARLY_WORSE.plus
    ? link.to
    : link.from;
}

function cumulative(levels: Histogram): XY[] {
  let count = 0;
  return levels.entries().map(([level, packets]) => {
    count += packets;
    return [level, (100 * count) / levels.n];
  });
}

/** The loss and the level of each link among the nodes. */
export const neighbour = defineCheck({
  name: "neighbour",
  kinds: ["turn", "relay"],
  general: true,
  settings: { floor: quantity("dBm").default(-80) },
  measurements: {
    "neighbour.loss": {
      title: "Loss between nodes",
      causes: ["a damaged antenna or feed line", "a weak transmitter or receiver", "interference at the bench"],
      ...spoilable("%", "reports in which a node had not heard its neighbour", "relay", "rssi"),
      ...LOSS,
    },
    "neighbour.longest_gap": {
      title: "Longest loss between nodes",
      causes: ["a contact that comes and goes", "interference at the bench"],
      ...spoilable("", "most reports in a row in which a node had not heard its neighbour", "relay", "rssi"),
    },
    "neighbour.strong": {
      title: "Packets with a good margin",
      causes: ["a damaged antenna or feed line", "a weak transmitter"],
      ...spoilable("%", "packets heard by a neighbour at the floor level or above", "relay", "rssi"),
    },
    "neighbour.rssi": {
      title: "Signal strength at a neighbour",
      causes: ["a damaged antenna or feed line", "a weak transmitter"],
      ...spoilable("dBm", "median signal strength at a neighbour", "relay", "rssi"),
    },
  },
  start({ bench, boards, settings }) {
    const reports = new Links({ bench, boards }, settings.floor);
    const { all: links, into, nodes } = reports;
    const name = (node: string): string => boardName(boards, node);

    const charged = (node: string, aspect: Aspect, estimate: (link: Link) => Estimate[]): Estimate[] =>
      links
        .filter((link) => (link.from === node || link.to === node) && link[aspect].trials > 0)
        .filter((link) => ownerOf(link, links, aspect) === node)
        .flatMap((link) => {
          const where = link.from === node ? { receiver: link.to } : { part: `hearing ${name(link.from)}` };
          return estimate(link).map((one) => ({ ...one, ...where }));
        });

    const strong = ({ weak, levels }: Link): Estimate[] => {
      const share = shareMissed("neighbour.strong", weak);
      return [
        {
          ...share,
          value: 100 - (share.value as number),
          interval(rule) {
            const [fewest, most] = weak.interval(rule);
            return [100 * (1 - most), 100 * (1 - fewest)];
          },
        },
        {
          name: "neighbour.rssi",
          value: levels.median(),
          n: levels.n,
          interval: (rule) => levels.medianInterval(rule),
        },
      ];
    };

    const matrix = (
      title: string,
      value: { name: string; unit: string },
      cell: (link: Link) => number | null,
    ): Plot => {
      const all = [...nodes].filter((node) => links.some(({ from, to }) => from === node || to === node));
      const ticks = all.map(name);
      const cells = all.map((from) =>
        all.map((to) => {
          const link = into.get(to)?.get(from);
          return link?.lost.trials ? cell(link) : null;
        }),
      );
      return { type: "matrix", title, x: { name: "heard by", ticks }, y: { name: "sent by", ticks }, value, cells };
    };

    return {
      event(event) {
        if (event.type === "stop") reports.closeReport();
      },
      record: (record) => reports.record(record),
      measure: (node) => [
        ...charged(node, "lost", ({ lost }) => [
          shareMissed("neighbour.loss", lost),
          { name: "neighbour.longest_gap", value: lost.longest },
        ]),
        ...charged(node, "weak", strong),
      ],
      plots(node) {
        const series = links
          .filter(({ from, levels }) => from === node && levels.n > 0)
          .map(({ to, levels }) => ({ name: `at ${name(to)}`, style: "line", points: cumulative(levels) }) as const);
        const axes = {
          x: { name: "RSSI", unit: "dBm", limits: [{ of: "neighbour.rssi" }] },
          y: { name: "packets at or below", unit: "%" },
        };
        if (series.length === 0) return [];
        const floor = upright(`floor, ${settings.floor} dBm`, settings.floor);
        return [{ type: "xy", title: "Signal strength at its neighbours", ...axes, series: [...series, floor] }];
      },
      overview: () =>
        links.length === 0
          ? []
          : [
              matrix(
                "Loss between nodes",
                { name: "loss", unit: "%" },
                ({ lost }) => (100 * lost.missed) / lost.trials,
              ),
              matrix("Median signal strength between nodes", { name: "RSSI", unit: "dBm" }, ({ levels }) =>
                levels.n > 0 ? levels.median() : null,
              ),
            ],
    };
  },
});
