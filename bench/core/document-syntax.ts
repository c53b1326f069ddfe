/** Parses YAML that a person typed or pasted, and refuses what would be read otherwise than they meant. */
import {
  CST,
  type Document,
  isCollection,
  isScalar,
  Lexer,
  type LineCounter,
  type Node,
  type Pair,
  parseDocument,
  type Scalar,
  visit,
  type YAMLError,
  type YAMLMap,
  type YAMLSeq,
} from "yaml";
import { excerpt } from "./text.ts";
import { comparisonHint } from "./units.ts";

export const MAX_ALIASES = 1000;
export const MAX_NESTING = 64;
const LARGE_TEXT = 16_384;

/** Throws a complaint about a place in the text. */
type Refuse = (offset: number, problem: string) => never;

/** Tokens that the lexer adds, which stand for no text. */
const LEXER_MARKS: readonly string[] = [CST.DOCUMENT, CST.FLOW_END, CST.SCALAR];

const TOO_DEEP = `nested more than ${MAX_NESTING} deep, which is the limit`;
const CURLY_QUOTES = `YAML does not take curly quotes for quotes. Use straight ones: " or '`;
const TAB = "a tab indents this line, and YAML needs spaces";

const EXPLANATIONS: Partial<Record<YAMLError["code"], string>> = {
  TAB_AS_INDENT: TAB,
  MULTIPLE_DOCS: 'a second document starts here, and a file holds only one. Remove the "---", or split the file.',
  RESOURCE_EXHAUSTION: TOO_DEEP,
  BAD_DQ_ESCAPE: "in double quotes a backslash starts an escape. Put a path or a regular expression in single quotes.",
  BLOCK_AS_IMPLICIT_KEY: 'a key cannot stand here. Check the indentation, and quote any value that holds ": ".',
  TAG_RESOLVE_FAILED: 'a value that starts with "!" needs quotes',
};

