import * as z from "zod";
import type { YamlFile } from "../core/document.ts";
import { InputError, located, pick } from "../core/errors.ts";
import { text } from "../core/schema.ts";

const REFERENCE = /\$\{(\w+)\}/g;
const WHOLE_VALUE = /^\$(?:\{(\w+)\}|([a-z_]\w*))$/i;
/** All that is put into one file, in characters. It is as much as the file itself may hold. */
const MAX_EXPANSION = 1024 ** 2;

/** Counts what `valueFor` gives, so that a small file cannot grow without bound. */
function limited(valueFor: (name: string) => string): (name: string) => string {
  let total = 0;
  return (name) => {
    const value = valueFor(name);
    total += value.length;
    if (total <= MAX_EXPANSION) return value;
    throw new InputError(`with "${name}" filled in here, the file grows by more than 1 MiB, which is the limit`);
  };
}

export const parametersSchema = z.record(z.string(), text).default({});

/** Puts a suite's parameters, as changed by `--set`, wherever it says `$name` or `${name}`. Returns their values. */
export function applyParameters(file: YamlFile, changes: Readonly<Record<string, string>>): Record<string, string> {
  const declared = file.read(parametersSchema, ["parameters"]);
  for (const name of Object.keys(changes))
    located(`--set, for ${file.source.path}:`, () => pick("parameter", name, declared));
  const values = { ...declared, ...changes };
  const valueFor = limited((name) => pick("parameter", name, values));
  file.substitute(
    (written) => {
      const [, braced, bare] = WHOLE_VALUE.exec(written) ?? [];
      const whole = braced ?? bare;
      return whole ? valueFor(whole) : written.replace(REFERENCE, (_, name: string) => valueFor(name));
    },
    ["parameters"],
  );
  return values;
}

/** Puts environment variables wherever a rig says `${NAME}`. */
export function applyEnvironment(file: YamlFile, lookUp: (name: string) => string | undefined): void {
  const valueFor = limited((name) => {
    const value = lookUp(name);
    if (!value) throw new InputError(`the environment variable ${name} is not set`);
    return value;
  });
  file.substitute((written) => written.replace(REFERENCE, (_, name: string) => valueFor(name)));
}
