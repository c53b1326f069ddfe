/** Joins the shards of a suite. Each is judged again from its journal, so a shard that was killed still counts for what it did. */
import { randomUUID } from "node:crypto";
import { existsSync } from "node:fs";
import { join } from "node:path";
import type { Catalog } from "../config/catalog.ts";
import type { Suite } from "../config/suite.ts";
import { unique } from "../core/collections.ts";
import { InputError } from "../core/errors.ts";
import type { Header, Outcome, Shard } from "./journal/entries.ts";
import { fileName } from "./journal/line.ts";
import { openJournal, type StoredJournal } from "./journal/reader.ts";
import { conclude, type Evidence } from "./judge/conclude.ts";
import { hashOf } from "./judge/describe.ts";
import { replay, storedSuite } from "./replay.ts";
import type { BoardResult, Findings, RunInfo, TestResult } from "./result.ts";

interface Stored extends Shard {
  readonly folder: string;
  readonly journal: StoredJournal;
}

type Part = Stored & Findings & { readonly run: RunInfo };

const sorted = (table: object): unknown[] => Object.entries(table).sort();

/** What the shards of one run have in common. Their rigs and their boards' serial numbers may differ. */
const SHARED: Readonly<Record<string, (header: Header) => unknown>> = {
  "its suite": ({ suite, files }) => [suite.text.replaceAll("\r\n", "\n"), sorted(files)],
  "its parameters": ({ parameters }) => sorted(parameters),
  "its number of shards": ({ shard }) => shard?.count,
  "its --only": ({ only }) => only?.toSorted(),
  "its boards' names": ({ boards }) => boards.map(({ name, reference }) => [name, reference === true]).sort(),
  "its lot": ({ lot }) => lot,
  "being virtual": ({ virtual }) => virtual,
  "its injected faults": ({ faults }) => faults?.toSorted(),
};

function foreign({ folder }: Stored, first: Stored, what: string): InputError {
  return new InputError(`${folder} is not a shard of the same run as ${first.folder}: it differs in ${what}`);
}

function openShards(folders: readonly string[]): Stored[] {
  const shards = folders.map((folder): Stored => {
    const journal = openJournal(folder);
    if (!journal.header.shard) throw new InputError(`${folder} is not a shard: it was run without --shard`);
    return { ...journal.header.shard, folder, journal };
  });
  const first = shards[0] as Stored;
  for (const shard of shards) {
    for (const [what, read] of Object.entries(SHARED)) {
      if (JSON.stringify(read(shard.journal.header)) !== JSON.stringify(read(first.journal.header)))
        throw foreign(shard, first, what);
    }
    const twin = shards.find(({ index }) => index === shard.index) as Stored;
    if (twin !== shard)
      throw new InputError(`${twin.folder} and ${shard.folder} are both shard ${shard.index}/${shard.count}`);
  }
  return shards.sort((a, b) => a.index - b.index);
}

function boardIn({ result }: Part, name: string): BoardResult {
  return result.boards.find((board) => board.name === name) as BoardResult;
}

/** A board keeps its serial number only if every shard had that board: a pass is not for one that took a share of the tests. */
function joinBoard(name: string, parts: readonly Part[]): Evidence["boards"][number] {
  const agreed = <T>(what: string, read: (board: BoardResult) => T | undefined, key: (value: T) => string) => {
    const knowing = parts.filter((part) => read(boardIn(part, name)) !== undefined);
    const values = knowing.map((part) => read(boardIn(part, name)) as T);
    const odd = knowing[values.findIndex((value) => key(value) !== key(values[0] as T))];
    if (odd) throw foreign(odd, knowing[0] as Part, `the ${what} of ${name}`);
    return values[0];
  };
  const { id, serial, reference, tags } = boardIn(parts[0] as Part, name);
  return {
    name,
    id,
    serial: parts.every((part) => boardIn(part, name).serial === serial) ? serial : undefined,
    firmware: agreed("firmware version", ({ firmware }) => firmware, String),
    image: agreed(
      "firmware image",
      ({ image }) => image,
      ({ sha256 }) => sha256,
    ),
    reference,
    tags,
  };
}

/** In the suite's order. A finished test gives up its verdict, since another shard's culprit may change it. */
function joinTests(suite: Suite, parts: readonly Part[], boards: Evidence["boards"]): TestResult[] {
  return suite.tests.flatMap(({ name, id, line }): TestResult[] => {
    const part = parts.find(({ result }) => result.tests.some((test) => test.name === name));
    const test = part?.result.tests.find((one) => one.name === name);
    if (!part || !test) {
      const unrun = { name, id, line, verdict: "not run" as const, duration_s: 0, boards: [], powered: [], notes: [] };
      return parts[0]?.run.only ? [] : [unrun];
    }
    const own = boards
      .map((board) => ({ ...boardIn(part, board.name), joined: board.serial }))
      .filter(({ name: board, serial, joined }) => serial !== joined && test.boards.includes(board))
      .map(({ name: board, serial }) => `${board} was SN ${serial}, on ${part.run.rig.name}`);
    const isFinished = test.verdict !== "not run" && test.reason === undefined;
    return [{ ...test, verdict: isFinished ? "info" : test.verdict, notes: [...test.notes, ...own] }];
  });
}

