/** Frequency stability from phase readings, as in W. J. Riley, Handbook of Frequency Stability Analysis (NIST SP 1065). */

export interface Deviation {
  /** Fractional frequency. NaN when no three readings are far enough apart. */
  readonly value: number;
  /** The second differences that went into it. */
  readonly terms: number;
}

/**
 * The Allan deviation at `factor` times the spacing of the readings. The plain form starts a term at every `factor`th
 * reading, and the overlapping form at every one. A reading that is NaN is a gap, and its terms are left out.
 */
export function allanDeviation(
  phaseS: ArrayLike<number>,
  spacingS: number,
  factor: number,
  form: "plain" | "overlapping",
): Deviation {
  let [squares, terms] = [0, 0];
  for (let i = 0; i + 2 * factor < phaseS.length; i += form === "plain" ? factor : 1) {
    const bend = (phaseS[i + 2 * factor] as number) - 2 * (phaseS[i + factor] as number) + (phaseS[i] as number);
    if (Number.isNaN(bend)) continue;
    squares += bend * bend;
    terms++;
  }
  return { value: Math.sqrt(squares / (2 * terms)) / (factor * spacingS), terms };
}
