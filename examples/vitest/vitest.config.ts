import { bsnbench } from "bsnbench/vitest";
import { defineConfig } from "vitest/config";

export default defineConfig({
  plugins: [bsnbench({ rig: process.env.RIG ?? "virtual/console" })],
  test: { include: ["*.suite.yaml", "*.hardware.ts"] },
});
