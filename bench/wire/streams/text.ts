/** What the framings of text share: free text, CSV and JSON. */

import type { Path } from "../../core/document.ts";
import { parseByteList, parseHex, type Raw } from "../binary.ts";
import type { Scope } from "../rules/place.ts";
import { compileRule, type Outcome } from "../rules/rule.ts";
import type { RuleSpec } from "../schema.ts";
import { type Line, labelOf } from "../text/line.ts";
import type { ClockReader } from "../text/time.ts";
import { type LineRule, type LineSink, lineDecoder } from "./lines.ts";
import type { CompileStream, Stream } from "./stream.ts";

export type Context = Parameters<CompileStream>;

/** A line, with the values that its framing found in it. */
interface Cells<Values> {
  readonly values: Values;
  readonly line: Line;
  readonly clock: ClockReader;
}

export type Cell<Values> = (name: string) => (values: Values) => Raw | undefined;

/** What `from` may name in any line. */
const PREFIX_CELLS: Readonly<Record<string, (line: Line) => Raw | undefined>> = {
  "prefix.time": (line) => line.stampS,
  // A record with no node would be put down to whichever board the receiver serves.
  "prefix.name": (line) => labelOf(line) || Number.NaN,
};
const NO_BYTES = Buffer.alloc(0);

export function lineStream([, profile]: Context, rules: readonly LineRule[]): Stream {
  return {
    order: "little",
    layouts: rules.map((rule) => rule.layout),
    decoder: (sink) => lineDecoder(rules, profile.dropped ?? [], sink),
  };
}

/** Compiles a rule whose line may spell out a frame's bytes, in the cell named "bytes". */
export function textRule<Values>([file, profile, kinds]: Context, path: Path, spec: RuleSpec, own: Cell<Values>) {
  const scope: Scope<Cells<Values>> = {
    file,
    order: profile.order ?? "little",
    noBytes: spec.bytes ? undefined : 'a line of text has no byte offsets, unless "bytes" says how it spells a frame',
    clock: (cells) => cells.clock,
    cell(name) {
      if (Object.hasOwn(PREFIX_CELLS, name)) return (cells) => PREFIX_CELLS[name]?.(cells.line);
      const read = own(name);
      return (cells) => read(cells.values);
    },
  };
  const rule = compileRule(scope, path, spec, kinds);
  const spelled = spec.bytes && file.at([...path, "bytes"], () => own("bytes"));
  const parse = spec.bytes === "hex" ? parseHex : parseByteList;
  const apply = (cells: Cells<Values>, sink: LineSink): Outcome => {
    const written = spelled?.(cells.values);
    if (spelled && written === undefined) return "other";
    const bytes = spelled ? parse(String(written)) : NO_BYTES;
    const outcome = bytes ? rule.apply(bytes, cells, sink) : "misfit";
    if (outcome === "misfit" && rule.isSelective)
      sink.misfit(bytes ? rule.problem() : `its bytes are not ${spec.bytes}`);
    return outcome;
  };
  return { layout: rule.layout, apply };
}
