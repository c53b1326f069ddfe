/** Compiles one entry of a profile's `records` into closures, so that a frame costs no look-ups in the profile. */
import type { Path } from "../../core/document.ts";
import { pick } from "../../core/errors.ts";
import { arrival, packet } from "../../core/kinds.ts";
import { type AnyRecord, type Kinds, type Layout, type RecordKind, unitsOf } from "../../core/records.ts";
import type { Raw } from "../binary.ts";
import { withNumbers } from "../numbering.ts";
import type { GroupSpec, RuleSpec } from "../schema.ts";
import { amount, compileField, type Field, withOwnFields } from "./field.ts";
import { compileFilter, compilePlace, forbid, type Read, type Scope } from "./place.ts";

/**
 * A misfit is a frame that a rule selects and cannot read: too short, or with a value that is none. "broken" is for a
 * line that starts a record of several lines while the last one is unfinished.
 */
export type Outcome = "other" | "misfit" | "broken" | "read";

export interface Rule<Cells> {
  readonly layout: Layout;
  /** Whether it picks its frames, so that a misfit was surely meant for it. */
  readonly isSelective: boolean;
  /** Gives `sink` all the records of the frame, or none. */
  apply(bytes: Buffer, cells: Cells, sink: { record(record: AnyRecord): void }): Outcome;
  /** Why the last frame was a misfit. */
  problem(): string;
}

const MISFIT = -1;

/** Reads what stands at `base`. Returns where its last group ends, or MISFIT. */
type Walk<Cells> = Read<Cells, number>;

/** The record being put together. Each level of a rule fills in its own fields, and the innermost emits it. */
interface Draft<Cells> {
  readonly scope: Scope<Cells>;
  readonly kind: RecordKind;
  readonly fields: Field<Cells>[];
  readonly values: (Raw | undefined)[];
  /** For each `step`: its field, and how far it has moved that field for the entry at hand. */
  readonly steps: { readonly index: number; readonly size: number; moved: number }[];
  /** Above zero inside an entry that is skipped, which is walked only to find its end. */
  muted: number;
  problem: string | undefined;
  emit(): boolean;
}

function compileFields<Cells>(draft: Draft<Cells>, path: Path, spec: RuleSpec | GroupSpec): Field<Cells>[] {
  return Object.entries(spec.fields).map(([name, entry]) => {
    const here = [...path, "fields", name];
    if (draft.fields.some((field) => field.name === name)) {
      throw draft.scope.file.error(here, `${name} is already set outside this group`, "key");
    }
    const field = compileField(draft.scope, here, draft.kind, name, entry);
    draft.fields.push(field);
    return field;
  });
}

function compileLevel<Cells>(draft: Draft<Cells>, path: Path, spec: RuleSpec | GroupSpec): Walk<Cells> {
  const first = draft.fields.length;
  const fields = compileFields(draft, path, spec);
  const size = "size" in spec ? spec.size : undefined;
  const outside = fields.find((field) => size !== undefined && field.extent > size);
  if (outside) {
    const problem = `${outside.name} runs past its entry of ${size} bytes. Here "at" counts from the start of the entry.`;
    throw draft.scope.file.error([...path, "fields", outside.name], problem);
  }
  const inner = spec.repeat && compileGroup(draft, [...path, "repeat"], spec.repeat, size);
  const reads = fields.map((field) => field.read);
  const { values } = draft;
  return (bytes, base, cells) => {
    for (let i = 0; i < reads.length && draft.muted === 0; i++) {
      const value = (reads[i] as Field<Cells>["read"])(bytes, base, cells);
      if (Number.isNaN(value)) {
        draft.problem = fields[i]?.problem(bytes, base, cells);
        return MISFIT;
      }
      values[first + i] = value;
    }
    if (inner) return inner(bytes, base, cells);
    return draft.muted > 0 || draft.emit() ? base : MISFIT;
  };
}

function compileSteps<Cells>(draft: Draft<Cells>, path: Path, spec: GroupSpec): Draft<Cells>["steps"] {
  const { scope } = draft;
  const indexes = Object.fromEntries(draft.fields.map((field, index) => [field.name, index]));
  const steps = Object.entries(spec.step).map(([name, written]) => {
    const here = [...path, "step", name];
    const index = scope.file.at(here, () => pick("field", name, indexes), "key");
    const field = draft.fields[index] as Field<Cells>;
    if (field.spec.type === "text") throw scope.file.error(here, `${name} is text, so it cannot step`, "key");
    return { index, size: amount(scope, here, field.spec, written), moved: 0 };
  });
  draft.steps.push(...steps);
  return steps;
}

