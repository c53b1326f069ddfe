import { existsSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import type { Command } from "commander";
import { wholeOption } from "../../../config/options.ts";
import { InputError, unknownName } from "../../../core/errors.ts";
import { Terminal } from "../../../reports/terminal.ts";
import { compare } from "../../../store/compare.ts";
import { type Found, otherSortText } from "../../../store/find.ts";
import { holdsRun, readRun as readRunWith } from "../../../store/folder.ts";
import { openStore, type Store } from "../../../store/store.ts";
import type { Subject } from "../../../store/subject.ts";
import { targetOf } from "../../../store/target.ts";
import { present } from "../../output.ts";
import { chartLines } from "./chart.ts";
import { attemptsCsv, chartsCsv, comparisonCsv, lotCsv, lotsCsv } from "./csv.ts";
import { filterOf, type Options, optionsOf } from "./options.ts";
import { attemptLines, comparisonLines, lotLines, lotsLines } from "./text.ts";

const readRun = (path: string): ReturnType<typeof readRunWith> =>
  readRunWith(path, async () => (await import("../../../app/built-in.ts")).builtIn);

const SHOWN = 50;
const ADDED_TEXT = { added: "added", replaced: "replaced its unfinished result", known: "already there" } as const;

const remark = (text: string): void => new Terminal(process.stderr).line(text);

/** A question never makes a database, so a mistyped path is not taken for an empty history. */
export async function reading<T>({ db }: Options, work: (store: Store) => Promise<T>): Promise<T> {
  const { kind, address, name } = targetOf(db);
  if (kind === "sqlite" && !existsSync(address)) {
    throw new InputError(`there is no history at ${name}. The first run makes it, and --db names another.`);
  }
  const store = await openStore(db);
  return work(store).finally(() => store.close());
}

export function print<T>(
  answer: T,
  options: Options,
  asCsv: (answer: T) => string,
  asLines: (answer: T) => string[],
): void {
  if (options.json) process.stdout.write(`${JSON.stringify(answer, undefined, 2)}\n`);
  else if (options.csv) process.stdout.write(asCsv(answer));
  else {
    const terminal = new Terminal(process.stdout);
    for (const line of asLines(answer)) terminal.line(line);
  }
}

function rowsOf<Row>({ rows, otherSort }: Found<Row>, { virtual }: Options): Row[] {
  const advice = otherSort > 0 ? ` ${otherSortText(otherSort, virtual)}` : "";
  if (rows.length === 0) remark(`No ${virtual ? "virtual" : "real"} run matches.${advice}`);
  return rows;
}

/** Where to find what a reader of the manual may take for a command of `history`. */
function hintFor(word: string): string {
  if (/\d/.test(word)) return ` To find a board, write --serial ${word}.`;
  if (/^(outlier|yield|cpk)/i.test(word)) return ' "bsnbench history lot LOT" shows the yield, Cpk and outliers.';
  return word === "gauge" ? ' A gauge study is "bsnbench gauge".' : "";
}

export async function find(_: unknown, command: Command): Promise<number> {
  const names = command.commands.map((one) => one.name());
  const [word] = command.args;
  if (word !== undefined) throw new InputError(unknownName("history command", word, names) + hintFor(word));
  const options = optionsOf(command);
  const filter = filterOf(options);
  const isText = !options.json && !options.csv;
  const limit = wholeOption("--limit", options.limit, 1) ?? (isText ? SHOWN : undefined);
  await reading(options, async (store) => {
    const rows = rowsOf(await store.find(filter, limit && limit + 1), options);
    print(rows.slice(0, limit), options, attemptsCsv, attemptLines);
    if (limit && rows.length > limit) remark(`These are the newest ${limit}. --limit shows more.`);
    const isWholeLot = [filter.serial, filter.verdict, filter.since, filter.before].every((one) => one === undefined);
    if (isText && isWholeLot && filter.lot !== undefined && rows.length > 0) {
      print((await store.lot(filter.lot, filter)).rows, options, lotCsv, (lots) => ["", ...lotLines(lots)]);
    }
  });
  return 0;
}

export async function lot(name: string | undefined, _: unknown, command: Command): Promise<number> {
  const options = optionsOf(command);
  const filter = filterOf(options);
  await reading(options, async (store) => {
    if (name === undefined && options.by !== undefined) throw new InputError("--by splits one lot, so name the lot");
    if (name === undefined) return print(rowsOf(await store.lots(filter), options), options, lotsCsv, lotsLines);
    const found = await store.lot(name, { ...filter, by: options.by?.trim() });
    if (found.rows.length + found.otherSort === 0) {
      const lots = (await store.lots({ virtual: filter.virtual })).rows.map((one) => one.lot);
      if (!lots.includes(name.trim())) throw new InputError(unknownName("lot", name, lots));
    }
    print(rowsOf(found, options), options, lotCsv, lotLines);
  });
  return 0;
}

export async function chart(_: unknown, command: Command): Promise<number> {
  const options = optionsOf(command);
  const charts = await reading(options, (store) => store.charts({ ...filterOf(options), rig: options.rig }));
  if (charts.length === 0)
    remark(
      `No known-good board ("reference: true" in a rig) has two ${options.virtual ? "virtual" : "real"} runs that match.`,
    );
  print(charts, options, chartsCsv, chartLines);
  return 0;
}

/** A run's folder, or else a run or a firmware build in the history. */
async function subjectOf(
  name: string,
  options: ReturnType<typeof optionsOf>,
  filter?: ReturnType<typeof filterOf>,
): Promise<Subject> {
  if (holdsRun(name)) return { kind: "run", name, results: [(await readRun(name)).result] };
  return reading(options, (store) => store.lookUp(name, filter));
}

export async function show(name: string, _: unknown, command: Command): Promise<number> {
  const options = optionsOf(command);
  const { kind, results } = await subjectOf(name, options);
  const [result] = results;
  if (kind !== "run" || !result) throw new InputError(`"${name}" is a firmware build, and not a run`);
  await present({ result, figures: [] }, options);
  return 0;
}

export async function compareCommand(a: string, b: string, _: unknown, command: Command): Promise<number> {
  const options = optionsOf(command);
  const comparison = compare(
    await subjectOf(a, options, filterOf(options)),
    await subjectOf(b, options, filterOf(options)),
  );
  print(comparison, options, comparisonCsv, (answer) => comparisonLines(answer, options.verbose));
  return 0;
}

/** A folder of runs stands for those in it. The history's own file is passed over, as `bsnbench-runs/*` names it. */
function runFolders(path: string, database: string): string[] {
  if (holdsRun(path) || !existsSync(path)) return [path];
  if (!statSync(path).isDirectory()) return join(path) === join(database) || path.endsWith(".sqlite") ? [] : [path];
  const inside = readdirSync(path).map((name) => join(path, name));
  return inside.some(holdsRun) ? inside.filter(holdsRun).sort() : [path];
}

/** A folder that cannot be read is named, and does not keep the others out. */
export async function importCommand(paths: string[], _: unknown, command: Command): Promise<number> {
  const { db } = optionsOf(command);
  const terminal = new Terminal(process.stdout);
  const store = await openStore(db);
  let exitCode = 0;
  try {
    for (const path of paths.flatMap((one) => runFolders(one, store.name))) {
      try {
        const { result, folder } = await readRun(path);
        terminal.line(`${folder}: ${ADDED_TEXT[await store.add(result, folder)]} (${result.verdict})`);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        remark(error.message);
        exitCode = 2;
      }
    }
  } finally {
    await store.close();
  }
  return exitCode;
}
