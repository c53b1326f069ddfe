import { readFileSync } from "node:fs";
import { InputError, unknownName } from "../core/errors.ts";
import { excerpt, isGzip, unreadable, zlib } from "../core/text.ts";
import { factor, parseDecimal, parseQuantity } from "../core/units.ts";

interface Table {
  readonly headings: readonly { readonly name: string; readonly unit: string | undefined }[];
  readonly rows: readonly { readonly line: number; readonly cells: readonly string[] }[];
}

function readTable(path: string): Table {
  let text: string;
  try {
    const bytes = readFileSync(path);
    text = (isGzip(bytes) ? zlib().gunzipSync(bytes) : bytes).toString();
  } catch (error) {
    throw unreadable(path, error);
  }
  const lines = text
    .split(/\r\n|[\r\n]/)
    .flatMap((line, index) => (/^\s*(#|$)/.test(line) ? [] : [{ line: index + 1, text: line.trim() }]));
  const separator = /[\t;,]/.exec(lines[0]?.text ?? "")?.[0] ?? / +/;
  const rows = lines.map(({ line, text }) => ({ line, cells: text.split(separator).map((cell) => cell.trim()) }));
  const hasHeader = rows[0]?.cells.some((cell) => parseDecimal(cell) === undefined);
  const headings = ((hasHeader && rows.shift()?.cells) || []).map((cell) => {
    const [, name = cell, unit] = /^(.*?)\s*\[(.*)\]$/.exec(cell) ?? [];
    return { name, unit };
  });
  if (rows.length < 2) throw new InputError(`${path}: a recording needs at least two rows`);
  return { headings, rows };
}

/**
 * A table of numbers that is played in a loop, written as `FILE KEY=VALUE...`. `rate` stands in for a `time` column,
 * and `unit` for the unit of x, y and z. Any other key names a column by heading or number, as in `z=-T_x y=18`.
 */
export class Recording {
  readonly #path: string;
  readonly #options: ReadonlyMap<string, string>;
  readonly #table: Table;
  readonly #columns = new Map<string, readonly number[] | undefined>();
  readonly #timesS: readonly number[];
  readonly #stepS: number;

  /** `others` are the columns besides x, y and z that may be played. */
  constructor(written: string, others: readonly string[] = []) {
    const [path = "", ...options] = written.trim().split(/\s+(?=\w+=)/);
    this.#path = path;
    this.#options = new Map(options.map((option) => option.split(/=(.*)/, 2) as [string, string]));
    this.#table = readTable(path);
    const rate = this.#options.get("rate");
    const rateHz = rate === undefined ? undefined : parseQuantity(rate, "Hz");
    const timesS = rateHz === undefined ? this.#column("time") : this.#table.rows.map((_, row) => row / rateHz);
    if (!timesS) throw new InputError(`${path}: it has no time column. Give its rate after its name, as in rate=25Hz`);
    if (timesS.some((time, row) => !Number.isFinite(time) || time <= (timesS[row - 1] ?? time - 1)))
      throw new InputError(`${path}: its times must rise from row to row`);
    this.#timesS = timesS.map((time) => time - (timesS[0] as number));
    this.#stepS = (this.#timesS.at(-1) as number) / (timesS.length - 1);
    // A bad cell is refused now, and not in the middle of a run.
    const names = ["x", "y", "z", ...others, ...this.#options.keys()].filter((key) => !/^(rate|unit|time)$/.test(key));
    if (names.filter((name) => this.#column(name)).length === 0)
      throw new InputError(`${path}: it has no column to play. Name one after the file, as in z=-T_x`);
  }

  /** The nearest row's value. Interpolation would smooth the signal, and lower its deviation. */
  value(name: string, elapsedS: number): number | undefined {
    const column = this.#column(name);
    if (!column) return undefined;
    const timeS = (Math.max(0, elapsedS) + this.#stepS / 2) % (this.#stepS * column.length);
    let [low, high] = [0, column.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if ((this.#timesS[middle] as number) <= timeS) low = middle;
      else high = middle - 1;
    }
    return column[low];
  }

  #column(name: string): readonly number[] | undefined {
    if (!this.#columns.has(name)) this.#columns.set(name, this.#read(name));
    return this.#columns.get(name);
  }

  #read(name: string): number[] | undefined {
    const { headings, rows } = this.#table;
    const written = this.#options.get(name);
    const source = (written ?? name).replace(/^-/, "");
    const names = headings.map((heading) => heading.name);
    const index = /^\d+$/.test(source) ? Number(source) - 1 : names.indexOf(source);
    if (index < 0 && written === undefined) return undefined;
    if (index < 0) throw new InputError(`${this.#path}: ${unknownName("column", source, names)}`);
    const wanted = name === "time" ? "s" : /^[xyz]$/.test(name) ? "g" : undefined;
    const unit = (wanted === "g" ? this.#options.get("unit") : undefined) ?? headings[index]?.unit;
    const scale = (written?.startsWith("-") ? -1 : 1) * (wanted && unit ? factor(unit, wanted) : 1);
    return rows.map(({ line, cells }) => {
      const value = parseDecimal(cells[index] ?? "");
      if (value !== undefined) return value * scale;
      throw new InputError(`${this.#path}:${line}  ${name} "${excerpt(cells[index] ?? "")}" is not a number`);
    });
  }
}
