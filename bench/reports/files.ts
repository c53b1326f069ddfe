import { renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { messageOf } from "../core/errors.ts";
import type { Findings, Result } from "../run/result.ts";

export function resultJson(result: Result): string {
  const { measurements, ...rest } = result;
  // A line a measurement keeps a long sweep small, and easy to search.
  const lines = measurements.map((measurement) => `\n    ${JSON.stringify(measurement)}`).join(",");
  return `${JSON.stringify(rest, undefined, 2).slice(0, -2)},\n  "measurements": [${lines}\n  ]\n}\n`;
}

const REPORTS: Readonly<Record<string, (findings: Findings) => Promise<string>>> = {
  "result.json": async ({ result }) => resultJson(result),
  "junit.xml": async ({ result }) => (await import("./junit.ts")).junitXml(result),
  "summary.md": async ({ result }) => (await import("./summary.ts")).summaryMarkdown(result),
  "report.html": async (findings) => (await import("./html/report.ts")).reportHtml(findings),
};

/** Writes each report whole or not at all, and goes on to the next either way. Returns what could not be written. */
export async function writeReports(folder: string, findings: Findings): Promise<string[]> {
  const problems: string[] = [];
  for (const [name, render] of Object.entries(REPORTS)) {
    const path = join(folder, name);
    try {
      writeFileSync(`${path}.part`, await render(findings));
      renameSync(`${path}.part`, path);
    } catch (error) {
      problems.push(`cannot write ${path}: ${messageOf(error)}`);
    }
  }
  return problems;
}
