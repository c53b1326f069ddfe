import type { Catalog } from "../config/catalog.ts";
import { parseSuite, type Suite, type Test } from "../config/suite.ts";
import { unique } from "../core/collections.ts";
import { InputError } from "../core/errors.ts";
import type { StoredJournal } from "./journal/reader.ts";
import { Judge } from "./judge/judge.ts";
import type { Findings } from "./result.ts";

/** The suite that a run was made with, with some parameters changed. */
export function storedSuite(
  { header }: StoredJournal,
  catalog: Catalog,
  set: Readonly<Record<string, string>> = {},
): Suite {
  try {
    return parseSuite(header.suite, catalog, { set: { ...header.parameters, ...set }, files: header.files });
  } catch (error) {
    const isForeign = error instanceof InputError && /unknown (measurement|check)/.test(error.message);
    throw isForeign ? new InputError(`${error.message}\nIf the run used plugins, name its rig with --rig.`) : error;
  }
}

/** Tests go by name. A test that was only renamed, in a suite of the same length, goes by its place. */
function matcher(recorded: Suite, suite: Suite): (name: string) => Test | undefined {
  return (name) => {
    const named = suite.tests.find((test) => test.name === name);
    const placed = suite.tests[recorded.tests.findIndex((test) => test.name === name)];
    const isRenamed =
      suite.tests.length === recorded.tests.length && !recorded.tests.some((test) => test.name === placed?.name);
    return named ?? (isRenamed ? placed : undefined);
  };
}

/** Judges a stored run again. Of another suite it takes the limits and settings; the steps are those that were run. */
export function replay(journal: StoredJournal, catalog: Catalog, suite?: Suite): Findings {
  const recorded = storedSuite(journal, catalog);
  const testFor = matcher(recorded, suite ?? recorded);
  const judge = new Judge(journal.header, suite ?? recorded, { kinds: catalog.kinds, testFor });
  for (const entry of journal.entries()) judge.accept(entry);
  const findings = judge.findings();
  const { tests, run } = findings.result;
  for (const name of unique(judge.finished.map((round) => round.name))) {
    const judgedAs = testFor(name)?.name;
    if (judgedAs === name) continue;
    if (judgedAs !== undefined)
      tests.find((test) => test.name === judgedAs)?.notes.push(`recorded as "${name}", and matched by its place`);
    else {
      const reason = "it was run, and this suite has no such test";
      tests.push({ name, verdict: "skipped", reason, duration_s: 0, boards: [], powered: [], notes: [] });
      if (run) run.partial = true;
    }
  }
  return findings;
}
