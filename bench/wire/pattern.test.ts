import { expect, test } from "vitest";
import { withoutNames } from "./pattern.ts";

test.each([
  [/RX (?<node>\d+) (?<seq>\d+)/, "RX 7 12"],
  [/(RX|TX) (?:n=)(?<node>(\d)+)( r=(?<rssi>-\d+))? (?<seq>\d+)/, "TX n=71 12"],
  [/\((?<node>\d+)\) [(\]](?<seq>\d+)/, "(7) (12"],
  [/[(?<a>]+ \\(?<seq>\d+) \(?<b>/, "(?<a> \\12 <b>"],
  [/(?<constructor>a)(?<outer>b(?<inner>c))/, "abc"],
])("%s gives by number what it gives by name", (named, line) => {
  const { plain, groups } = withoutNames(named);
  const found = plain.exec(line);
  const byNumber = Object.entries(groups).map(([name, [number]]) => [name, found[number]]);
  expect(byNumber).toEqual(Object.entries(named.exec(line).groups));
  expect(found.groups).toBeUndefined();
});
