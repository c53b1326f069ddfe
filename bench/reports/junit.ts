import junit from "junit-report-builder";
import { groupBy } from "../core/collections.ts";
import type { BoardResult, Measurement, Result, TestResult } from "../run/result.ts";
import { boardText, causesText, printable, sentenceFor, shownName } from "./words.ts";

type Suite = ReturnType<typeof junit.testSuite>;
type Case = ReturnType<Suite["testCase"]>;

/** The builder escapes only the first `]]>` of a text. */
const safe = (text: string): string => printable(text).replaceAll("]]>", "]] >");

type AddCase = (className: string, name: string) => Case;

/** CI systems keep one of the cases that share a class and a name, so a repeat is numbered. `taken` spans the file. */
function casesOf(suite: Suite, taken: Map<string, number>): AddCase {
  const add: AddCase = (className, name) => {
    const key = safe(`${className} ${name}`).replace(/\s+/g, " ");
    const count = (taken.get(key) ?? 0) + 1;
    taken.set(key, count);
    return count > 1
      ? add(className, `${name} #${count}`)
      : suite.testCase().className(safe(className)).name(safe(name));
  };
  return add;
}

/** Some CI systems show only a failure's body, and others only its message. */
function detailOf(measurement: Measurement): string {
  return [measurement.title, sentenceFor(measurement), causesText(measurement)].filter(Boolean).join("\n");
}

/** JUnit has no third verdict, and CI shows a skip as green, so an inconclusive result is an error. */
function addMeasurement(addCase: AddCase, board: string, measurement: Measurement): void {
  const { test, verdict, requirement } = measurement;
  const testCase = addCase(`${board}.${test}`, [requirement, shownName(measurement)].filter(Boolean).join(" "));
  const sentence = safe(sentenceFor(measurement));
  if (verdict === "pass") testCase.standardOutput(sentence);
  else if (verdict === "fail") testCase.failure(sentence, "limit").stacktrace(safe(detailOf(measurement)));
  else testCase.error(`${verdict === "error" ? "rig error" : "inconclusive"}: ${sentence}`, verdict);
}

/** A test that was cut short, never ran or was skipped has no measurements to say so. */
function addUnfinished(addCase: AddCase, board: string, test: TestResult): void {
  const { name, verdict, reason, not_run: leftOut } = test;
  const testCase = (): Case => addCase(`${board}.${name}`, name);
  if (verdict === "skipped")
    testCase()
      .skipped()
      .standardOutput(safe(`skipped: ${reason}`));
  else if (leftOut?.includes(board)) testCase().skipped().standardOutput("not run: a critical test had dropped boards");
  else if (verdict === "not run" && !leftOut) testCase().error("not run: the run ended before this test", "not run");
  else if (reason !== undefined) testCase().error(safe(reason), verdict);
}

function describe(suite: Suite, { run, virtual, requirements = [] }: Result, board: BoardResult): void {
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
      requirements.flatMap(({ id, verdict, rest, reason }) =>
        (rest ?? verdict) === "waived" ? [[`waived.${id}`, reason]] : [],
      ),
    ),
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
  const taken = new Map<string, number>();
  for (const board of result.boards) {
    const suite = builder.testSuite().name(safe(`${title}: ${boardText(board)}`));
    describe(suite, result, board);
    const addCase = casesOf(suite, taken);
    for (const measurement of judged.get(board.name) ?? []) addMeasurement(addCase, board.name, measurement);
    for (const test of result.tests) addUnfinished(addCase, board.name, test);
  }
  if (result.reason !== undefined) {
    const samples =
      result.run?.receivers.flatMap(({ name, samples }) => samples.map((sample) => `${name} sent: ${sample}`)) ?? [];
    casesOf(builder.testSuite().name(safe(`${title}: the run`)), taken)("run", "the run reached a verdict")
      .error(safe([result.reason, result.unsafe].filter(Boolean).join(" ")), result.verdict)
      .standardOutput(safe(samples.join("\n")));
  }
  // The JUnit schemas allow `skipped` on a suite, and not on the root.
  return builder.build().replace(/(<testsuites [^>]*?) skipped="\d+"/, "$1");
}
