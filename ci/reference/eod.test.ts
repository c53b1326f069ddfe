/** The suit's reference models, against a public recording and against pandas and SciPy. */

import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { execa } from "execa";
import { expect, test } from "vitest";
import { Random } from "../../bench/core/random.ts";
import { packageRoot } from "../../bench/core/shipped.ts";
import { Features } from "../../bench/networks/eod/checks/models/features.ts";
import { riskOf } from "../../bench/networks/eod/checks/models/heat.ts";
import { fitHeat } from "../../bench/networks/eod/checks/models/heat-fit.ts";
import { bsnbench } from "../../bench/testing/cli.ts";
import { sharedPath } from "../../bench/testing/shared.ts";
import { scratch } from "../../bench/testing/virtual.ts";

const DSADS = "data/activity_dsads";
const LABELS = "a01=sitting a02=standing a03=lying a04=lying a09=walking a10=walking a12=running".split(" ");

async function python(script: string, input: unknown): Promise<number[]> {
  const whole = `import json, sys\ndata = json.load(sys.stdin)\n${script}\nprint(json.dumps(list(result)))`;
  return JSON.parse((await execa("/usr/bin/python3", ["-c", whole], { input: JSON.stringify(input) })).stdout);
}

test("on Daily and Sports Activities, the tree proves 96.1 % leaving one subject out", async () => {
  const tables = readdirSync(sharedPath(DSADS)).flatMap((name) =>
    name.endsWith(".csv.gz") ? sharedPath(DSADS, name) : [],
  );
  const options = ["--names", "{subject}_{label}.csv.gz", ...LABELS.flatMap((pair) => ["--relabel", pair])];
  const { stdout, exitCode } = await bsnbench(
    ["train", "posture", ...tables, ...options, "--min-accuracy", "96.1 %", "--json"],
    { cwd: scratch() },
  );
  const { verdict, subjects, classes, confusion } = JSON.parse(stdout);
  expect([verdict, exitCode]).toEqual(["pass", 0]);
  expect(Object.keys(subjects)).toEqual(["p1", "p2", "p3", "p4", "p5"]);
  expect(classes).toEqual(["lying", "running", "sitting", "standing", "walking"]);
  expect(confusion.flat().reduce((total: number, count: number) => total + count)).toBe(35 * (7500 - 31));
});

test("the features of real walking are those of pandas", async () => {
  const rows = String(gunzipSync(readFileSync(sharedPath(DSADS, "p1_a09.csv.gz")))).split("\n");
  const values = rows.slice(1, 501).map((row) => Number.parseFloat(row));
  const features = new Features(1);
  const ours = values.flatMap((value) => (features.push([value]) ? [features.value(0), features.variance(0)] : []));
  const theirs = await python(
    `import pandas
median = pandas.Series(data).rolling(3).median()
result = pandas.concat([median, median.rolling(30).var(ddof=0)], axis=1).dropna().values.ravel()`,
    values,
  );
  expect(ours).toEqual(theirs.map((value) => expect.closeTo(value, 8)));
});

test("the risk is Bayes' rule over SciPy's kernel densities", async () => {
  const random = new Random("scipy");
  const safe = Array.from({ length: 700 }, () => 35.9 + random.normal(0.4));
  const danger = Array.from({ length: 300 }, () => 36.6 + random.normal(0.25));
  const at = Array.from({ length: 15 }, (_, step) => 35.6 + step / 10);
  const model = fitHeat([...safe, ...danger].map((skin, index) => ({ skin, isDanger: index >= safe.length })));
  const theirs = await python(
    `import numpy, scipy.stats as stats
groups = [numpy.array(data[name]) for name in ("safe", "danger")]
h = min(0.9 * min(g.std(ddof=1), stats.iqr(g) / 1.34) * len(g) ** -0.2 for g in groups)
safe, danger = [len(g) * stats.gaussian_kde(g, h / g.std(ddof=1))(data["at"]) for g in groups]
result = danger / (safe + danger)`,
    { safe, danger, at },
  );
  expect(at.map((skin) => model && riskOf(model, { skin }))).toEqual(theirs.map((risk) => expect.closeTo(risk, 2)));
});

test("the shipped models are what their script makes", async () => {
  const folder = scratch();
  await execa("tsx", [join(packageRoot, "bench/networks/eod/train/shipped-models.ts"), folder], { preferLocal: true });
  for (const name of ["posture.model.json", "heat-stress.model.json"]) {
    const shipped = readFileSync(join(packageRoot, "fixtures", "models", name), "utf8");
    expect(readFileSync(join(folder, name), "utf8")).toBe(shipped);
  }
});
