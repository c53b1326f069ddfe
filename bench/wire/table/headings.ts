/** Tells which field each column of a table holds: by the user's word, by a vendor's habit, or by its name. */
import { InputError, unknownName } from "../../core/errors.ts";
import type { Kinds } from "../../core/records.ts";
import { factor, headingUnit } from "../../core/units.ts";
import type { ChosenColumn } from "../log/options.ts";
import { UNIT_SPELLINGS, VENDORS, type Vendor } from "./vendors.ts";

export interface Column {
  readonly index: number;
  readonly heading: string;
  /** The field that it holds, if any kind has one. A column that holds two is listed twice. */
  readonly field: string | undefined;
  readonly unit: string | undefined;
  readonly isNegated?: boolean;
  readonly bits?: number | undefined;
  /** Whose export its heading was taken to be from. */
  readonly vendor?: string;
}

/** Two more cells, behind each row's own, hold what its prefix says. */
export const PREFIX_COLUMNS = ["prefix.time", "prefix.name"];
export const MAX_HEADING = 200;
/** Meters write these in any of several units, so a heading must say which. */
export const NEEDS_UNIT = ["current"];

export const squeezed = (name: string): string => name.toLowerCase().replace(/[\s_'-]/g, "");
export const fieldsOf = (kinds: Kinds): string[] => [
  ...new Set(Object.values(kinds).flatMap((kind) => Object.keys(kind.fields))),
];

/** Parts "time [ms]" into its name and its unit. */
function partsOf(heading: string): { name: string; unit: string | undefined } {
  const text = heading.slice(0, MAX_HEADING);
  const [, name = text, written = ""] = /^([^[(]*)[[(](.*)[\])]$/s.exec(text) ?? [];
  const unit = written.trim();
  const spelling = unit.toLowerCase();
  return {
    name: name.trim(),
    unit: Object.hasOwn(UNIT_SPELLINGS, spelling) ? UNIT_SPELLINGS[spelling] : unit || undefined,
  };
}

/** Reads the value of `--column`. */
export function parseColumn(text: string, kinds: Kinds): ChosenColumn {
  const [, left, heading] = /^([^=]+)=\s*(\S.*)$/s.exec(text.trim()) ?? [];
  if (!left || !heading) throw new InputError(`"${text}" is not FIELD=HEADING, such as 'z [m/s^2]=Acc Z'`);
  const { name, unit } = partsOf(left.trim());
  const field = fieldsOf(kinds).find((known) => squeezed(known) === squeezed(name));
  if (!field) throw new InputError(unknownName("field", name, fieldsOf(kinds)));
  if (NEEDS_UNIT.includes(field) && !unit) throw new InputError(`give the unit too, as in '${field} [uA]=${heading}'`);
  return { field, unit, heading };
}

const spellings = new WeakMap<Kinds, ReadonlyMap<string, string>>();

function namedColumns(headings: readonly string[], kinds: Kinds): Column[] {
  const fields =
    spellings.get(kinds) ??
    new Map([["nodeid", "node"], ...fieldsOf(kinds).map((name) => [squeezed(name), name] as const)]);
  spellings.set(kinds, fields);
  return headings.map((heading, index) => {
    const { name, unit } = partsOf(heading);
    const field = fields.get(squeezed(name));
    // MetaWear puts the time zone where a unit would be.
    if (field) return { index, heading, field: /^[+-]?\d\d:?\d\d$/.test(unit ?? "") ? undefined : field, unit };
    // As in time_ms, or "time / ms".
    const [, stem = "", suffix = ""] = /^(.*[^\s_/])[\s_/]+([^\s_]+)$/.exec(heading.slice(0, MAX_HEADING)) ?? [];
    const isUnit = headingUnit(suffix) !== undefined;
    return { index, heading, field: isUnit ? fields.get(squeezed(stem)) : undefined, unit: isUnit ? suffix : unit };
  });
}

function fits(field: string, unit: string | undefined, kinds: Kinds): boolean {
  const spec = Object.values(kinds).find((kind) => Object.hasOwn(kind.fields, field))?.fields[field];
  try {
    return spec?.type === "number" && (unit === undefined || factor(headingUnit(unit) ?? unit, spec.unit) > 0);
  } catch {
    return false;
  }
}

/** A column that is named after a field keeps it, unless its unit shows that it holds something else. */
function vendorColumns({ name: vendor, columns }: Vendor, named: readonly Column[], kinds: Kinds): Column[] {
  const settled = named.filter(({ field, unit }) => field !== undefined && fits(field, unit, kinds));
  const found: Column[] = [];
  for (const { name, field: pattern, unit: usual, bits } of columns) {
    const taken = [...settled, ...found].map((column) => column.field);
    for (const { index, heading } of named) {
      const parts = partsOf(heading);
      const match = name.exec(parts.name);
      const field = pattern.replace("*", match?.groups?.axis?.toLowerCase() ?? "");
      // A date is written out, whatever stands where its unit would.
      const unit = /^y{2,4}\W/i.test(parts.unit ?? "") ? undefined : (parts.unit ?? usual);
      if (match && !taken.includes(field) && fits(field, unit, kinds))
        found.push({ index, heading, field, unit, bits, vendor });
    }
  }
  return found;
}

function chosenColumn({ field, unit, heading: written }: ChosenColumn, named: readonly Column[]): Column[] {
  const all = [
    ...named,
    ...PREFIX_COLUMNS.map((heading, i) => ({ index: named.length + i, heading, unit: undefined })),
  ];
  const find = (text: string) =>
    all.find(({ heading }) => heading === text) ??
    all.find(({ heading }) => [heading, partsOf(heading).name].some((form) => squeezed(form) === squeezed(text)));
  const isNegated = written.startsWith("-") && !all.some(({ heading }) => heading === written);
  const found = find(isNegated ? written.slice(1) : written);
  const own = found?.unit && headingUnit(found.unit);
  return found ? [{ index: found.index, heading: found.heading, field, unit: unit ?? own, isNegated }] : [];
}

/** Puts `better` in place of the columns that it reads, and of those that held its fields. */
function replaced(columns: readonly Column[], better: readonly Column[]): Column[] {
  const rest = columns
    .filter(({ index }) => !better.some((column) => column.index === index))
    .map((column) => (better.some(({ field }) => field === column.field) ? { ...column, field: undefined } : column));
  return [...rest, ...better].sort((a, b) => a.index - b.index);
}

export function columnsOf(headings: readonly string[], kinds: Kinds, chosen: readonly ChosenColumn[] = []): Column[] {
  const named = namedColumns(headings, kinds).map((column) =>
    NEEDS_UNIT.includes(column.field ?? "") && !(column.unit && fits(column.field ?? "", column.unit, kinds))
      ? { ...column, field: undefined }
      : column,
  );
  const vendor = VENDORS.find(({ mark }) => headings.some((heading) => mark.test(heading.slice(0, MAX_HEADING))));
  const known = vendor ? replaced(named, vendorColumns(vendor, named, kinds)) : named;
  return chosen.length === 0
    ? known
    : replaced(
        known,
        chosen.flatMap((one) => chosenColumn(one, named)),
      );
}
