import { expectPass, runTest } from "bsnbench/vitest";
import { expect, test } from "vitest";

const rig = process.env.RIG ?? "virtual/console";

test("RSSI follows the attenuator", { timeout: 120_000 }, async (context) => {
  const result = await runTest(
    context,
    {
      sweep: { attenuation: ["0 dB", "10 dB"] },
      steps: [{ record: "5 s" }],
      expect: { "link.rssi": { min: "-85 dBm" } },
    },
    { rig },
  );
  expectPass(result);
  const [near, far] = result.measurements.filter(({ name }) => name === "link.rssi").map(({ value }) => value);
  expect(Math.abs(Number(near) - Number(far) - 10)).toBeLessThanOrEqual(2);
});
