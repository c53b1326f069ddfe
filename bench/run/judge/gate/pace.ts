/** Gaps are grouped by their length, with this many groups from one length to its double. */
const GROUPS_PER_OCTAVE = 2;
const SHORTEST_S = 2 ** -7;
const GROUPS = 64;
/** The longest few gaps say nothing about a stream's habit, since they are the ones in question. */
const ODD_GAPS = 3;
/** A stream that keeps going for this long and this many records between its long gaps is not sending in bursts. */
const LONGEST_BURST = { seconds: 2, records: 10 };

/** The rhythm of a stream of records, learnt from the gaps between them in constant memory. */
export class Pace {
  gaps = 0;
  readonly #counts = new Float64Array(GROUPS);
  readonly #seconds = new Float64Array(GROUPS);

  add(gapS: number): void {
    const group = gapS > SHORTEST_S ? Math.min(GROUPS - 1, (GROUPS_PER_OCTAVE * Math.log2(gapS / SHORTEST_S)) | 0) : 0;
    this.gaps++;
    this.#counts[group] = (this.#counts[group] as number) + 1;
    this.#seconds[group] = (this.#seconds[group] as number) + gapS;
  }

  /**
   * `usualGapS` is the gap that the stream spends most of its time in, so a board that sends in bursts has the gap
   * between its bursts. `periodS` is the mean time for each record. Both are 0 until there are enough gaps to tell.
   */
  estimate(): { usualGapS: number; periodS: number } {
    const groups: { count: number; meanS: number }[] = [];
    for (let [group, odd] = [GROUPS - 1, ODD_GAPS]; group >= 0; group--) {
      const all = this.#counts[group] as number;
      if (all > odd) groups.unshift({ count: all - odd, meanS: (this.#seconds[group] as number) / all });
      odd = Math.max(0, odd - all);
    }
    const totalS = groups.reduce((sum, { count, meanS }) => sum + count * meanS, 0);
    const total = groups.reduce((sum, { count }) => sum + count, 0);
    let [soFarS, soFar] = [0, 0];
    for (const { count, meanS } of groups) {
      [soFarS, soFar] = [soFarS + count * meanS, soFar + count];
      const longer = total - soFar;
      const isSteady = soFarS >= LONGEST_BURST.seconds * longer && soFar >= LONGEST_BURST.records * longer;
      if (isSteady || soFarS >= totalS / 2) return { usualGapS: meanS, periodS: soFarS / soFar };
    }
    return { usualGapS: 0, periodS: 0 };
  }
}
