/** When a node was laid down. A person takes seconds over that, so the node's own samples time it where they can. */
import { median } from "simple-statistics";
import { LYING_ABOVE_G } from "../../../checks/classifier/rule.ts";
import { type Arrival, type Lists, type Moment, minOf } from "../../../checks/kit/index.ts";
import { wrapped } from "../../../core/records.ts";
import { FEWEST_WITNESSES, type Sample } from "./common.ts";

/** A node has been laid down once its samples stay level for this long. */
const STAYS_S = 1;

/**
 * `asked` is the setting of the motion, which serves alone if no sample came. Undefined if samples came, and none showed
 * the node lying.
 */
export function fallOf(
  node: string,
  asked: Moment,
  samples: Lists<Arrival<Sample>>,
  latencyS: number,
): Moment | undefined {
  const since = (one: string): Arrival<Sample>[] => samples.of(one).filter(({ t }) => t > asked.earliest);
  const own = since(node);
  const originS = own[0]?.record.time;
  if (originS === undefined) return asked;
  const stampOf = ({ record: { time = originS, layout } }: Arrival<Sample>): number =>
    wrapped(time - originS, layout.wrap.time);
  // The nodes share one clock. Its offset comes from all of them, so that a node cannot hide its own delay in it.
  const offsetsS = [...samples.keys()]
    .map((one) => minOf(since(one).map((sample) => sample.t - stampOf(sample))))
    .filter(Number.isFinite);
  const offsetS = median(offsetsS);
  let [uprightS, levelS]: [number, number | undefined] = [asked.earliest, undefined];
  for (const sample of own) {
    const takenS = stampOf(sample) + offsetS;
    if (levelS !== undefined && takenS - levelS > STAYS_S) break;
    if (sample.record.z > LYING_ABOVE_G) levelS ??= takenS;
    else [uprightS, levelS] = [takenS - latencyS, undefined];
  }
  if (levelS === undefined) return undefined;
  const earliest = offsetsS.length > FEWEST_WITNESSES ? Math.max(asked.earliest, uprightS) : asked.earliest;
  return { earliest, latest: Math.max(earliest, levelS) };
}
