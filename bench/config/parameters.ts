import { z } from "zod";
import type { YamlFile } from "../core/document.ts";
import { InputError, located, pick } from "../core/errors.ts";
import { text } from "../core/schema.ts";

const REFERENCE = /\$\{(\w+)\}/g;
const WHOLE_VALUE = /^\$(?:\{(\w+)\}|([a-z_]\w*))$/i;

export const parametersSchema = z.record(z.string(), text).default({});

/** Puts a suite's parameters, as changed by `--set`, wherever it says `$name` or `${name}`. Returns their values. */
export function applyParameters(file: YamlFile, changes: Readonly<Record<string, string>>): Record<string, string> {
  const declared = file.read(parametersSchema, ["parameters"]);
  for (const name of Object.keys(changes))
    located(`--set, for ${file.source.path}:`, () => pick("parameter", name, declared));
  const values = { ...declared, ...changes };
  const valueFor = (name: string): string => pick("parameter", name, values);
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
  file.substitute((written) =>
    written.replace(REFERENCE, (_, name: string) => {
      const value = lookUp(name);
      if (!value) throw new InputError(`the environment variable ${name} is not set`);
      return value;
    }),
  );
}
