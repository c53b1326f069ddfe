/** The verdicts of a report, and what they can be traced to. */
import { tagsText } from "../../config/tags.ts";
import { groupBy, unique } from "../../core/collections.ts";
import type { BoardResult, Measurement, Result, RunInfo } from "../../run/result.ts";
import { durationText, gapsAmong, numberText, reasonsIn, titleOf } from "../words.ts";
import {
  badge,
  type Content,
  countText,
  facts,
  type Html,
  html,
  table,
  timeText,
  toneOf,
  verdictWord,
} from "./markup.ts";
import { isShortfall, worstFirst } from "./measurements.ts";

const MAX_CAUSES = 3;
const MAX_BOARDS = 500;
const MAX_NAMED = 6;

export const virtualMark: Html = html`<div class="virtual">VIRTUAL: the boards are simulated, and no hardware is tested</div><div class="watermark">VIRTUAL</div>`;

/** Such as "18 pass, 2 fail, of 20 boards". */
export function tallyText({ boards }: Result): string {
  const tested = boards.filter(({ reference, verdict }) => !reference && verdict !== "info");
  const [first] = tested;
  if (tested.length <= 1)
    return first?.serial === undefined ? (first?.name ?? "") : `${first.name}, SN ${first.serial}`;
  const counts = [...groupBy(tested, ({ verdict }) => (verdict === "error" ? "untested" : verdict))].map(
    ([verdict, own]) => `${own.length} ${verdict}`,
  );
  return `${countText(tested.length, "board")}: ${counts.join(", ")}`;
}

export function verdictBanner(result: Result): Html {
  const { verdict, virtual, reason, boards } = result;
  const marginal = verdict === "pass" && boards.some((board) => board.marginal && !board.reference);
  const failed = boards.filter((board) => board.verdict === "fail");
  const named = failed
    .slice(0, MAX_NAMED)
    .map(({ name, serial }) => (serial === undefined ? name : `${name} (SN ${serial})`));
  return html`<div class="verdict ${toneOf({ verdict, marginal })}" role="status"><strong>${verdictWord({ verdict, marginal })}${virtual && " (virtual)"}</strong>${tallyText(result)}${boards.length > 1 && named.length > 0 && html`. <b>Failed: ${named.join(", ")}${failed.length > MAX_NAMED && " and more"}</b>`}${reason && html`<p>${reason}</p>`}</div>`;
}

export function warnings({ unsafe, run, tests, requirements }: Result): Html {
  const waivers = gapsAmong(requirements)
    .filter(({ verdict }) => verdict === "waived")
    .map(({ ids, reason }) => `${ids.join(", ")} (${reason})`);
  const skipped = tests.filter(({ verdict }) => verdict === "skipped").length;
  const texts = [
    ...(run?.instruments ?? []).map(
      ({ name, overdue, calibrated_until: until }) =>
        overdue && `The calibration of ${name} is overdue: it ran out on ${until}.`,
    ),
    run?.partial && "Only part of the suite was run, so a pass does not qualify a board.",
    [
      skipped > 0 && `${countText(skipped, "test")} of the suite ${skipped > 1 ? "were" : "was"} skipped.`,
      waivers.length > 0 && `The lab has waived ${waivers.join("; ")}.`,
    ]
      .filter(Boolean)
      .join(" "),
  ];
  return html`${unsafe && html`<p class="warning danger" role="alert">${unsafe}</p>`}${texts.map((text) => text && html`<p class="warning">${text}</p>`)}`;
}

const isRemarkable = (one: Measurement): boolean => isShortfall(one) || one.marginal === true;

/** Why a board did not pass cleanly, from its own measurements, and what to suspect. */
export function whyHtml(measurements: readonly Measurement[] = []): Content {
  const reasons = reasonsIn(worstFirst(measurements.filter(isRemarkable)));
  const more = reasons.length - MAX_CAUSES;
  return [
    reasons
      .slice(0, MAX_CAUSES)
      .map(({ text, causes }) => html`<div>${text}${causes && html`<small>${causes}</small>`}</div>`),
    more > 0 && html`<small>and ${numberText(more)} more</small>`,
  ];
}

