import junit from "junit-report-builder";
import { groupBy } from "../core/collections.ts";
import type { BoardResult, Measurement, Result, TestResult } from "../run/result.ts";
import { boardText, nameText, printable, sentenceFor } from "./words.ts";

type Suite = ReturnType<typeof junit.testSuite>;
type Case = ReturnType<Suite["testCase"]>;

/** The builder escapes only the first `]]>` of a text. */
const safe = (text: string): string => printable(text).replaceAll("]]>", "]] >");

function addCase(suite: Suite, className: string, name: string): Case {
  return suite.testCase().className(safe(className)).name(safe(name));
}

/** JUnit has no third verdict, and CI shows a skip as green, so an inconclusive result is an error. */
function addMeasurement(suite: Suite, board: string, measurement: Measurement): void {
  const { test, verdict, requirement } = measurement;
  const testCase = addCase(suite, `${board}.${test}`, [requirement, nameText(measurement)].filter(Boolean).join(" "));
  const sentence = safe(sentenceFor(measurement));
  if (verdict === "pass") testCase.standardOutput(sentence);
  else if (verdict === "fail") testCase.failure(sentence, "limit");
  else testCase.error(`${verdict === "error" ? "rig error" : "inconclusive"}: ${sentence}`, verdict);
}

/** A test that was cut short, never ran or was skipped has no measurements to say so. */
function addUnfinished(suite: Suite, board: string, { name, verdict, reason }: TestResult): void {
  const testCase = (): Case => addCase(suite, `${board}.${name}`, name);
  if (verdict === "skipped")
    testCase()
      .skipped()
      .standardOutput(safe(`skipped: ${reason}`));
  else if (verdict === "not run") testCase().error("not run: the run ended before this test", "not run");
  else if (reason !== undefined) testCase().error(safe(reason), verdict);
}

function describe(suite: Suite, { run, virtual }: Result, board: BoardResult): void {
  const properties = {
    virtual,
    verdict: board.verdict,
    serial: board.serial,
    firmware: board.firmware,
    image_sha256: board.image?.sha256,
    lot: run?.lot,
    operator: run?.operator,
    rig: run?.rig.name,
    run: run?.id,
    ...Object.fromEntries(
      Object.entries(run?.suite.parameters ?? {}).map(([name, value]) => [`parameter.${name}`, value]),
    ),
  };
  for (const [name, value] of Object.entries(properties))
    if (value !== undefined) suite.property(safe(name), safe(String(value)));
  if (run) suite.timestamp(new Date(run.started_at)).time(Number(run.duration_s.toFixed(3)));
}

/** A test suite for each board, and a test case for each measurement that has a limit. */
export function junitXml(result: Result): string {
  const builder = junit.newBuilder();
  const title = `${result.virtual ? "[VIRTUAL] " : ""}${result.run?.suite.name ?? result.log?.path}`;
  const judged = groupBy(
    result.measurements.filter(({ verdict }) => verdict !== "info"),
    ({ board }) => board,
  );
  for (const board of result.boards) {
    const suite = builder.testSuite().name(safe(`${title}: ${boardText(board)}`));
    describe(suite, result, board);
    for (const measurement of judged.get(board.name) ?? []) addMeasurement(suite, board.name, measurement);
    for (const test of result.tests) addUnfinished(suite, board.name, test);
  }
  if (result.reason !== undefined) {
    const samples =
      result.run?.receivers.flatMap(({ name, samples }) => samples.map((sample) => `${name} sent: ${sample}`)) ?? [];
    addCase(builder.testSuite().name(safe(`${title}: the run`)), "run", "the run reached a verdict")
      .error(safe([result.reason, result.unsafe].filter(Boolean).join(" ")), result.verdict)
      .standardOutput(safe(samples.join("\n")));
  }
  // The JUnit schemas allow `skipped` on a suite, and not on the root.
  return builder.build().replace(/(<testsuites [^>]*?) skipped="\d+"/, "$1");
}
