import { BenchState } from "../../checks/bench-state.ts";
import type { BoardInfo, CheckContext, ClockError } from "../../checks/check.ts";
import type { Suite, Test } from "../../config/suite.ts";
import { identity, join } from "../../core/kinds.ts";
import type { Kinds } from "../../core/records.ts";
import { isKind } from "../../core/records.ts";
import type { AirFrame } from "../../wire/profile.ts";
import type { Entry, Header, Opening, Outcome } from "../journal/entries.ts";
import type { BoardResult, Findings, Measurement, TestResult } from "../result.ts";
import { conclude, reasonOf } from "./conclude.ts";
import { UNVERIFIED } from "./cross/attenuator.ts";
import { CrossChecks } from "./cross/cross-checks.ts";
import { describeRun } from "./describe.ts";
import { Gate } from "./gate/gate.ts";
import { SHORTEST_LAPSE_S } from "./gate/stream.ts";
import { isRepeat, Ledger } from "./ledger.ts";
import type { NodeRecord, Patience } from "./measurer.ts";
import { Reception } from "./reception.ts";
import { RoundJudge } from "./round.ts";

/** A receiver that has passed on nothing for this long may have hung. */
const QUIET_S = 3;

export interface JudgeOptions {
  readonly kinds: Kinds;
  /** The test that judges what the journal recorded under a name. By default, the one of that name. */
  testFor?(name: string): Test | undefined;
  measured?(measurements: readonly Measurement[]): void;
  air?(frame: AirFrame, t: number): void;
}

/** Turns a journal into a result, an entry at a time. A live run and a replay both go through here, and nowhere else. */
export class Judge {
  readonly bench = new BenchState();
  readonly reception: Reception;
  readonly ledger: Ledger;
  readonly crossChecks: CrossChecks;
  /** Each round that has finished, as its `test` entry named it. */
  readonly finished: Opening[] = [];
  /** What each node has said that it is. */
  readonly identities = new Map<string, { serial?: string | undefined; firmware?: string | undefined }>();
  /** Steps watch the records through this. */
  readonly watchers = new Set<(record: NodeRecord) => void>();
  /** The round in hand. */
  round: RoundJudge | undefined;
  readonly #header: Header;
  readonly #suite: Suite;
  readonly #options: JudgeOptions;
  readonly #context: Omit<CheckContext, "settings">;
  readonly #gate: Gate;
  readonly #instruments = new Map<string, string | undefined>();
  readonly #images = new Map<string, BoardResult["image"]>();
  /** The nodes heard, and the count of heartbeats, since the point in hand began. */
  readonly #heardNodes = new Set<string>();
  readonly #trusting = new Set<string>();
  #heartbeatsBefore = 0;
  #heardAtS = 0;
  /** The time of the last entry that was not a port's bytes. */
  #actedAtS = 0;
  #opening: Extract<Entry, { type: "test" }> | undefined;
  #ending: Outcome = { outcome: "aborted", signal: "SIGKILL" };

  constructor(header: Header, suite: Suite, options: JudgeOptions) {
    this.#header = header;
    this.#suite = suite;
    this.#options = options;
    const chosen = header.selected?.map((name) => this.#testFor(name));
    this.ledger = new Ledger(
      suite.tests.filter((test) => chosen?.includes(test) ?? true),
      suite.measurements,
    );
    const clockError = (node: string): ClockError | undefined => {
      const board = header.boards.find((one) => one.node === node)?.name ?? "";
      return header.receivers.find(({ boards, clock }) => clock && boards.includes(board))?.clock;
    };
    this.crossChecks = new CrossChecks(this.bench, suite.measurements, (node) => clockError(node)?.offset ?? 0);
    const { air } = options;
    this.reception = new Reception(header, options.kinds, {
      record: (record) => this.#record(record),
      isOn: (node) => this.bench.powered(node) && header.boards.some((board) => board.node === node),
      corrupt: () => this.round?.corrupt(),
      air: air && ((frame) => air(frame, this.bench.now)),
    });
    const { boards, receivers } = header;
    const latencyS = Math.max(0, ...receivers.map((receiver) => receiver.latencyS));
    this.#context = { live: true, latencyS, layouts: this.reception.layouts, boards, bench: this.bench, clockError };
    const unheard = boards.filter(({ name }) => !receivers.some((receiver) => receiver.boards.includes(name)));
    this.#gate = new Gate(
      this.#context,
      options.kinds,
      unheard.map(({ node }) => node),
    );
  }

