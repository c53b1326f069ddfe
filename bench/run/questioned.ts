/** Keeps a verdict from resting on values that the reader of a file has asked about. */
import type { Measuring } from "../config/measuring.ts";
import { commonKinds } from "../core/kinds.ts";
import type { Question } from "../wire/log/summary.ts";
import type { Judged } from "./judge/verdict.ts";

/** A measurement that names no fields is made from the required ones. */
function restsOn([kind, ...fields]: readonly string[], question: Question): boolean {
  const isUsed = (field: string): boolean =>
    fields.length > 0 ? fields.includes(field) : commonKinds[question.kind]?.fields[field]?.required === true;
  return kind === question.kind && question.fields.some(isUsed);
}

/** The question replaces the measurement's own note, which would rest on the same values. */
export function questioned(judged: Judged, questions: readonly Question[], measuring: readonly Measuring[]): Judged {
  if (judged.verdict === "info") return judged;
  const { needs = [] } = measuring.map(({ family }) => family.measurements[judged.name]).find(Boolean) ?? {};
  const question = questions.find((one) => restsOn(needs, one));
  return question ? { ...judged, verdict: "inconclusive", note: question.text } : judged;
}
