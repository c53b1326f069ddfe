/** Whatever a terminal or a logger adds to a log, the records stay those that were written. */
import fc from "fast-check";
import { expect, test } from "vitest";
import { InputError } from "../../core/errors.ts";
import { readBack } from "../../testing/saved.ts";
import { decode, profileOf } from "../testing.ts";

const RUNS = Number(process.env.BSNBENCH_PROPERTY_RUNS ?? 300);

const rule = (framing, keys) => profileOf(`framing: ${framing}\nrecords: [{ kind: packet, ${keys} }]`);
const PATTERN = String.raw`RX node=(?<node>\d+) seq=(?<seq>\d+) rssi=(?<rssi>-?\d+)`;
const words = ({ node, seq, rssi }) => `RX node=${node} seq=${seq} rssi=${rssi}`;
const cells = (between) => (packet) => Object.values(packet).join(between);

const FORMS = {
  commas: { header: "node,seq,rssi", line: cells(",") },
  semicolons: { header: "node;seq;rssi", line: cells(";") },
  tabs: { header: "node\tseq\trssi", line: cells("\t") },
  spaces: { header: "node seq rssi", line: cells(" ") },
  jsonLines: { line: JSON.stringify },
  anchored: { profile: rule("lines", `match: '^${PATTERN}$'`), line: words },
  loose: { profile: rule("lines", `match: '${PATTERN}'`), line: words },
  csv: {
    profile: rule("csv", "when: { from: 1, equals: RX }, fields: { node: 2, seq: 3, rssi: 4 }"),
    line: (packet) => `RX,${cells(",")(packet)}`,
  },
  bareCsv: { profile: rule("csv", "fields: { node: 1, seq: 2, rssi: 3 }"), line: cells(",") },
  json: { profile: rule("json", "fields: { node: node, seq: seq, rssi: rssi }"), line: JSON.stringify },
};

/** The time of day of line `i`. It passes midnight. */
const clock = (i) => new Date(86_399_000 + 125 * i).toISOString().slice(11, 23);

/** A terminal's stamp comes first. The last few are from no known program. */
const STAMPS = {
  none: () => "",
  teraTerm: (i) => `[2026-03-04 ${clock(i)}] `,
  oldTeraTerm: (i) => `[Wed Mar 04 ${clock(i)} 2026] `,
  arduino: (i) => `${clock(i)} -> `,
  pyterm: (i) => `2026-03-04 ${clock(i).replace(".", ",")} # `,
  cooja: (i) => `${clock(i).slice(3)}\tID:1\t`,
  moreutils: (i) => `Mar 04 ${clock(i).slice(0, 8)} `,
  unix: (i) => `${(1.77e9 + i / 8).toFixed(6)} `,
  logcat: (i) => `03-04 ${clock(i)}  812  813 I Rx      : `,
  rtt: () => "00> ",
  numbered: (i) => `(${95 + i}) `,
  gateway: (i) => `gw/${1000 + 125 * i}ms| `,
  angled: (i) => `<${95 + i}>`,
};
const LOGGERS = {
  none: () => "",
  zephyr: (i) => `[${clock(i)},000] <inf> app: `,
  espIdf: (i) => `I (${900 + 125 * i}) app: `,
  kernel: (i) => `[${(9 + i / 8).toFixed(6).padStart(12)}] `,
  contiki: () => "[INFO: App       ] ",
};
/** These fall on some lines only. */
const LITTER = {
  colour: (line) => `\x1b[0;32m${line}\x1b[0m`,
  lateReset: (line) => `\x1b[0m${line}`,
  erase: (line) => `\x1b[8D\x1b[J${line}`,
  prompt: (line) => `\x1b[1;32muart:~$ \x1b[m${line}`,
  arrow: (line) => `> ${line}`,
  nul: (line) => `\0${line}`,
  flowControl: (line) => `${line.slice(0, 2)}\x13\x11${line.slice(2)}`,
  padding: (line) => `${line}  `,
};

const keyOf = (table) => fc.constantFrom(...Object.keys(table));
const packets = fc
  .array(fc.tuple(fc.constantFrom(3, 4, 17), fc.integer({ min: 1, max: 3 }), fc.integer({ min: -101, max: -9 })), {
    minLength: 8,
    maxLength: 30,
  })
  .map((draws) => {
    const seqs = { 3: 0, 4: 95, 17: 990 };
    return draws.map(([node, step, rssi]) => {
      seqs[node] += step;
      return { node, seq: seqs[node], rssi };
    });
  });
const decorations = fc.record({
  stamp: keyOf(STAMPS),
  logger: keyOf(LOGGERS),
  litter: fc.dictionary(keyOf(LITTER), fc.tuple(fc.integer({ min: 1, max: 5 }), fc.nat(4)), { maxKeys: 3 }),
  banner: fc.constantFrom([], ["*** Booting v3.7.0 ***", "radio ready"]),
  end: fc.constantFrom("\n", "\r\n", "\r"),
});

function decorated(form, sent, { stamp, logger, litter, banner, end }) {
  const lines = [...banner, ...(form.header ? [form.header] : []), ...sent.map((packet) => form.line(packet))];
  const littered = (line, i) =>
    Object.entries(litter).reduce(
      (text, [name, [every, from]]) => ((i + from) % every ? text : LITTER[name](text)),
      line,
    );
  return lines.map((line, i) => STAMPS[stamp](i) + littered(LOGGERS[logger](i) + line, i) + end).join("");
}

const plainly = (rows) => rows.map(({ node, seq, rssi }) => ({ node: Number(node), seq, rssi }));

test("any mix of decorations on any log gives the clean log's records, or a message", async () => {
  const outcomes = { same: 0, told: 0 };
  const property = fc.asyncProperty(keyOf(FORMS), packets, decorations, async (name, sent, mix) => {
    const { profile } = FORMS[name];
    const text = decorated(FORMS[name], sent, mix);
    const read = await readBack(text, { profile }).catch((error) => {
      if (!(error instanceof InputError)) throw error;
    });
    const rows = plainly(read?.rows ?? []);
    outcomes[rows.length === sent.length ? "same" : "told"]++;
    if (!read) return;
    // No record is made up, and each that is left out is counted as unreadable, so that the radio is not blamed.
    expect(rows).toEqual(sent.filter(({ node, seq }) => rows.some((row) => row.node === node && row.seq === seq)));
    expect(rows.length + read.unreadable).toBeGreaterThanOrEqual(sent.length);
    if (profile) expect(plainly(decode(profile, ...(text.match(/.{1,7}/gs) ?? [])).records)).toEqual(rows);
  });
  await fc.assert(property, { seed: 15, numRuns: RUNS });
  // A reader that refused everything would also keep the rule above.
  expect(outcomes.told).toBeLessThan(0.02 * RUNS);
}, 600_000);
