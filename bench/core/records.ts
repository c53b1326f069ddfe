/** A record is one fact that a receiver reported. Checks see only records, never bytes. */

/** A number in its default unit ("" for none), a piece of text, or an identifier that may be either. */
export type FieldSpec = (NumberSpec | { type: "text" } | { type: "id" }) & { required?: true };

interface NumberSpec {
  type: "number";
  unit: string;
  /** A value for which this is false is left out of its record, and many such values keep a board from passing. */
  possible?(value: number): boolean;
  /** A working sensor's noise keeps changing it, so a value that stays the same keeps a board from passing. */
  restless?: true;
}

export interface RecordKind<Fields extends Record<string, FieldSpec> = Record<string, FieldSpec>> {
  readonly name: string;
  readonly fields: Fields;
  /** These records come only when something happens, so their absence is not silence. */
  readonly occasional?: boolean | undefined;
  /** A profile may give these records fields of its own naming. */
  readonly open?: boolean | undefined;
  /** For a kind with no required field: the columns that make a table one of this kind, if it fits no other. */
  readonly columns?: readonly string[] | undefined;
}

/** Record kinds by name. */
export type Kinds = Readonly<Record<string, RecordKind>>;

/** What a profile or a table says about the records that it makes. */
export interface Layout {
  readonly kind: string;
  readonly fields: readonly string[];
  /** How many of these records each board makes a second. */
  readonly rateHz?: number | undefined;
  /** For each field that wraps, its period in the field's unit. */
  readonly wrap: Readonly<Record<string, number>>;
  /** For each field with a scale, its smallest step. */
  readonly step: Readonly<Record<string, number>>;
  /** The unit of each field that is a number. */
  readonly units?: Readonly<Record<string, string>>;
}

export interface AnyRecord {
  readonly layout: Layout;
  /** Every kind may name its node. A record that names none belongs to the only board that its receiver hears. */
  node?: string | undefined;
  [field: string]: number | string | Layout | undefined;
}

type ValueOf<Spec extends FieldSpec> = Spec["type"] extends "number" ? number : string;

export type RecordOf<Kind extends RecordKind> = AnyRecord & {
  [Name in keyof Kind["fields"]]: Kind["fields"][Name] extends { required: true }
    ? ValueOf<Kind["fields"][Name]>
    : ValueOf<Kind["fields"][Name]> | undefined;
};

export const field = {
  number: (unit = "") => ({ type: "number", unit }) as const,
  text: { type: "text" } as const,
  id: { type: "id" } as const,
};

export function required<Spec extends FieldSpec>(spec: Spec): Spec & { required: true } {
  return { ...spec, required: true };
}

export function restless<Spec extends NumberSpec>(spec: Spec): Spec {
  return { ...spec, restless: true };
}

export function defineKind<const Fields extends Record<string, FieldSpec>>(
  name: string,
  fields: Fields,
  { occasional, columns, open }: Pick<RecordKind, "occasional" | "columns" | "open"> = {},
): RecordKind<Fields> {
  return { name, fields: { node: field.id, ...fields }, occasional, columns, open };
}

/** The units of those of these fields that are numbers. */
export function unitsOf({ fields }: RecordKind, names: readonly string[]): Record<string, string> {
  return Object.fromEntries(
    names.flatMap((name) => (fields[name]?.type === "number" ? [[name, fields[name].unit]] : [])),
  );
}

export function isKind<Kind extends RecordKind>(record: AnyRecord, kind: Kind): record is RecordOf<Kind> {
  return record.layout.kind === kind.name;
}

/** One spelling for each numeric identifier, so that 7, 007 and 0x07 are the same node. */
export function canonicalId(id: string | number): string {
  if (typeof id === "number") return String(id);
  return id.charCodeAt(0) === 48 && /^(?:\d+|0x[\da-f]+)$/i.test(id) ? BigInt(id).toString() : id;
}

/** The shortest way round from one reading of a wrapping counter to another. */
export function wrapped(difference: number, period: number | undefined): number {
  return period === undefined ? difference : difference - period * Math.round(difference / period);
}
