import { sum } from "../../bench/core/collections.ts";
import { type Kill, killAndResume } from "../process/kills.ts";
import type { Row } from "./measure.ts";

const KILLS = 200;
const SIDE_BY_SIDE = 4;

export async function kills(): Promise<Row[]> {
  const outcomes: Kill[] = [];
  let seed = 0;
  const worker = async (): Promise<void> => {
    while (seed < KILLS) outcomes.push(await killAndResume(++seed));
  };
  await Promise.all(Array.from({ length: SIDE_BY_SIDE }, worker));
  const lost = sum(outcomes.map((kill) => kill.lost));
  const falsePasses = outcomes.filter((kill) => kill.isFalsePass).length;
  const right = outcomes.filter((kill) => kill.resumesRight).length;
  const measured = `${lost} finished verdicts lost; ${falsePasses} false passes; ${right} resumed to the unbroken verdicts`;
  return [
    {
      case: `${KILLS} kills at seeded moments`,
      measured,
      baseline: "",
    },
  ];
}
