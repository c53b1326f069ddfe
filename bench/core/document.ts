import { type Document, isAlias, isMap, isNode, isScalar, isSeq, LineCounter, visit } from "yaml";
import type * as z from "zod";
import { MAX_ALIASES, parseYaml } from "./document-syntax.ts";
import { InputError, messageOf } from "./errors.ts";
import { excerpt, type Source } from "./text.ts";

export type { Source };

export type Path = readonly PropertyKey[];
type Issue = z.core.$ZodIssue;

/** Further complaints about one file are left for the next try. */
const MAX_PROBLEMS = 20;

/** A YAML file that knows where each of its values stands, so that every complaint points at a line. */
export class YamlFile {
  readonly #lines = new LineCounter();
  readonly #document: Document;
  #data: unknown;

  constructor(readonly source: Source) {
    this.#document = parseYaml(source.text, this.#lines, (offset, problem) => {
      throw new InputError(`${this.#place(offset)}  ${problem}`);
    });
  }

  /** Replaces each text value, outside the top-level keys in `except`, with what `replace` makes of it. */
  substitute(replace: (value: string) => unknown, except: readonly string[] = []): void {
    const problems: string[] = [];
    visit(this.#document, {
      Pair: (_, pair, parents) =>
        parents.length === 2 && isScalar(pair.key) && except.includes(String(pair.key.value)) ? visit.SKIP : undefined,
      Scalar: (role, node) => {
        if (role === "key" || typeof node.value !== "string") return undefined;
        try {
          node.value = replace(node.value);
        } catch (error) {
          if (!(error instanceof InputError)) throw error;
          problems.push(`${this.#place(node.range?.[0] ?? 0)}  ${error.message}`);
        }
        return problems.length < MAX_PROBLEMS ? undefined : visit.BREAK;
      },
    });
    if (problems.length > 0) throw new InputError(problems.join("\n"));
    this.#data = undefined;
  }

  /** Warns of text that YAML cuts short at a "#", as in `name: Antenna #2 check`. A true comment starts with a space. */
  warnings(): string[] {
    const found: string[] = [];
    visit(this.#document, {
      Scalar: (_, { type, value, comment, range }) => {
        const isCut = type === "PLAIN" && /\p{L}$/u.test(String(value)) && /^[^\s#]/.test(comment ?? "");
        if (!isCut || found.length === MAX_PROBLEMS) return;
        const [kept, lost] = [excerpt(String(value)), excerpt(comment ?? "")];
        const problem = `"#" starts a comment, so this is only "${kept}". To keep the rest, write "${kept} #${lost}", with the quotes.`;
        found.push(`${this.#place(range?.[0] ?? 0)}  ${problem}`);
      },
    });
    return found;
  }

  /** The plain value at a path, unchecked. */
  get(path: Path = []): unknown {
    try {
      this.#data ??= this.#document.toJS({ maxAliasCount: MAX_ALIASES + 1 });
    } catch (error) {
      const tooMany = `aliases of aliases make more than ${MAX_ALIASES} copies, which is the limit`;
      throw new InputError(`${this.#place(0)}  ${error instanceof ReferenceError ? tooMany : messageOf(error)}`);
    }
    return path.reduce<unknown>((value, key) => (value as Record<PropertyKey, unknown> | null)?.[key], this.#data);
  }

  /** Checks the value at a path, or a stand-in for it, against a schema. */
  read<T>(schema: z.ZodType<T>, path: Path = [], value: unknown = this.get(path)): T {
    const result = schema.safeParse(value, { reportInput: true });
    if (result.success) return result.data;
    const issues = result.error.issues.flatMap((issue) => narrow(issue, path));
    // A misspelt key also makes the right one look missing; the misspelling is the cause.
    const misspelt = issues.filter((issue) => issue.code === "unrecognized_keys");
    throw new InputError(
      (misspelt.length > 0 ? misspelt : issues)
        .slice(0, MAX_PROBLEMS)
        .map((issue) => this.#explain(issue))
        .join("\n"),
    );
  }

  /** Runs `read`, and points any InputError from it at the path. */
  at<T>(path: Path, read: () => T, part: "key" | "value" = "value"): T {
    try {
      return read();
    } catch (error) {
      throw error instanceof InputError ? this.error(path, error.message, part) : error;
    }
  }

  error(path: Path, message: string, part: "key" | "value" = "value"): InputError {
    return new InputError(`${this.where(path, part)}  ${message}`);
  }

  /** `file:line:column` of the path, or of as much of it as the file has. */
  where(path: Path, part: "key" | "value" = "value"): string {
    return this.#place(this.#offset(path, part));
  }

  line(path: Path): number {
    return this.#lines.linePos(this.#offset(path, "value")).line;
  }

  #offset(path: Path, part: "key" | "value"): number {
    let node: unknown = this.#document.contents;
    for (const [depth, key] of path.entries()) {
      const parent = isAlias(node) ? node.resolve(this.#document) : node;
      const pair = isMap(parent) ? parent.items.find((item) => String(item.key) === String(key)) : undefined;
      const wantsKey = part === "key" && depth === path.length - 1;
      const child = isSeq(parent) ? parent.items[Number(key)] : wantsKey ? pair?.key : (pair?.value ?? pair?.key);
      if (!child) break;
      node = child;
    }
    return isNode(node) ? (node.range?.[0] ?? 0) : 0;
  }

  #place(offset: number): string {
    const { line, col } = this.#lines.linePos(offset);
    return `${this.source.path}:${Math.max(line, 1)}:${col}`;
  }

  #explain(issue: Issue): string {
    if (issue.code === "unrecognized_keys") {
      return `${this.where([...issue.path, issue.keys[0] ?? ""], "key")}  ${issue.message}`;
    }
    const key = issue.path.findLast((part) => typeof part === "string");
    const where = this.where(issue.path);
    if (issue.input === undefined && key) return `${where}  "${key}" is missing`;
    const message = issue.message
      .replace(/^Invalid input: /, "")
      .replace("array", "a list")
      .replace(/record|object/, "a mapping");
    return `${where}  ${issue.code === "custom" || issue.code === "invalid_value" || !key ? issue.message : `${key}: ${message}`}`;
  }
}

/** Of the forms that a value could take, keeps the complaints about the one that its author meant. */
function narrow(issue: Issue, base: Path): Issue[] {
  const path = [...base, ...issue.path];
  if (issue.code !== "invalid_union") return [{ ...issue, path }];
  const forms = issue.errors.map((issues) => issues.flatMap((inner) => narrow(inner, path)));
  const isWrongShape = (inner: Issue): boolean =>
    inner.path.length === path.length && (inner.code === "invalid_type" || inner.code === "invalid_union");
  return forms.find((issues) => !issues.every(isWrongShape)) ?? [{ ...issue, path }];
}
