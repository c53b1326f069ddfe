/** Quinlan's C4.5 for continuous features: splits by gain ratio, and pruning by pessimistic error. */
import { sum } from "../../../../core/collections.ts";
import { upperBound } from "../../../../stats/proportion.ts";

/** C4.5's defaults: a confidence factor of 25 %, and from 2 to 25 cases on each side of a cut. */
const PRUNING = { confidence: 0.75 };
const [FEWEST_CASES, MOST_CASES] = [2, 25];
/** Between those two, each side needs this share of the cases that a class has on average. */
const CASES_SHARE = 0.1;
const MAX_DEPTH = 64;
const EPSILON = 1e-9;
/** A subtree is kept only if it saves more errors than this. */
const LEAST_SAVED_ERRORS = 0.1;
/** Two gains, or two gain ratios, that are this close are tied. */
const TIE = 1e-3;

export interface Cases {
  /** A column for each feature. */
  readonly features: readonly Float32Array[];
  /** Each case's class, counted from 0. */
  readonly classes: Uint16Array;
  readonly classCount: number;
}

/** A value at or under the threshold goes `below`. */
export type Tree = { readonly answer: number } | { feature: number; threshold: number; below: Tree; above: Tree };

interface Cut {
  readonly feature: number;
  readonly threshold: number;
  readonly size: number;
  /** In bits a case. */
  readonly gain: number;
  readonly ratio: number;
  /** The empty space at the cut, as a share of the feature's range. */
  readonly margin: number;
}

export function answerOf(tree: Tree, featureAt: (feature: number) => number): number {
  let node = tree;
  while (!("answer" in node)) node = featureAt(node.feature) <= node.threshold ? node.below : node.above;
  return node.answer;
}

/** Sorts each feature once, so that the trees of a cross-validation share the work. */
export class Learner {
  readonly #cases: Cases;
  readonly #sorted: Uint32Array[];
  /** n log2 n. */
  readonly #bits: Float64Array;
  readonly #goesBelow: Uint8Array;
  readonly #spare: Uint32Array;

  constructor(cases: Cases) {
    const { length } = cases.classes;
    this.#cases = cases;
    this.#sorted = cases.features.map(sortedOrder);
    this.#bits = Float64Array.from({ length: length + 1 }, (_, n) => (n === 0 ? 0 : n * Math.log2(n)));
    this.#goesBelow = new Uint8Array(length);
    this.#spare = new Uint32Array(length);
  }

