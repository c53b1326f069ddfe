import { execaSync } from "execa";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { junitXml } from "../../bench/reports/junit.ts";
import { runScripted } from "../../bench/testing/scripted.ts";
import { sharedPath } from "../../bench/testing/shared.ts";
import { runVirtual } from "../../bench/testing/virtual.ts";

const xmllint = (xml, ...args) => execaSync("xmllint", [...args, "-"], { input: xml }).stdout;
const validate = (xml) => xmllint(xml, "--noout", "--schema", sharedPath("data/junit_xsd/junit-10.xsd"));
const LINK = "tests:\n  - { name: T, steps: [record: 2 s], expect: { link.per: { max: 2.2 % } } }\n";

describe("junit.xml", () => {
  it("gives a failure's value, unit and limit", async () => {
    const xml = junitXml(
      (await runVirtual({ suite: "console/inspection", rig: "virtual/console", faults: ["dut=oscillator"] })).result,
    );
    validate(xml);
    expect(xmllint(xml, "--xpath", "string(//failure/@message)")).toMatch(
      /^clock.drift \+46 4\d\d ppm ± [\d. ]+, limit ± 1 000 ppm/,
    );
    expect(xml).toContain("[VIRTUAL]");
  });

  it("shows an inconclusive result as an error", async () => {
    const xml = junitXml(await runScripted({ suite: LINK, print: (tick) => `P 1 ${tick}\n` }));
    validate(xml);
    expect(xmllint(xml, "--xpath", "string(//testcase/error/@type)")).toBe("inconclusive");
  });

  it("is valid, and an error, whatever bytes a receiver printed and whatever a serial number holds", async () => {
    const awkward = fc.array(
      fc.oneof(
        fc.constantFrom("]]>", "]]\x00>", "\x1b[31m", "<&\"'>", "\ud800", "\uffff", "\x85"),
        fc.string({ unit: "binary" }),
      ),
    );
    const property = fc.asyncProperty(awkward, async (pieces) => {
      const text = pieces.join("");
      const result = await runScripted({
        suite: LINK,
        print: () => `${Buffer.from(text).toString("latin1")}\n]]>]]>\n`,
      });
      const xml = junitXml({
        ...result,
        reason: text + result.reason,
        boards: [{ ...result.boards[0], serial: text, firmware: text }],
      });
      validate(xml);
      expect(xmllint(xml, "--xpath", "count(//testcase[not(error)])")).toBe("0");
    });
    await fc.assert(property, { seed: 1, numRuns: 40 });
  });
});
