/** The tests that mutants are put to. None opens a serial port, which would abort Stryker's worker thread. */
import { defineConfig } from "vitest/config";
import { BaseSequencer, type TestSpecification } from "vitest/node";

/** A mutant is killed by its first failing test, so the quick and direct tests come first. */
const TESTS = [
  "bench/run/judge/",
  "bench/stats/",
  "bench/store/statistics",
  "bench/checks/",
  "bench/run/analyze",
  "bench/run/coverage",
  "bench/run/execute",
  "bench/run/reception",
  "bench/run/formats",
  "bench/run/merge",
  "bench/run/run",
];

class InOrder extends BaseSequencer {
  override async sort(files: TestSpecification[]): Promise<TestSpecification[]> {
    const place = ({ moduleId }: TestSpecification): number => TESTS.findIndex((start) => moduleId.includes(start));
    return files.toSorted((a, b) => place(a) - place(b));
  }
}

export default defineConfig({
  test: {
    include: TESTS.map((start) => (start.endsWith("/") ? `${start}**/*.test.ts` : `${start}.test.ts`)),
    isolate: false,
    testTimeout: 180_000,
    sequence: { sequencer: InOrder },
  },
});