  accept(entry: Entry): void {
    this.bench.now = entry.t;
    switch (entry.type) {
      case "rx":
        this.reception.push(entry.port, entry.bytes);
        break;
      case "tx":
        this.reception.turn(entry.port);
        break;
      case "run":
        break;
      case "resume":
        this.reception.reset();
        this.crossChecks.master.forget();
        this.crossChecks.attenuator.forget();
        break;
      case "reopen":
        this.reception.reopen(entry.port);
        break;
      case "drain":
        this.reception.drain(entry.port, entry.on);
        break;
      case "instrument":
        this.#instruments.set(entry.name, entry.identity);
        break;
      case "image":
        this.#handled([entry.board], entry.t);
        this.bench.identities.delete(this.#header.boards.find(({ name }) => name === entry.board)?.node ?? "");
        this.#images.set(entry.board, { file: entry.file, sha256: entry.sha256 });
        break;
      case "test":
        this.#open(entry);
        break;
      case "point-end":
        this.#announce(this.round?.endPoint());
        break;
      case "test-end":
        this.#close(entry.t);
        break;
      case "skip":
        Object.assign(this.#resultOf(entry.name) ?? {}, { verdict: "skipped", reason: entry.reason });
        break;
      case "note":
        this.#handled(entry.board === undefined ? (this.#opening?.boards ?? []) : [entry.board], entry.t);
        this.#resultOf(this.#opening?.name)?.notes.push(entry.text);
        break;
      case "hold":
        this.round?.hold(entry.t);
        break;
      case "asked":
        if (entry.step === "prompt") this.#handled(entry.boards, entry.t);
        this.round?.asked(entry);
        break;
      case "end":
        this.#ending = entry;
        break;
      default:
        if (entry.type === "point") {
          this.#heardNodes.clear();
          this.#heartbeatsBefore = this.#heartbeats();
        }
        if (entry.type === "stop") this.#noteTrust();
        this.#gate.event(entry);
        this.crossChecks.event(entry);
        this.round?.event(entry);
        this.bench.apply(entry);
    }
    if (entry.type !== "rx" && entry.type !== "tx") this.#actedAtS = entry.t;
  }

  /** Whether more recording would change nothing for these boards. `enough` once the suite's least time has passed. */
  isDecided(boards: readonly BoardInfo[], enough: boolean): boolean {
    const mayStopOn: Patience["mayStopOn"] = (node, failure) => !this.crossChecks.isWorthWaiting(node, failure);
    return this.round?.isDecided(boards, { enough, mayStopOn }) === true;
  }

  findings(): Findings {
    const ending = this.#ending;
    const { ledger, round } = this;
    const interrupted = (test: TestResult): TestResult =>
      ending.outcome !== "done" && test.name === round?.test.name
        ? { ...test, verdict: ending.outcome, reason: reasonOf(ending) }
        : test;
    const noted = (test: TestResult): TestResult =>
      this.#trusting.has(test.name) && !this.crossChecks.attenuator.hasFollowed
        ? { ...test, notes: [...test.notes, UNVERIFIED] }
        : test;
    const result = conclude(
      {
        ending,
        virtual: this.#header.virtual,
        boards: this.#header.boards.map(({ name, node, serial, reference }) => {
          const own = this.identities.get(node);
          return {
            name,
            id: node,
            serial: serial ?? own?.serial,
            firmware: own?.firmware,
            image: this.#images.get(name),
            reference,
            tags: this.#header.boardTags?.[name],
          };
        }),
        tests: [...ledger.tests.values()].map(interrupted).map(noted),
        // The points that an interrupted test did finish are kept.
        measurements: ledger.measurements.concat(round && !isRepeat(this.#opening) ? round.measurements : []),
        rigDoubt: (measurements) => this.crossChecks.doubtOn(measurements),
        waive: this.#header.waive,
      },
      this.#suite,
    );
    const seen = { durationS: this.bench.now, identities: this.#instruments, heard: this.reception.heard.values() };
    const superseded = ledger.superseded.length > 0 ? ledger.superseded : undefined;
    return {
      result: { ...result, superseded, run: describeRun(this.#header, this.#suite, seen) },
      figures: ledger.figures,
    };
  }

  /** Remembers a test whose boards got through an attenuator that had not been seen to work. */
  #noteTrust(): void {
    const { round, crossChecks } = this;
    const gotThrough = this.bench.now - this.#heardAtS < SHORTEST_LAPSE_S;
    if (gotThrough && round?.boards.some(({ node }) => crossChecks.attenuator.isTakenOnTrust(node)))
      this.#trusting.add(round.test.name);
  }

  /** The journal tells of a prompt or a flashing only as it ends, so it is taken to have begun with the entry before. */
  #handled(boards: readonly string[], t: number): void {
    const nodes = this.#header.boards.filter(({ name }) => boards.includes(name)).map(({ node }) => node);
    this.#gate.acts.handled(nodes, this.#actedAtS, t);
    this.crossChecks.attenuator.forget();
  }

  #testFor(name: string): Test | undefined {
    return this.#options.testFor ? this.#options.testFor(name) : this.#suite.tests.find((test) => test.name === name);
  }

  #resultOf(name: string | undefined): TestResult | undefined {
    return name === undefined ? undefined : this.ledger.tests.get(this.#testFor(name)?.name ?? "");
  }

  #open(entry: Extract<Entry, { type: "test" }>): void {
    const test = this.#testFor(entry.name);
    const tested = this.#header.boards.filter(({ name }) => entry.boards.includes(name));
    this.#opening = entry;
    this.crossChecks.judging(Object.keys(test?.limits ?? {}));
    this.round = test && new RoundJudge(test, tested, this.#context, this.#gate, (node) => this.#explainSilence(node));
  }

  #close(t: number): void {
    const opening = this.#opening as Extract<Entry, { type: "test" }>;
    if (this.round) {
      if (opening.boards.length > 0) this.#announce(this.round.end());
      this.ledger.enter(this.round, t - opening.t, opening);
    }
    this.finished.push(opening);
    this.round = this.#opening = undefined;
  }

  #announce(measurements: readonly Measurement[] | undefined): void {
    if (measurements?.length && this.round) this.#options.measured?.(this.ledger.excused(this.round, measurements));
  }