  /** The pruned tree for the cases that `uses` picks. */
  learn(uses: (index: number) => boolean = () => true): Tree {
    const used = Uint8Array.from(this.#cases.classes, (_, index) => Number(uses(index)));
    const orders = this.#sorted.map((order) => order.slice());
    const [size = 0] = orders.map((order) => this.#partition(order, used));
    return this.#grow(
      orders.map((order) => order.subarray(0, size)),
      0,
    ).tree;
  }

  /** `orders` holds this node's cases, sorted by each feature. `errors` is what the tree may make on new cases. */
  #grow(orders: readonly Uint32Array[], depth: number): { tree: Tree; errors: number } {
    const { classes, classCount } = this.#cases;
    const cases = orders[0] as Uint32Array;
    const counts = new Uint32Array(classCount);
    for (const index of cases) (counts[classes[index] as number] as number)++;
    const most = Math.max(...counts);
    const leaf = {
      tree: { answer: counts.indexOf(most) },
      errors: cases.length * upperBound(cases.length - most, cases.length, PRUNING),
    };
    const cut = most < cases.length && depth < MAX_DEPTH ? this.#choose(orders, counts) : undefined;
    if (!cut) return leaf;

    const { feature, threshold, size } = cut;
    for (const [rank, index] of (orders[feature] as Uint32Array).entries())
      this.#goesBelow[index] = Number(rank < size);
    for (const order of orders) this.#partition(order, this.#goesBelow);
    const side = (from: number, to?: number): { tree: Tree; errors: number } =>
      this.#grow(
        orders.map((order) => order.subarray(from, to)),
        depth + 1,
      );
    const [below, above] = [side(0, size), side(size)];
    const errors = below.errors + above.errors;
    if (leaf.errors <= errors + LEAST_SAVED_ERRORS) return leaf;
    return { tree: { feature, threshold, below: below.tree, above: above.tree }, errors };
  }

  /** Of the cuts with at least average gain, the one with the best gain ratio. C4.5 leaves ties open: the widest wins. */
  #choose(orders: readonly Uint32Array[], counts: Uint32Array): Cut | undefined {
    const cuts = orders.flatMap((order, feature) => this.#bestCut(feature, order, counts) ?? []);
    const average = sum(cuts.map(({ gain }) => gain)) / cuts.length;
    const fair = cuts.filter(({ gain }) => gain >= average - TIE);
    const best = Math.max(...fair.map(({ ratio }) => ratio));
    return fair.filter(({ ratio }) => ratio >= best - TIE).sort((a, b) => b.margin - a.margin)[0];
  }

  #bestCut(feature: number, order: Uint32Array, counts: Uint32Array): Cut | undefined {
    const { classes, classCount, features } = this.#cases;
    const values = features[feature] as Float32Array;
    const table = this.#bits;
    const bits = (count: number): number => table[count] as number;
    const at = (rank: number): number => values[order[rank] as number] as number;
    const n = order.length;
    const fewest = Math.min(MOST_CASES, Math.max(FEWEST_CASES, (CASES_SHARE * n) / classCount));
    const below = new Uint32Array(classCount);
    let classBits = sum(Array.from(counts, bits));
    const before = bits(n) - classBits;
    let [least, size, tried] = [before, 0, 0];
    for (let taken = 1; taken <= n - fewest; taken++) {
      const moved = classes[order[taken - 1] as number] as number;
      const left = (below[moved] as number)++;
      const right = (counts[moved] as number) - left;
      classBits += bits(left + 1) - bits(left) + bits(right - 1) - bits(right);
      if (taken < fewest || at(taken - 1) === at(taken)) continue;
      tried++;
      const after = bits(taken) + bits(n - taken) - classBits;
      if (after < least - EPSILON) {
        least = after;
        size = taken;
      }
    }
    // Release 8 charges for naming the threshold, or a feature with many values would win by chance.
    const gain = (before - least - Math.log2(tried)) / n;
    if (size === 0 || gain <= EPSILON) return undefined;
    const [low, high] = [at(size - 1), at(size)];
    const splitBits = (bits(n) - bits(size) - bits(n - size)) / n;
    const margin = (high - low) / (at(n - 1) - at(0));
    return { feature, threshold: (low + high) / 2, size, gain, ratio: gain / splitBits, margin };
  }

  /** Moves the marked cases to the front, keeping the order on both sides. Returns how many they are. */
  #partition(order: Uint32Array, marks: Uint8Array): number {
    let [front, back] = [0, 0];
    for (let rank = 0; rank < order.length; rank++) {
      const index = order[rank] as number;
      if (marks[index]) order[front++] = index;
      else this.#spare[back++] = index;
    }
    order.set(this.#spare.subarray(0, back), front);
    return front;
  }
}

/** Sorts value and index as one 64-bit key, which is several times as fast as sorting with a comparison function. */
function sortedOrder(values: Float32Array): Uint32Array {
  const bits = new Int32Array(values.buffer, values.byteOffset, values.length);
  const keys = new BigUint64Array(values.length);
  const halves = new Uint32Array(keys.buffer);
  const low = new Uint32Array(BigUint64Array.of(1n).buffer).indexOf(1);
  for (let index = 0; index < values.length; index++) {
    const word = bits[index] as number;
    halves[2 * index + low] = index;
    halves[2 * index + 1 - low] = word < 0 ? ~word : word | 0x80000000;
  }
  keys.sort();
  return new Uint32Array(values.length).map((_, rank) => halves[2 * rank + low] as number);
}
