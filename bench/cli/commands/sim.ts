import { existsSync, renameSync, writeFileSync } from "node:fs";
import { loadRig } from "../../app/load.ts";
import { simulate } from "../../app/simulate.ts";
import { wholeOption } from "../../config/options.ts";
import { InputError, messageOf } from "../../core/errors.ts";
import { readSource } from "../../core/text.ts";
import { serve, servedRigText } from "../../virtual/serve.ts";
import { stopped, withSignals } from "../signals.ts";

function writeRig(path: string, text: string): void {
  const mark = text.slice(0, text.indexOf("\n"));
  if (existsSync(path) && !readSource(path).text.startsWith(mark)) {
    throw new InputError(`${path} exists, and sim did not write it. Give another --out.`);
  }
  try {
    // Scripts wait for this file, so it appears whole.
    writeFileSync(`${path}.part`, text);
    renameSync(`${path}.part`, path);
  } catch (error) {
    throw new InputError(`cannot write ${path}: ${messageOf(error)}`);
  }
}

export async function sim(name: string, options: { out: string; seed?: string; fault?: string[] }): Promise<number> {
  const { rig, catalog } = await loadRig(name);
  if (!rig.isSimulated) throw new InputError(`${name} has no "virtual" section that says what to simulate`);
  const served = await serve(
    await simulate(rig, { seed: wholeOption("--seed", options.seed, 0), faults: options.fault }, catalog),
  );
  try {
    await withSignals((signal) => {
      writeRig(options.out, servedRigText(rig, served));
      for (const [device, { address }] of served.ports) console.log(`${device.padEnd(12)} ${address}`);
      console.log(`\nServing ${rig.name}. In another terminal, use --rig ${options.out}. Ctrl-C stops it.`);
      return stopped(signal);
    });
  } finally {
    served.close();
  }
  return 0;
}