  #record(record: NodeRecord): void {
    const { node } = record;
    this.#heardNodes.add(node);
    this.#heardAtS = this.bench.now;
    this.#gate.record(record, this.bench.now);
    this.crossChecks.record(record, this.bench.now);
    this.round?.record(record, this.bench.now);
    if (isKind(record, join)) this.bench.joined.set(node, record.soft_id);
    else if (isKind(record, identity)) {
      this.bench.identities.set(node, { ...this.bench.identities.get(node), ...record });
      const known = this.identities.get(node);
      this.identities.set(node, {
        serial: record.serial ?? known?.serial,
        firmware: record.firmware ?? known?.firmware,
      });
    }
    for (const watch of this.watchers) watch(record);
  }

  #heartbeats(): number {
    return [...this.reception.heard.values()].reduce((count, heard) => count + heard.heartbeats, 0);
  }

  /** What else a technician should know when a board sent nothing, or fell silent. */
  #explainSilence(node: string): string {
    const strangers = [...this.#heardNodes].filter(
      (heard) => !this.#header.boards.some((board) => board.node === heard),
    );
    if (strangers.length > 0 && !this.#heardNodes.has(node)) {
      return `node ${strangers.slice(0, 5).join(", ")} was heard, and is not in the rig. Is this board's id really ${node}?`;
    }
    const isVerified =
      (this.#heardNodes.size > 0 && this.bench.now - this.#heardAtS < QUIET_S) ||
      this.#heartbeats() > this.#heartbeatsBefore;
    return isVerified ? "" : "the receiver could not be verified: it sent no heartbeat, and heard no other board";
  }
}
