import type { MeasurementSpec } from "../../../../checks/check.ts";

export const SENSORS = ["heel", "inner", "outer", "toe"] as const;

const CAUSES = ["a dead or misplaced force sensor", "an insole that slips or does not fit", "an unsteady walk"];

const fromForce = (title: string, unit: string, meaning: string): MeasurementSpec => ({
  title,
  causes: CAUSES,
  unit,
  meaning,
  needs: ["force"],
});
const againstPlate = (title: string, unit: string, meaning: string): MeasurementSpec => ({
  ...fromForce(title, unit, meaning),
  vulnerable: true,
});

const ALSO_BY_SPEED = {
  "gait.stride_time": fromForce("Stride time", "s", "mean time from one heel strike to the next"),
  "gait.stride_rate": fromForce(
    "Strides a minute",
    "/min",
    "strides of one foot a minute, which the paper calls cadence",
  ),
  "gait.stance": fromForce("Stance phase", "%", "mean share of a stride that the foot is on the ground"),
  "gait.shape_variation": fromForce(
    "Variation of stride shape",
    "%",
    "coefficient of variation of the force through the gait cycle",
  ),
  "gait.found": againstPlate("Strides found", "%", "share of a force plate's strides that the insole found"),
  "gait.stride_time_error": againstPlate(
    "Stride time error",
    "s",
    "RMSE against the plate of mean stride time over a minute",
  ),
  "gait.stance_error": againstPlate("Stance error", "%", "RMSE against the plate of mean stance over a minute"),
};

export const OVERALL: Readonly<Record<string, MeasurementSpec>> = {
  "gait.strides": fromForce("Strides", "", "heel strikes - 1"),
  "gait.cadence": fromForce("Steps a minute", "/min", "steps of both feet a minute"),
  "gait.weakest_sensor": {
    ...fromForce("Weakest force sensor", "%", "range of the weakest of the four sensors, over that of the strongest"),
    causes: ["a broken lead to that sensor", "a sensor that has slipped from under the foot"],
    needs: ["force", ...SENSORS],
  },
  ...ALSO_BY_SPEED,
};

export const BY_SPEED: Readonly<Record<string, MeasurementSpec>> = Object.fromEntries(
  Object.entries(ALSO_BY_SPEED).map(([name, spec]) => [
    `${name}_by_speed`,
    { ...spec, title: `${spec.title} by speed`, meaning: `${name}, at each speed` },
  ]),
);
