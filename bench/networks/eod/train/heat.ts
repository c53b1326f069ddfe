import { quantityOption } from "../../../config/options.ts";
import { groupBy } from "../../../core/collections.ts";
import { InputError } from "../../../core/errors.ts";
import { MODEL_FORMAT } from "../checks/models/file.ts";
import { HORIZON_S, riskOf, THRESHOLD_DEGC } from "../checks/models/heat.ts";
import { FEWEST_OUTCOMES, fitHeat, type HeatCase } from "../checks/models/heat-fit.ts";
import { outcomesOf, type Reading, sideOf } from "../checks/models/outcomes.ts";
import { heat } from "../kinds.ts";
import { Training, type TrainOptions } from "./report.ts";
import { readTables } from "./tables.ts";

/** Anything else is a dead sensor, or not in °C. */
const isSkin = (degC: number): boolean => degC >= 15 && degC <= 45;

/** A list for each table, because no trial runs on from one table into the next. */
async function readReadings(paths: string[], training: Training): Promise<Reading[][]> {
  const tables: Reading[][] = [];
  await readTables(paths, heat, training, (columns) => {
    const skinOf = columns.number("skin");
    const futureOf = columns.has("future_skin") ? columns.number("future_skin") : undefined;
    const timeOf = columns.has("time") || !futureOf ? columns.number("time") : undefined;
    const words = ["subject", "activity", "cooling"].map((name) => columns.word(name));
    const readings: Reading[] = [];
    tables.push(readings);
    return (row) => {
      const [subject, activity, cooling] = words.map((read) => read(row));
      const [skin, future_skin, time] = [skinOf(row), futureOf?.(row), timeOf?.(row)];
      if (!subject || !activity || !cooling) return "subject, activity or cooling has no value";
      if (!isSkin(skin)) return "skin is not a temperature from 15 to 45 °C";
      if (!isSkin(future_skin ?? skin)) return "future_skin is not a temperature from 15 to 45 °C";
      if (Number.isNaN(time)) return "time is not a number";
      readings.push({ subject, activity, cooling, skin, future_skin, time });
      return undefined;
    };
  });
  return tables;
}

export async function trainHeatStress(
  paths: string[],
  options: TrainOptions & { threshold?: string; horizon?: string },
): Promise<number> {
  const training = new Training(options);
  const question = {
    threshold_degC: quantityOption("--threshold", options.threshold, "degC") ?? THRESHOLD_DEGC,
    horizon_s: quantityOption("--horizon", options.horizon, "s") ?? HORIZON_S,
  };
  const groups = (await readReadings(paths, training)).flatMap((readings) => outcomesOf(readings, question));
  if (groups.length === 0) {
    throw new InputError(`no row has another ${question.horizon_s} s after it, so no outcome is known. Is time in s?`);
  }
  const learn = (cases: readonly HeatCase[], which: string): NonNullable<ReturnType<typeof fitHeat>> => {
    const model = fitHeat(cases);
    if (model) return model;
    const above = cases.filter(({ isDanger }) => isDanger).length;
    throw new InputError(
      `${which}, ${above} of ${cases.length} rows end above ${question.threshold_degC} °C. At least ${FEWEST_OUTCOMES} are needed on each side.`,
    );
  };
  const cases = groups.flat();
  const whole = learn(cases, "in all the tables");
  const bySubject = groupBy(groups, (group) => group[0]?.subject as string);
  await training.validate([...bySubject.keys()], (subject) => {
    const others = cases.filter((one) => one.subject !== subject);
    const model = learn(others, `without the subject "${subject}"`);
    return (bySubject.get(subject) ?? []).map((group) =>
      group.map((one) => [sideOf(one.isDanger), sideOf(riskOf(model, one) > 0.5)] as const),
    );
  });
  const header = { format: MODEL_FORMAT, kind: "heat-stress" };
  return training.finish(header, { ...question, ...whole }, `${whole.cells.length} pairs of densities`);
}
