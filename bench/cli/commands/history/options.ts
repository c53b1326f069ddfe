import type { Command } from "commander";
import { forOption } from "../../../config/options.ts";
import { parseTags } from "../../../config/tags.ts";
import { InputError, pick } from "../../../core/errors.ts";
import { type Filter, VERDICTS } from "../../../store/find.ts";

export interface Options {
  db?: string;
  virtual?: boolean;
  json?: boolean;
  csv?: boolean;
  verbose?: boolean;
  serial?: string;
  lot?: string;
  suite?: string;
  verdict?: string;
  since?: string;
  until?: string;
  limit?: string;
  tag?: string[];
  by?: string;
  rig?: string;
  over?: string;
  measurement?: string;
}

/** `history` takes its own options wherever they stand, so a subcommand collects them, and refuses those it lacks. */
export function optionsOf(command: Command): Options {
  const options = command.optsWithGlobals<Options>();
  const stray = Object.keys(options).find((name) => !command.options.some((own) => own.attributeName() === name));
  if (stray) throw new InputError(`"history ${command.name()}" takes no --${stray}`);
  if (options.json && options.csv) throw new InputError("choose one of --json and --csv");
  return options;
}

/** A day is a local one, as on the technician's calendar. `days` moves a bare day on, to reach its end. */
function dateOption(option: string, written: string | undefined, days: number): Date | undefined {
  if (written === undefined) return undefined;
  const [, day, time] =
    /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?(?:Z|[+-]\d\d:\d\d)?))?$/.exec(written) ?? [];
  const date = new Date(`${day}T${time ?? "00:00"}`);
  // Date would take 30 February for a day in March.
  if (Number.isNaN(date.getTime()) || new Date(`${day}`).toISOString().slice(0, 10) !== day) {
    throw new InputError(`${option}: "${written}" is not a date such as 2026-12-01 or 2026-12-01T14:30`);
  }
  if (time === undefined) date.setDate(date.getDate() + days);
  return date;
}

export function filterOf({ virtual, serial, lot, suite, verdict, since, until, tag }: Options): Filter {
  const { tags, boardTags } = forOption("--tag", () => parseTags(tag));
  if (boardTags) throw new InputError("--tag: a search names no board. Write NAME=VALUE.");
  return {
    tags,
    virtual,
    serial,
    lot,
    suite,
    verdict: verdict === undefined ? undefined : pick("verdict", verdict, VERDICTS),
    since: dateOption("--since", since, 0),
    before: dateOption("--until", until, 1),
  };
}
