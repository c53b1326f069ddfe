import { pick } from "../core/errors.ts";
import { type AnyRecord, canonicalId, type FieldSpec, type Layout, type RecordKind, unitsOf } from "../core/records.ts";
import { parseDecimal } from "../core/units.ts";

type Convert = (raw: string | number) => string | number | undefined;

/** Makes records of one kind from raw values, given in the order of `layout.fields`. */
export interface RecordMaker {
  readonly layout: Layout;
  /** Undefined when a required value is absent, or any value is not what its field holds. */
  make(raw: readonly (string | number | undefined)[]): AnyRecord | undefined;
}

function parseNumber(raw: string | number): number | undefined {
  if (typeof raw === "number") return Number.isFinite(raw) ? raw : undefined;
  return parseDecimal(raw) ?? (/^0x[\da-f]+$/i.test(raw) ? Number(raw) : undefined);
}

/** Turns a raw value into a field's, or into undefined if it cannot be one. */
export function converter(spec: FieldSpec, scale: number, values: Record<string, string> | undefined): Convert {
  const plain: Convert = {
    id: canonicalId,
    text: String,
    number: (raw: string | number) => {
      const value = parseNumber(raw);
      return value === undefined ? undefined : value * scale;
    },
  }[spec.type];
  if (!values) return plain;
  const named = new Map(Object.entries(values).map(([raw, value]) => [canonicalId(raw), value]));
  return (raw) => plain(named.get(canonicalId(raw)) ?? raw);
}

/** One field of a maker. `scale` is in the field's default unit. */
export interface FieldPlan {
  readonly name: string;
  readonly scale?: number | undefined;
  readonly bits?: number | undefined;
  readonly values?: Record<string, string> | undefined;
}

export function recordMaker(kind: RecordKind, plans: readonly FieldPlan[], rateHz: number | undefined): RecordMaker {
  const entries = (read: (plan: FieldPlan) => number | undefined): Record<string, number> =>
    Object.fromEntries(plans.flatMap((plan) => (read(plan) === undefined ? [] : [[plan.name, read(plan) as number]])));
  const layout: Layout = {
    kind: kind.name,
    fields: plans.map((plan) => plan.name),
    rateHz,
    wrap: entries(({ bits, scale = 1 }) => (bits === undefined ? undefined : 2 ** bits * Math.abs(scale))),
    step: entries(({ scale }) => (scale === undefined ? undefined : Math.abs(scale))),
    units: unitsOf(
      kind,
      plans.map((plan) => plan.name),
    ),
  };
  const columns = plans.map(({ name, scale = 1, values }) => {
    const spec = pick("field", name, kind.fields);
    return { name, required: spec.required, convert: converter(spec, scale, values) };
  });
  return {
    layout,
    make(raw) {
      const record: AnyRecord = { layout, node: undefined };
      let index = 0;
      for (const { name, required, convert } of columns) {
        const cell = raw[index++];
        if (cell === undefined || cell === "") {
          if (required) return undefined;
          continue;
        }
        const value = convert(cell);
        if (value === undefined) return undefined;
        record[name] = value;
      }
      return record;
    },
  };
}
