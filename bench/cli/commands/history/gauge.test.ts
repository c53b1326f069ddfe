import { join } from "node:path";
import { expect, test } from "vitest";
import { gaugeOf } from "../../../stats/gauge.ts";
import { scratch } from "../../../testing/virtual.ts";
import { readTrials } from "./gauge-table.ts";

const gaugeIn = (text: string) => gaugeOf(readTrials(join(scratch({ "study.csv": text }), "study.csv")));
const HEADER = "part,appraiser,value\n";

test("an interaction is kept apart from repeatability, in a table as a German spreadsheet saves it", () => {
  const cells = { "1;A": 0, "1;B": 2, "2;A": 12, "2;B": 10 };
  const rows = Object.entries(cells).flatMap(([cell, size]) => [`x;${cell};${size},1`, `x;${cell};${size},3`]);
  const { variance } = gaugeIn(`\ufeffStudy 4\r\nNote;Part;Operator;Value [mA]\r\n${rows.join("\r\n")}\r\n;;;\r\n`);
  // By hand, the mean squares are 200 for parts, 0 for appraisers, 8 for their interaction and 0.02 within cells.
  expect(variance).toMatchObject({
    repeatability: expect.closeTo(0.02, 9),
    reproducibility: expect.closeTo((8 - 0.02) / 2, 9),
    part: expect.closeTo((200 - 8) / 4, 9),
  });
});

test("one appraiser gives repeatability alone, and equal values give no figure", () => {
  const alone = gaugeIn(`${HEADER}1,A,1\n1,A,3\n2,A,11\n2,A,13`);
  expect(alone.variance).toMatchObject({ repeatability: 2, reproducibility: 0, part: 49 });
  expect(gaugeIn(HEADER + "1,A,0.1\n2,A,0.1\n".repeat(3))).toMatchObject({ grr_percent: null, ndc: null });
});

test.for([
  ["a,b\n1,2", "no line names the columns"],
  [HEADER, "two parts or more"],
  [`${HEADER}1,A,1\n2,A,2`, "twice or more"],
  [`${HEADER}1,A,1\n1,A,\n`, /study.csv:3 .*needs a part/],
  [`${HEADER}1,A,1,5\n`, "more cells than the header"],
  [`${HEADER}${"1,A,1\n1,B,1\n2,A,2\n".repeat(2)}`, 'part "2" has 0 values from appraiser "B"'],
] as const)("the table %j is refused", ([text, message]) => expect(() => gaugeIn(text)).toThrow(message));
