/** The paper's figures of a walk: what all the nodes did, on one time axis. */

import type { BoardInfo } from "../../../checks/check.ts";
import { CLASSES, LYING_ABOVE_G } from "../../../checks/classifier/rule.ts";
import {
  type Arrival,
  boardName,
  type ClassAt,
  classStrip,
  type Lists,
  pointsOf,
  withMadeTimes,
} from "../../../checks/kit/index.ts";
import type { Plot, Series, Strip, XY } from "../../../core/plot.ts";
import { AXES, type Sample } from "./common.ts";

const TIME = { name: "time", unit: "s" };

/** A line breaks where no point came for this long, as it does between two recordings. */
const GAP_S = 1.5;

export interface Walk {
  readonly boards: readonly BoardInfo[];
  /** When the first recording began, or NaN in a log. */
  readonly fromS: number;
  readonly samples: Lists<Arrival<Sample>>;
}

function broken<Y>(points: readonly (readonly [number, Y])[], nothing: Y): (readonly [number, Y])[] {
  return points.flatMap((point, index) => {
    const beforeS = points[index - 1]?.[0] ?? point[0];
    return point[0] - beforeS > GAP_S ? [[beforeS, nothing] as const, point] : [point];
  });
}

function lineOf({ boards, fromS }: Walk, node: string, points: readonly XY[]): Series {
  // Each stretch is thinned on its own, so that thinning cannot close a gap.
  const stretches: XY[][] = [[]];
  for (const point of broken(points, Number.NaN)) {
    const shifted = [point[0] - (fromS || 0), point[1]] as const;
    if (Number.isNaN(point[1])) stretches.push([shifted], []);
    else stretches.at(-1)?.push(shifted);
  }
  return {
    name: boardName(boards, node),
    style: "line",
    points: stretches.flatMap((one) => pointsOf(one, (point) => point)),
  };
}

function inRigOrder<Item>({ boards }: Walk, lists: Lists<Item>): [string, Item[]][] {
  const placeOf = (node: string): number => boards.findIndex((board) => board.node === node);
  return [...lists].sort(([a], [b]) => placeOf(a) - placeOf(b));
}

function axisStrip(walk: Walk, axis: (typeof AXES)[number]): Strip {
  const series = inRigOrder(walk, walk.samples).map(([node, own]) =>
    lineOf(
      walk,
      node,
      withMadeTimes(own).map(({ madeS, record }) => [madeS, record[axis] ?? Number.NaN]),
    ),
  );
  return { y: { name: axis, unit: "g" }, series };
}

/** Each node's class, and the label, under the vertical acceleration. */
export function classesPlot(walk: Walk, classes: Lists<ClassAt>, labels: readonly ClassAt[]): Plot[] {
  if (classes.size === 0) return [];
  const timed = (points: readonly ClassAt[]): ClassAt[] => points.map(([t, name]) => [t - (walk.fromS || 0), name]);
  const nodes = inRigOrder(walk, classes).map(
    ([node, own]) => [boardName(walk.boards, node), timed(broken(own, undefined))] as const,
  );
  const acceleration = { ...axisStrip(walk, "z"), levels: [{ name: "lying above", y: LYING_ABOVE_G }] };
  const strips = [acceleration, classStrip([...nodes, ["label", timed(labels)]], CLASSES)];
  return [{ type: "strips", title: "Class of each node against time", x: TIME, strips }];
}

/** The three axes, over the level at which the base heard each node. */
export function signalPlot(walk: Walk, levels: Lists<XY>): Plot[] {
  if (walk.samples.size === 0) return [];
  const signal = {
    y: { name: "RSSI", unit: "dBm" },
    series: inRigOrder(walk, levels).map(([node, own]) => lineOf(walk, node, own)),
  };
  const strips = [...AXES.map((axis) => axisStrip(walk, axis)), ...(levels.size > 0 ? [signal] : [])];
  return [{ type: "strips", title: "Acceleration and signal strength", x: TIME, strips }];
}
