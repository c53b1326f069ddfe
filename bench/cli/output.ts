import { groupBy } from "../core/collections.ts";
import { RigError } from "../core/errors.ts";
import { resultJson, writeReports } from "../reports/files.ts";
import { claimFolder } from "../reports/folder.ts";
import { Terminal } from "../reports/terminal.ts";
import { exitCodeOf, type Findings } from "../run/result.ts";

export interface OutputOptions {
  readonly json?: boolean;
  readonly verbose?: boolean;
  readonly out?: string;
}

/** With `--json`, standard output is kept for the result, and what people read goes to standard error. */
export function terminalFor({ json, verbose }: OutputOptions): Terminal {
  return new Terminal(json ? process.stderr : process.stdout, { verbose });
}

/** Shows a result that was not watched as it came, and writes its reports if asked. Returns the exit code. */
export async function present(findings: Findings, options: OutputOptions, { repeat = true } = {}): Promise<number> {
  const { result } = findings;
  if (options.json) process.stdout.write(resultJson(result));
  else {
    const terminal = terminalFor(options);
    for (const measurements of groupBy(result.measurements, ({ test }) => test).values())
      terminal.measured(measurements);
    terminal.summary(result, { repeat });
  }
  if (options.out !== undefined) {
    const problems = await writeReports(claimFolder(options.out), findings);
    if (problems.length > 0) throw new RigError(problems.join("\n"));
    terminalFor(options).line(`Reports: ${options.out}`, "dim");
  }
  return exitCodeOf(result);
}
