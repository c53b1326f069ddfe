import { prepareJob, type Request, runJob } from "../../app/job.ts";
import { forOption, pairsOption, quantityOption, shardOption, wholeOption } from "../../config/options.ts";
import { parseTags } from "../../config/tags.ts";
import { groupBy } from "../../core/collections.ts";
import { InputError } from "../../core/errors.ts";
import { resultJson } from "../../reports/files.ts";
import { durationText, NO_BOARD_CAN_PASS } from "../../reports/words.ts";
import { barsEveryPass } from "../../run/coverage.ts";
import type { Header } from "../../run/journal/entries.ts";
import { openJournal } from "../../run/journal/reader.ts";
import { exitCodeOf } from "../../run/result.ts";
import { terminalOperator } from "../operator.ts";
import { type OutputOptions, terminalFor } from "../output.ts";
import { withSignals } from "../signals.ts";

interface Options extends OutputOptions {
  rig?: string;
  serial?: string[];
  operator?: string;
  lot?: string;
  tag?: string[];
  empty?: string[];
  db?: string;
  set?: string[];
  seed?: string;
  fault?: string[];
  only?: string[];
  shard?: string;
  resume?: string;
  wait?: string;
}

/** What is not given again comes from the run that is being resumed. */
function requestFrom(suiteName: string | undefined, options: Options, stored: Header | undefined): Request {
  const suite = suiteName ?? stored?.suite.path;
  const rig = options.rig ?? stored?.rig.path;
  if (suite === undefined)
    throw new InputError('name a suite to run. "bsnbench list" shows those that come with bsnbench.');
  if (rig === undefined) throw new InputError('name a rig with --rig. "bsnbench list" shows the virtual ones.');
  const storedSerials =
    stored?.boards.flatMap(({ name, serial }) => (serial === undefined ? [] : [[name, serial]])) ?? [];
  return {
    suite,
    rig,
    set: { ...stored?.parameters, ...pairsOption("--set", options.set) },
    serials: {
      ...Object.fromEntries(storedSerials),
      ...pairsOption("--serial", options.serial, "BOARD=NUMBER, such as dut=00417"),
    },
    operator: options.operator,
    lot: options.lot,
    ...forOption("--tag", () => parseTags(options.tag)),
    empty: options.empty ?? stored?.empty,
    seed: wholeOption("--seed", options.seed, 0) ?? stored?.seed,
    faults: options.fault ?? stored?.faults,
    only: options.only?.flatMap((words) => (/^\S+$/.test(words) ? words.split(",") : words)) ?? stored?.only,
    shard: shardOption(options.shard) ?? stored?.shard,
  };
}

/** The history knows a board by its serial number, so it would take the second board for a retest of the first. */
function sharedSerials(serials: Request["serials"] = {}): string[] {
  return [...groupBy(Object.keys(serials), (board) => serials[board]?.trim())]
    .filter(([serial, boards]) => serial && boards.length > 1)
    .map(
      ([serial, boards]) =>
        `${boards.join(" and ")} have the same serial number, ${serial}, so a lot counts them as one board`,
    );
}

export async function run(suite: string | undefined, options: Options): Promise<number> {
  if (options.resume !== undefined && options.out !== undefined && options.out !== options.resume) {
    throw new InputError("--resume goes on in the run's own folder, so it takes no --out");
  }
  const resume = options.resume === undefined ? undefined : openJournal(options.resume);
  const waitS = quantityOption("--wait", options.wait, "s");
  const terminal = terminalFor(options);
  const request = requestFrom(suite, options, resume?.header);
  const job = await prepareJob(request, terminalOperator(terminal));
  const { plan } = job;
  const [usual, most] = [plan.usualS, plan.seconds].map(durationText);
  const times = usual === most ? `up to ${most}` : `about ${usual} if they are good, and up to ${most}`;
  const length = `${times}${plan.rig.isSimulated ? " of simulated time" : ""}`;
  terminal.line(
    `${plan.suite.name} on ${plan.rig.name}: ${plan.rig.boards.length} board${plan.rig.boards.length > 1 ? "s" : ""}, ${length}`,
    "bold",
  );
  for (const warning of [...plan.warnings, ...sharedSerials(request.serials)]) terminal.warn(warning);
  terminal.gaps(plan.gaps);
  if (barsEveryPass(plan.suite, plan.gaps)) terminal.warn(NO_BOARD_CAN_PASS);

  return withSignals(async (signal) => {
    const { result, folder, problems, unrecorded, drifts, warnings } = await runJob(job, {
      out: options.resume ?? options.out,
      resume,
      waitS,
      db: options.db,
      signal,
      waiting: (message) => terminal.line(`Waiting: ${message}`),
      observer: {
        entry: (entry) => entry.type === "test" && terminal.opening(entry),
        measured: (measurements) => terminal.measured(measurements),
        progress: (progress) => terminal.progress(progress),
      },
    });
    terminal.summary(result);
    terminal.line(`Reports and journal: ${folder}`, "dim");
    if (unrecorded) terminal.warn(unrecorded);
    for (const warning of [...drifts, ...warnings]) terminal.warn(warning);
    for (const problem of problems) terminal.line(problem, "red");
    if (options.json) process.stdout.write(resultJson(result));
    return problems.length > 0 && result.verdict !== "aborted" ? 3 : exitCodeOf(result);
  });
}
