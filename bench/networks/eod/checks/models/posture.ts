/** The posture model's file, and how it classifies. */
import * as z from "zod";
import type { Tree } from "./c45.ts";
import type { Features } from "./features.ts";
import { headerOf, parseModel } from "./file.ts";

const split = z.object({
  channel: z.int().min(0),
  feature: z.enum(["value", "variance"]),
  threshold: z.number(),
  below: z.int(),
  above: z.int(),
});

const schema = z
  .object({
    ...headerOf("posture"),
    channels: z.array(z.string()).min(1),
    nodes: z.array(z.union([z.object({ class: z.string() }), split])).min(1),
  })
  .refine(
    ({ channels, nodes }) =>
      nodes.every(
        (node, index) =>
          "class" in node ||
          (node.channel < channels.length && [node.below, node.above].every((to) => to > index && to < nodes.length)),
      ),
    "each split must name one of the channels, and two later nodes",
  );

export type PostureModel = z.infer<typeof schema>;
type Node = PostureModel["nodes"][number];

export function parsePostureModel(text: string): PostureModel {
  return parseModel(text, "posture", schema);
}

export function classify({ nodes }: PostureModel, features: Features): string {
  let node = nodes[0] as Node;
  while (!("class" in node)) {
    node = nodes[features[node.feature](node.channel) <= node.threshold ? node.below : node.above] as Node;
  }
  return node.class;
}

/** A tree as a list, root first. Its features are each channel's value and then its variance. */
export function nodesOf(tree: Tree, classes: readonly string[], nodes: Node[] = []): Node[] {
  if ("answer" in tree) {
    nodes.push({ class: classes[tree.answer] as string });
    return nodes;
  }
  const node: z.infer<typeof split> = {
    channel: Math.floor(tree.feature / 2),
    feature: tree.feature % 2 === 0 ? "value" : "variance",
    threshold: Number(tree.threshold.toPrecision(9)),
    below: nodes.length + 1,
    above: 0,
  };
  nodes.push(node);
  node.above = nodesOf(tree.below, classes, nodes).length;
  return nodesOf(tree.above, classes, nodes);
}
