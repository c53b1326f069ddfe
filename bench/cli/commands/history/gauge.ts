/** `bsnbench gauge`: repeatability and reproducibility, from a table or from the history. */
import { InputError, located, pick } from "../../../core/errors.ts";
import { csv } from "../../../reports/csv.ts";
import { numberText } from "../../../reports/words.ts";
import { type Gauge, gaugeOf } from "../../../stats/gauge.ts";
import { APPRAISERS, type Study, type StudyFilter } from "../../../store/study.ts";
import { gradeText, percentText, sizeText } from "../../../store/words.ts";
import { print, reading } from "./actions.ts";
import { fields } from "./csv.ts";
import { readTrials } from "./gauge-table.ts";
import { filterOf, type Options } from "./options.ts";
import { table, VIRTUAL } from "./text.ts";

const GRADES = "A GRR under 10 % of the study variation is good, and one over 30 % is unfit to tell these parts apart.";
const BAR_WIDTH = 25;
const FIGURES = fields(
  "parts",
  "appraisers",
  "trials",
  "grr_percent",
  "repeatability_percent",
  "reproducibility_percent",
  "ndc",
);

function gaugeLines(gauge: Gauge): string[] {
  const { variance, ndc, grr_percent } = gauge;
  const sources = { repeatability: "Repeatability", reproducibility: "Reproducibility", grr: "GRR", part: "Parts" };
  const rows = Object.entries(sources).map(([source, name]) => {
    const own = variance[source as keyof typeof sources];
    const share = variance.total > 0 ? Math.sqrt(own / variance.total) : null;
    const bar = "█".repeat(Math.round(BAR_WIDTH * (share ?? 0)));
    return [name, numberText(Math.sqrt(own)), percentText(share && 100 * share), bar];
  });
  return [
    grr_percent === null
      ? "Every value is the same, so the study shows nothing of the gauge."
      : `GRR ${percentText(grr_percent)} of the study variation: ${gradeText(gauge)}. Distinct categories: ${ndc ?? "unknown, since every repeat gave the same value"}.`,
    sizeText(gauge),
    "",
    ...table(["Source", "SD", "Of the study", ""], rows),
    "",
    GRADES,
  ];
}

function studyLines(studies: readonly Study[]): string[] {
  const hasSuites = studies.some(({ suite }) => suite !== studies[0]?.suite);
  const rows = studies.map((study) => [
    hasSuites ? study.suite : null,
    study.test,
    study.label,
    ...[study.grr_percent, study.repeatability_percent, study.reproducibility_percent].map(percentText),
    String(study.ndc ?? "-"),
    gradeText(study),
    percentText(study.tolerance_percent),
    `${sizeText(study, "board", study.over)}${study.left_out > 0 ? `; ${study.left_out} left out` : ""}`,
  ]);
  const headings = [
    "Suite",
    "Test",
    "Measurement",
    "GRR",
    "Repeat.",
    "Reprod.",
    "Categories",
    "Grade",
    "Of limit",
    "Study",
  ];
  return [...table(headings, rows), "", GRADES, ...(studies[0]?.virtual ? [VIRTUAL] : [])];
}

export async function gauge(path: string | undefined, options: Options): Promise<number> {
  if (options.json && options.csv) throw new InputError("choose one of --json and --csv");
  if (path !== undefined) {
    const stray = Object.keys(options).find((name) => name !== "json" && name !== "csv");
    if (stray) throw new InputError(`--${stray} is for a study from the history, and a table was given`);
    const trials = readTrials(path);
    print(
      located(path, () => gaugeOf(trials)),
      options,
      (one) => csv<Gauge>([one], FIGURES),
      gaugeLines,
    );
    return 0;
  }
  const { over = "socket", measurement } = options;
  pick("--over", over, APPRAISERS);
  const filter = { ...filterOf(options), over: over as StudyFilter["over"], measurement };
  const studies = await reading(options, (store) => store.studies(filter));
  const [{ grr_percent, ndc, test, label }] = studies as [Study];
  const columns = {
    ...fields("suite", "virtual", "over", "test", "label", "unit"),
    ...FIGURES,
    ...fields("tolerance_percent", "left_out"),
  };
  // The worst gauge stands for the bench, so that a script reads a table's answer and the history's alike.
  print(
    { grr_percent, ndc, test, label, studies },
    options,
    () => csv<Study>(studies, columns),
    () => studyLines(studies),
  );
  return 0;
}
