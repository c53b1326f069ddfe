/** `bsnbench/vitest`: suites as vitest tests, and hardware tests in TypeScript. */
export { runTest } from "./helpers.ts";
export { bsnbench } from "./plugin.ts";
export { expectPass } from "./verdicts.ts";