/** `room` is the size of the entry that holds this group, if it is inside one that has a size. */
function compileGroup<Cells>(draft: Draft<Cells>, path: Path, spec: GroupSpec, room: number | undefined): Walk<Cells> {
  const { scope } = draft;
  const { at, size, count, until = 0 } = spec;
  if (scope.noBytes) throw scope.file.error(path, scope.noBytes, "key");
  if (size === undefined && spec.repeat?.count === undefined) {
    throw scope.file.error(path, '"size" is missing: the number of bytes in each entry', "key");
  }
  const fromLast = spec.step_from === "last";
  if (fromLast && (size ?? count) === undefined)
    forbid(scope.file, path, spec, ["step_from"], "needs a size or a count");
  const readCount = typeof count === "object" ? compilePlace(scope, [...path, "count"], count).read : () => count;
  const isUsed = compileFilter(scope, path, spec);
  const entry = compileLevel(draft, path, spec);
  const steps = compileSteps(draft, path, spec);
  return (bytes, base, cells) => {
    const limit = (room === undefined ? bytes.length : Math.min(bytes.length, base + room)) + until;
    let start = base + at;
    const toEnd = size === undefined ? undefined : (limit - start) / size;
    const total = count === undefined ? toEnd : Number(readCount(bytes, base, cells));
    if (start > limit || (total !== undefined && !(Number.isInteger(total) && total >= 0))) return MISFIT;
    const origin = fromLast ? (total as number) - 1 : 0;
    for (let index = 0; total === undefined ? start < limit : index < total; index++) {
      for (const step of steps) step.moved = (index - origin) * step.size;
      const mute = isUsed(bytes, start, cells) ? 0 : 1;
      draft.muted += mute;
      const innerEnd = mute === 1 && size !== undefined ? start : entry(bytes, start, cells);
      draft.muted -= mute;
      const end = size === undefined ? innerEnd : start + size;
      if (innerEnd === MISFIT || end > limit || end <= start) return MISFIT;
      start = end;
    }
    return start;
  };
}

/** Moves a value on, round the range of its counter if it has one. */
function stepped<Cells>({ spec, wrap, scale = 1 }: Field<Cells>, value: Raw, by: number): Raw {
  const moved = Number(value) + by;
  if (spec.type === "id") return Number.isSafeInteger(moved) ? String(moved) : Number.NaN;
  if (!wrap) return moved;
  // The margin keeps rounding dust from sending a value at the very start of the range to its end.
  return moved - wrap.period * Math.floor((moved - wrap.least + Math.abs(scale) * 1e-6) / wrap.period);
}

function layoutOf<Cells>({ kind, fields }: Draft<Cells>, rateHz: number | undefined): Layout {
  return {
    kind: kind.name,
    fields: fields.map((field) => field.name),
    rateHz,
    wrap: Object.fromEntries(fields.flatMap(({ name, wrap }) => (wrap ? [[name, wrap.period]] : []))),
    step: Object.fromEntries(fields.flatMap(({ name, scale }) => (scale ? [[name, Math.abs(scale)]] : []))),
    units: unitsOf(
      kind,
      fields.map((field) => field.name),
    ),
  };
}

export function compileRule<Cells>(scope: Scope<Cells>, path: Path, spec: RuleSpec, kinds: Kinds): Rule<Cells> {
  const named = scope.file.at([...path, "kind"], () => pick("record kind", spec.kind, kinds));
  const kind = withOwnFields(scope.file, path, named, spec);
  const made: AnyRecord[] = [];
  let madeCount = 0;
  const draft: Draft<Cells> = { scope, kind, fields: [], values: [], steps: [], muted: 0, problem: undefined, emit };
  const { fields, values, steps } = draft;
  const isSelected = compileFilter(scope, path, spec);
  const walk = compileLevel(draft, path, spec);
  const written = withNumbers(layoutOf(draft, spec.rate));
  // Packets that nothing numbers are a kind of their own, so that no check can take them for a stream with no loss.
  const isUncounted = kind.name === packet.name && written.fields.every((name) => name in arrival.fields);
  const layout = isUncounted ? { ...written, kind: arrival.name } : written;
  const absent = Object.keys(kind.fields).find((name) => kind.fields[name]?.required && !layout.fields.includes(name));
  if (absent && !isUncounted) throw scope.file.error(path, `a ${kind.name} record needs the field "${absent}"`);

  function emit(): boolean {
    const record: AnyRecord = { layout, node: undefined };
    for (let i = 0; i < fields.length; i++) {
      const field = fields[i] as Field<Cells>;
      if (values[i] !== undefined) record[field.name] = values[i];
      else if (field.spec.required) {
        draft.problem = `${field.name} has no value`;
        return false;
      }
    }
    for (const { index, moved } of steps) {
      const field = fields[index] as Field<Cells>;
      if (moved === 0 || values[index] === undefined) continue;
      const value = stepped(field, record[field.name] as Raw, moved);
      if (Number.isNaN(value)) return false;
      record[field.name] = value;
    }
    made[madeCount++] = record;
    return true;
  }

  return {
    layout,
    isSelective: spec.when !== undefined || spec.match !== undefined,
    problem: () => draft.problem ?? "its entries do not fit its length",
    apply(bytes, cells, sink) {
      if (!isSelected(bytes, 0, cells)) return "other";
      madeCount = 0;
      draft.problem = undefined;
      if (walk(bytes, 0, cells) === MISFIT) return "misfit";
      for (let i = 0; i < madeCount; i++) sink.record(made[i] as AnyRecord);
      return "read";
    },
  };
}

/** Offers a frame to every rule. It is a misfit only if no rule read it, and a selective one tried. */
export function applyAll<Cells>(
  rules: readonly Rule<Cells>[],
  bytes: Buffer,
  cells: Cells,
  sink: { record(record: AnyRecord): void },
): Outcome {
  let best: Outcome = "other";
  for (const rule of rules) {
    const outcome = rule.apply(bytes, cells, sink);
    if (outcome === "read" || (outcome === "misfit" && best === "other" && rule.isSelective)) best = outcome;
  }
  return best;
}
