import { defineConfig } from "vitest/config";

// serialport aborts the process in a worker thread, so tests run in forks. The time-outs only end a hung test.
const shared = { pool: "forks", testTimeout: 180_000, hookTimeout: 180_000 } as const;

export default defineConfig({
  test: {
    maxWorkers: 2,
    projects: [
      // The unit tests mock no module, so a worker can keep what it has imported from one file to the next.
      {
        test: {
          ...shared,
          isolate: false,
          unstubEnvs: true,
          restoreMocks: true,
          name: "unit",
          include: ["bench/**/*.test.ts"],
        },
      },
      { test: { ...shared, name: "peers", include: ["ci/**/*.test.ts"] } },
    ],
  },
});