export function boardTable({ boards, measurements, run }: Result): Html {
  const causes = groupBy(measurements.filter(isRemarkable), ({ board }) => board);
  const row = (board: BoardResult): Content[] => {
    const { name, serial, firmware, tags, reference } = board;
    return [
      badge(board),
      html`<b>${name}</b>${reference && html`<small>known-good board</small>`}${tags && html`<small>${tagsText(tags)}</small>`}`,
      ...(run ? [serial ?? "–", firmware ?? "–"] : []),
      whyHtml(causes.get(name)),
    ];
  };
  const worst = worstFirst(boards);
  const headings = ["Verdict", "Board", ...(run ? ["Serial number", "Firmware"] : []), causes.size > 0 ? "Why" : ""];
  const more = boards.length - MAX_BOARDS;
  return html`${table(headings, worst.slice(0, MAX_BOARDS).map(row), "boards")}${more > 0 && html`<p class="faint">${more} more boards are in result.json.</p>`}`;
}

function runFacts(run: RunInfo, { virtual, boards }: Result): Html {
  const { suite, rig, shard } = run;
  const parameters = Object.entries(suite.parameters).map(([name, value]) => `${name} = ${value}`);
  const instruments = run.instruments.map(({ name, driver, identity, calibrated_until: until, overdue }) => [
    name,
    driver,
    identity ?? "does not say",
    html`${until ?? "not recorded"} ${overdue && html`<span class="badge fail">OVERDUE</span>`}`,
  ]);
  const receivers = run.receivers.map(({ name, records, unmatched, corrupt, samples }) => [
    name,
    numberText(records),
    numberText(corrupt),
    [numberText(unmatched), samples.map((sample) => html`<small><code>${sample}</code></small>`)],
  ]);
  const nodes = boards.map(({ name, id, image }) => [
    name,
    id,
    image ? html`${image.file}<small><code>sha256 ${image.sha256}</code></small>` : "–",
  ]);
  return html`${facts({
    Lot: run.lot ?? "–",
    Operator: run.operator ?? "–",
    Started: timeText(run.started_at),
    Duration: `${durationText(run.duration_s)}${virtual && run.seed !== undefined ? ", simulated" : ""}`,
    Suite: html`${suite.name}<small><code>${suite.hash}</code></small>`,
    Rig: html`${rig.name}<small><code>${rig.hash}</code></small>`,
    Run: html`bsnbench ${run.version} on ${run.host}<small><code>${run.id}</code></small>`,
    Tags: tagsText(run.tags ?? {}) || undefined,
    "Empty sockets": run.empty?.join(", "),
    Seed: run.seed,
    "Injected faults": run.faults?.join(", ") || undefined,
    Only: run.only?.join(", "),
    Shard: shard && `${shard.index} of ${shard.count}`,
  })}${parameters.length > 0 && html`<p><b>Parameters.</b> ${parameters.join("; ")}</p>`}${
    instruments.length > 0 && table(["Instrument", "Driver", "Identity", "Calibrated until"], instruments)
  }${table(["Receiver", "Records", "Corrupt frames", "Frames that matched nothing"], receivers)}${table(["Board", "Node", "Flashed image"], nodes)}`;
}

function logFacts(log: NonNullable<Result["log"]>): Html {
  const first = log.first_unreadable_line === undefined ? "" : `, first at line ${log.first_unreadable_line}`;
  return html`${facts({
    File: log.path,
    Records: numberText(log.records),
    Unmatched: numberText(log.unmatched),
    Unreadable: `${numberText(log.unreadable)}${first}`,
  })}${log.notes.map((note) => html`<p class="faint">${note}</p>`)}`;
}

export function decisionRule(measurements: readonly Measurement[]): Html | false {
  const judged = measurements.filter(({ limit }) => limit);
  const levels = unique(judged.map(({ confidence }) => confidence)).filter((level) => typeof level === "number");
  const bare = unique(judged.filter(({ confidence }) => confidence === "none").map(titleOf));
  const sentences = [
    "A measurement passes when its whole interval lies inside the limit, and fails when it lies wholly outside.",
    "Otherwise it is inconclusive. Counts are exact, and a missing value never passes.",
    levels.length > 0 && `Each end of an interval is a one-sided bound at ${levels.join(" % or ")} % confidence.`,
    judged.some(({ sequential }) => sequential) && "Where a recording could stop early, the interval allows for that.",
    bare.length > 0 && `Judged on the value alone, with no allowance for uncertainty: ${bare.join(", ")}.`,
  ];
  return judged.length > 0 && html`<p><b>Decision rule.</b> ${sentences.filter(Boolean).join(" ")}</p>`;
}

export function provenance(result: Result): Html {
  return html`${result.run && runFacts(result.run, result)}${result.log && logFacts(result.log)}${decisionRule(result.measurements)}`;
}
