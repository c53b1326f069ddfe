/** The models as firmware holds them: integer thresholds and look-up tables, made from the model files. */
import * as z from "zod";
import { entry } from "../../../core/collections.ts";
import { InputError, pick } from "../../../core/errors.ts";
import { readSource } from "../../../core/text.ts";
import { POSTURE_CHANNELS } from "../kinds.ts";
import { POSTURES } from "./body.ts";

export const COOLINGS = ["none", "chest", "head"] as const;
export const WINDOW = 30;
/** The tables run from 30 °C to 42 °C, in hundredths of a degree. */
const TABLE = { from: 3000, step: 4, size: 301 };

/** `spreads` holds n Σx² - (Σx)² of each channel's window, in mg². The result is a posture's code. */
export type PostureTree = (valuesMg: readonly number[], spreads: readonly number[]) => number;
/** From hundredths of a degree to thousandths of certainty. */
export type RiskTable = (skin: number, posture: number, cooling: number) => number;

const split = z.object({
  channel: z.int(),
  feature: z.string(),
  threshold: z.number(),
  below: z.int(),
  above: z.int(),
});
const treeFile = z.object({
  channels: z.array(z.string()),
  nodes: z.array(z.union([z.object({ class: z.string() }), split])).min(1),
});
const kernels = z.object({ from: z.int(), counts: z.array(z.number()) });
const densitiesFile = z.object({
  step_degC: z.number(),
  cells: z.array(
    z.object({
      activity: z.string().nullable(),
      cooling: z.string().nullable(),
      bandwidth_degC: z.number(),
      safe: kernels,
      danger: kernels,
    }),
  ),
});

function load<Model>(path: string, kind: string, schema: z.ZodType<Model>): Model {
  const { text } = readSource(path);
  try {
    return z
      .object({ format: z.literal(1), kind: z.literal(kind) })
      .and(schema)
      .parse(JSON.parse(text));
  } catch {
    throw new InputError(`${path}: the virtual suit takes a ${kind} model of format 1, and this is not one`);
  }
}

const indexIn = (what: string, name: string, names: readonly string[]): number =>
  pick(what, name, Object.fromEntries(names.map((one, index) => [one, index])));

export function loadTree(path: string): PostureTree {
  const { channels, nodes } = load(path, "posture", treeFile);
  const compile = (at: number, after: number): PostureTree => {
    const node = nodes[at];
    if (!node || at <= after) throw new InputError(`${path}: node ${after} leads nowhere`);
    if ("class" in node) {
      const code = indexIn("posture", node.class, POSTURES);
      return () => code;
    }
    const channel = indexIn("channel", channels[node.channel] ?? "", POSTURE_CHANNELS);
    const isValue = node.feature === "value";
    const limit = Math.floor(node.threshold * (isValue ? 1000 : (1000 * WINDOW) ** 2));
    const [below, above] = [compile(node.below, at), compile(node.above, at)];
    return (values, spreads) =>
      (((isValue ? values : spreads)[channel] as number) > limit ? above : below)(values, spreads);
  };
  return compile(0, -1);
}

export function loadRisks(path: string): RiskTable {
  const { step_degC: stepDegC, cells } = load(path, "heat-stress", densitiesFile);
  const general = cells.find(({ activity, cooling }) => activity === null && cooling === null);
  if (!general) throw new InputError(`${path}: it has no cell for any activity and cooling`);
  const tabulate = (posture: number, cooling: number): number[] => {
    const cooled = cells.filter((cell) => cell.cooling === COOLINGS[cooling]);
    const own = cooled.find(({ activity }) => activity === POSTURES[posture]);
    const { safe, danger, bandwidth_degC: widthDegC } = own ?? cooled.find(({ activity }) => !activity) ?? general;
    return Array.from({ length: TABLE.size }, (_, row) => {
      const degC = (TABLE.from + row * TABLE.step) / 100;
      const [against = 0, towards = 0] = [safe, danger].map(({ from, counts }) =>
        counts.reduce(
          (mass, n, at) => mass + n * Math.exp(-((((from + at) * stepDegC - degC) / widthDegC) ** 2) / 2),
          0,
        ),
      );
      if (against + towards === 0) return degC > danger.from * stepDegC ? 1000 : 0;
      return Math.round(1000 * (towards / (against + towards)));
    });
  };
  const tables = new Map<number, number[]>();
  return (skin, posture, cooling) => {
    const table = entry(tables, posture * COOLINGS.length + cooling, () => tabulate(posture, cooling));
    const offset = Math.min(Math.max(skin - TABLE.from, 0), (TABLE.size - 1) * TABLE.step);
    const row = Math.floor(offset / TABLE.step);
    const [low = 0, high = low] = [table[row], table[row + 1]];
    return low + Math.trunc(((high - low) * (offset % TABLE.step)) / TABLE.step);
  };
}
