import type { Command } from "commander";
import { collect, finish } from "../../../config/command.ts";

function withTrainingOptions(command: Command, out: string): Command {
  return command
    .argument("<tables...>", "labelled tables")
    .option("--out <file>", "the model file to write", out)
    .option("--force", "replace that file if it exists")
    .option("--names <pattern>", "take missing columns from file names, such as '{subject}_{label}.csv'")
    .option("--relabel <old=new>", "rename a label, an activity or a cooling; several may share a new name", collect)
    .option("--min-accuracy <share>", "judge the validation, such as '95 %', and set the exit code")
    .option("--virtual", "mark the model as trained on simulated data")
    .option("--json", "print the validation as JSON, and nothing else");
}

export function declareModels(train: Command): void {
  train.addHelpText("after", "\nExample:\n  bsnbench train posture trials/*.csv --names '{subject}_{label}.csv'");
  finish(
    withTrainingOptions(train.command("posture"), "posture.model.json")
      .description("learn a C4.5 posture tree, validated leaving one subject out")
      .option("--channels <a,b,...>", "the columns to learn from (default: all that hold accelerations)"),
    "bsnbench train posture trials/*.csv --names '{subject}_{label}.csv' --min-accuracy '95 %'",
    async () => (await import("./posture.ts")).trainPosture,
  );
  finish(
    withTrainingOptions(train.command("heat-stress"), "heat-stress.model.json")
      .description("learn the chance of heat stress, validated leaving one subject out")
      .option("--threshold <temperature>", "the mean skin temperature that is dangerous (default: 36.5 degC)")
      .option("--horizon <time>", "how far ahead to predict (default: 2 min)"),
    "bsnbench train heat-stress trials/*.csv --names '{subject}_{cooling}.csv' --min-accuracy '85 %'",
    async () => (await import("./heat.ts")).trainHeatStress,
  );
}
