import { type PostureTree, WINDOW } from "./models.ts";

export const NO_POSTURE = 255;

/** Posture in whole mg, with running sums in place of a pass over the window. */
export function classifier(tree: PostureTree, hasMedian: boolean): (sampleMg: readonly number[]) => number {
  const window: (readonly number[])[] = [];
  const sums: number[] = [];
  const squares: number[] = [];
  const spreads: number[] = [];
  let older: readonly number[] | undefined;
  let old: readonly number[] | undefined;
  return (sample) => {
    const [first = sample, second = sample] = [older, old];
    [older, old] = [old, sample];
    const values = sample.map((c, channel) => {
      const a = first[channel] as number;
      const b = second[channel] as number;
      return hasMedian ? a + b + c - Math.min(a, b, c) - Math.max(a, b, c) : c;
    });
    const leaving = window.push(values) > WINDOW ? window.shift() : undefined;
    for (let channel = 0; channel < values.length; channel++) {
      const added = values[channel] as number;
      const removed = leaving?.[channel] ?? 0;
      const sum = (sums[channel] ?? 0) + added - removed;
      const square = (squares[channel] ?? 0) + added * added - removed * removed;
      sums[channel] = sum;
      squares[channel] = square;
      spreads[channel] = WINDOW * square - sum * sum;
    }
    return window.length < WINDOW ? NO_POSTURE : tree(values, spreads);
  };
}