/** The parser reports where it lost its way, which is often just after the cause. */
function explain(error: YAMLError, text: string, refuse: Refuse): never {
  const [offset] = error.pos;
  const start = offset === 0 ? 0 : text.lastIndexOf("\n", offset - 1) + 1;
  const [line = "", next = ""] = text.slice(start).split("\n", 2);
  const causes: [RegExp, string][] = [
    [/(?<=^ *)\t/, TAB],
    [/^```/, "this line is Markdown, not YAML. Remove it, and its twin at the end."],
    [/(?<=^ *|: |- |[[{,] ?)[“”„‘’]/, CURLY_QUOTES],
    [/(?<=^ *)[–—−] /, 'a list item starts with a plain hyphen: "-"'],
    [/(?<=[[{][^"']*)\$\{/, "inside [ ] or { }, a value with ${…} needs quotes"],
    [/(?<=: +|- +)\{\w+\}(?= *[^\s,\]}#:])/, 'text that starts with "{" needs quotes around all of it'],
  ];
  const comparison = /(?<=: +)>=? *[+\-−]?\d[^#}]*/.exec(line.slice(0, 1000));
  if (comparison) refuse(start + comparison.index, comparisonHint(comparison[0]) as string);
  for (const [pattern, problem] of causes) {
    const column = line.slice(0, 1000).search(pattern);
    if (column >= 0) refuse(start + column, problem);
  }
  if (error.code !== "MULTIPLE_DOCS" && /^ *\t/.test(next)) refuse(start + line.length + 1, TAB);
  return refuse(offset, EXPLANATIONS[error.code] ?? error.message);
}

const startOf = (node: unknown): number => (node as Node | undefined)?.range?.[0] ?? 0;
const typed = (node: unknown): string => (isScalar(node) && node.type === "PLAIN" ? (node.source ?? "") : "");

/** Whether two neighbours in brackets were typed as one number with a comma in it. */
function partedAtComma(left: unknown, right: unknown): boolean {
  const touch = isScalar(left) && startOf(right) === (left.range?.[1] ?? 0) + 1;
  return touch && /^[^\p{L}]*\d$/u.test(typed(left)) && /^\d/.test(typed(right));
}

/** To YAML, `{ max: 2,2 % }` is a limit of 2 and a key "2 %". */
function joinDecimalCommas(map: YAMLMap): void {
  let last: Pair | undefined;
  map.items = map.items.filter((pair) => {
    if (pair.value !== null || !partedAtComma(last?.value, pair.key)) {
      last = pair;
      return true;
    }
    const value = last?.value as Scalar;
    value.source = `${typed(value)},${typed(pair.key)}`;
    value.value = value.source;
    value.range = [startOf(value), (pair.key as Scalar).range?.[1] ?? 0, (pair.key as Scalar).range?.[2] ?? 0];
    return false;
  });
}

/** `[1,2,3]` is three numbers, but `[0,5, 1,5]` and `[2,5 dB]` were hardly meant as four and two. */
function checkDecimalCommas({ items }: YAMLSeq, refuse: Refuse): void {
  const parted = items.map((item, index) => partedAtComma(item, items[index + 1]));
  const index = parted.indexOf(true);
  if (index < 0 || parted.some((here, i) => here && parted[i + 1])) return;
  const [left, right] = [typed(items[index]), typed(items[index + 1])];
  if (items.length === 2 && /^\d+$/.test(right)) return;
  if (/^0x/i.test(right)) return;
  refuse(
    startOf(items[index]),
    `in a list, "${left},${right}" is ambiguous. Write "${left}.${right}" or "${left}, ${right}".`,
  );
}

function checkKeys(map: YAMLMap, lines: LineCounter, refuse: Refuse): void {
  const seen = new Map<string, number>();
  for (const { key } of map.items) {
    if (isCollection(key)) refuse(startOf(key), "a key must be a word. Quote a value that starts with a bracket.");
    if (!isScalar(key) || typeof key.value === "symbol") continue;
    const name = key.source ?? String(key.value);
    const first = seen.get(name);
    if (first !== undefined) {
      refuse(startOf(key), `"${excerpt(name)}" is given twice. The first is on line ${lines.linePos(first).line}.`);
    }
    seen.set(name, startOf(key));
  }
}

function checkTree(document: Document, lines: LineCounter, refuse: Refuse): void {
  const anchors = new Map<string, unknown>();
  let aliases = 0;
  const enter = (node: Scalar | YAMLMap | YAMLSeq, parents: readonly unknown[]): void => {
    if (node.anchor) anchors.set(node.anchor, node);
    if (parents.length > MAX_NESTING && parents.filter(isCollection).length > MAX_NESTING)
      refuse(startOf(node), TOO_DEEP);
  };
  visit(document, {
    Map(_, map, parents) {
      enter(map, parents);
      if (map.flow) joinDecimalCommas(map);
      checkKeys(map, lines, refuse);
    },
    Seq(_, list, parents) {
      enter(list, parents);
      if (list.flow) checkDecimalCommas(list, refuse);
    },
    Scalar(_, node, parents) {
      enter(node, parents);
      if (/^[“”„‘’](?:.*[“”‘’"']|[^“”‘’]*)$/s.test(typed(node))) refuse(startOf(node), CURLY_QUOTES);
      // YAML would read the serial number 0012 as 12, and the version 1.10 as 1.1.
      if (typeof node.value === "number" && node.source && String(node.value) !== node.source) node.value = node.source;
    },
    Alias(_, alias, parents) {
      const [at, target] = [startOf(alias), anchors.get(alias.source)];
      if (++aliases > MAX_ALIASES) refuse(at, `more than ${MAX_ALIASES} aliases, which is the limit`);
      if (!target)
        refuse(
          at,
          `no anchor "&${excerpt(alias.source)}" comes before this alias. Quote a value that starts with "*".`,
        );
      if (parents.includes(target as Node)) refuse(at, "this alias stands inside its own anchor");
    },
  });
}

/** Text from a web page or a PDF is indented with spaces that YAML takes for letters. */
function withPlainSpaces(text: string): string {
  return text.replace(/^[ \u00a0-]*(?:[\w.-]+:[ \u00a0]+)?/gm, (start) => start.replaceAll("\u00a0", " "));
}

/** Where brackets nest too deep. The parser takes seconds over a large file of them, and the lexer stops at once. */
function deepBracket(text: string): number | undefined {
  let [depth, offset] = [0, 0];
  for (const token of new Lexer().lex(text)) {
    if ((token === "[" || token === "{") && ++depth > MAX_NESTING) return offset;
    if (token === "]" || token === "}") depth--;
    if (!LEXER_MARKS.includes(token)) offset += token.length;
  }
  return undefined;
}

export function parseYaml(source: string, lines: LineCounter, refuse: Refuse): Document {
  const text = withPlainSpaces(source);
  const deep = text.length > LARGE_TEXT ? deepBracket(text) : undefined;
  if (deep !== undefined) {
    lines.addNewLine(0);
    for (const { index } of text.slice(0, deep).matchAll(/\n/g)) lines.addNewLine(index + 1);
    refuse(deep, TOO_DEEP);
  }
  // The parser's own search for duplicate keys takes quadratic time, and names neither of them.
  const document = parseDocument(text, { lineCounter: lines, prettyErrors: false, merge: true, uniqueKeys: false });
  const error = document.errors[0] ?? document.warnings.find((warning) => warning.code === "TAG_RESOLVE_FAILED");
  if (error) explain(error, text, refuse);
  const { contents } = document;
  if (contents === null || (isScalar(contents) && contents.source === "")) refuse(0, "the file is empty");
  checkTree(document, lines, refuse);
  return document;
}
