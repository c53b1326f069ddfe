/** What the technician should do with each board, for the page and the terminal alike. */
import { reasonsIn } from "../reports/words.ts";
import type { BoardResult, Measurement, Result } from "../run/result.ts";

const MAX_REASONS = 2;
const ACTIONS = { fail: "Pull", inconclusive: "Test again" } as const;

export interface Advice {
  readonly board: string;
  /** Such as "Pull chest, SN 00417". */
  readonly action: string;
  readonly reasons: readonly string[];
}

/** The first shortfalls of a board that bear out its verdict. The earliest is the likeliest root of the others. */
function reasonsFor({ name, verdict }: BoardResult, measurements: readonly Measurement[]): string[] {
  const reasons = reasonsIn(measurements.filter((one) => one.board === name && one.verdict === verdict));
  const more = reasons.length - MAX_REASONS;
  const shown = reasons.slice(0, MAX_REASONS).map(({ text, causes }) => [text, causes].filter(Boolean).join(" "));
  return more > 0 ? [...shown, `The report has ${more} more.`] : shown;
}

/** The boards to pull, and then those to test again. */
export function adviceOn({ boards, measurements, reason, requirements }: Result): Advice[] {
  return Object.entries(ACTIONS).flatMap(([verdict, verb]) =>
    boards
      .filter((board) => board.verdict === verdict && !board.reference)
      .map((board) => {
        const reasons = reasonsFor(board, measurements);
        // With nothing amiss in its own measurements, what is lacking is on the bench, and a retest would not mend it.
        const isHeld =
          verdict === "inconclusive" &&
          reasons.length === 0 &&
          requirements?.some((one) => one.verdict === "not tested");
        const action = `${isHeld ? "Hold" : verb} ${board.name}${board.serial === undefined ? "" : `, SN ${board.serial}`}`;
        return { board: board.name, action, reasons: reasons.length > 0 || !reason ? reasons : [reason] };
      }),
  );
}