/** A shard does not repeat the `flash` of another's test, so it may have tested whatever its board held before. */
function unflashed(parts: readonly Part[], boards: Evidence["boards"]): string[] {
  return boards.flatMap(({ name, image }) =>
    parts
      .filter((part) => image && !boardIn(part, name).image && !["error", "aborted"].includes(part.result.verdict))
      .map(
        ({ index, count }) =>
          `shard ${index}/${count} did not flash ${name}, as another did. Flash in a suite of its own.`,
      ),
  );
}

/** `gaps` are what makes the shards less than a whole run. */
function endingOf(parts: readonly Part[], gaps: readonly string[]): Outcome {
  const about = (read: (part: Part) => string | undefined | false): string[] =>
    parts.flatMap((part) => (read(part) ? `shard ${part.index}/${part.count}: ${read(part)}` : []));
  const unsafe = about(({ result }) => result.unsafe).join("\n") || undefined;
  const reasons = about(({ result }) => ["error", "aborted"].includes(result.verdict) && result.reason);
  if (gaps.length > 0 || parts.some(({ result }) => result.verdict === "error"))
    return { outcome: "error", message: [...gaps, ...reasons].join("\n"), unsafe };
  const signal = parts.find(({ result }) => result.signal)?.result.signal;
  return signal ? { outcome: "aborted", signal, unsafe } : { outcome: "done" };
}

function joinRuns(parts: readonly Part[], isPartial: boolean): RunInfo {
  const runs = parts.map(({ run }) => run);
  const all = (read: (run: RunInfo) => string | undefined): string =>
    unique(runs.flatMap((run) => read(run) ?? [])).join(", ");
  const labelled = <T extends { name: string }>(read: (run: RunInfo) => T[]): T[] =>
    parts.flatMap(({ run, index }) => read(run).map((item) => ({ ...item, name: `${item.name} (shard ${index})` })));
  const startMs = Math.min(...runs.map((run) => Date.parse(run.started_at)));
  const hashes = unique(runs.map(({ rig }) => rig.hash));
  return {
    ...(runs[0] as RunInfo),
    id: randomUUID(),
    started_at: new Date(startMs).toISOString(),
    duration_s: Math.max(...runs.map((run) => (Date.parse(run.started_at) - startMs) / 1000 + run.duration_s)),
    host: all(({ host }) => host),
    operator: all(({ operator }) => operator) || undefined,
    partial: isPartial || undefined,
    shard: undefined,
    rig: {
      name: all(({ rig }) => rig.name),
      path: all(({ rig }) => rig.path),
      hash: hashes.length > 1 ? hashOf(...hashes) : (hashes[0] as string),
    },
    instruments: labelled(({ instruments }) => instruments),
    receivers: labelled(({ receivers }) => receivers),
  };
}

/** A missing shard makes the result an error. A repeated or foreign one is refused with an InputError. */
export function merge(folders: readonly string[], catalog: Catalog): Findings {
  // A job that died before its run began leaves no journal, and the other shards' results are still wanted.
  const empty = folders.filter((folder) => !existsSync(join(folder, fileName(1))));
  const shards = openShards(empty.length < folders.length ? folders.filter((one) => !empty.includes(one)) : folders);
  const { count, journal } = shards[0] as Stored;
  const missing = Array.from({ length: count }, (_, place) => place + 1)
    .filter((index) => !shards.some((shard) => shard.index === index))
    .map((index) => `shard ${index}/${count} is missing`);
  const vacant = empty.map((folder) => `${folder} holds no run`);
  if (missing.length === 0 && vacant.length > 0) throw new InputError(vacant.join("\n"));

  const suite = storedSuite(journal, catalog);
  const parts = shards.map((shard): Part => {
    const findings = replay(shard.journal, catalog);
    return { ...shard, ...findings, run: findings.result.run as RunInfo };
  });
  const boards = journal.header.boards.map(({ name }) => joinBoard(name, parts));
  const tests = joinTests(suite, parts, boards);
  const place = new Map(tests.map(({ name }, index) => [name, index]));
  const inOrder = <T extends { test: string }>(read: (part: Part) => readonly T[]): T[] =>
    parts.flatMap(read).sort((a, b) => (place.get(a.test) ?? 0) - (place.get(b.test) ?? 0));
  // Where a known-good board failed, its shard turned failures into errors. Put back, they cast doubt on every shard.
  const all = inOrder(({ result }) => result.measurements);
  const isReference = (name: string): boolean => boards.some((board) => board.name === name && board.reference);
  const isDoubted = all.some(({ board, verdict }) => verdict === "error" && isReference(board));
  const measurements = all.map((one) =>
    isDoubted && one.verdict === "error" ? { ...one, verdict: "fail" as const } : one,
  );
  const waive = Object.assign({}, ...shards.map(({ journal: { header } }) => header.waive));
  const ending = endingOf(parts, [...missing, ...vacant, ...unflashed(parts, boards)]);
  const superseded = inOrder(({ result }) => result.superseded ?? []);
  return {
    result: {
      ...conclude({ ending, virtual: journal.header.virtual, boards, tests, measurements, waive }, suite),
      superseded: superseded.length > 0 ? superseded : undefined,
      run: joinRuns(parts, tests.length < suite.tests.length),
    },
    figures: inOrder(({ figures }) => figures),
  };
}
