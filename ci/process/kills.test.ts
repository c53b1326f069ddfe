import { it } from "vitest";
import { killAndResume } from "./kills.ts";

it.for([1, 2, 3, 4])(
  "a kill at moment %i loses no finished test, passes nothing, and resumes to the same verdict",
  async (seed, { expect }) => {
    expect(await killAndResume(seed)).toEqual({ lost: 0, isFalsePass: false, resumesRight: true });
  },
);
