/** Readers for option values, whose errors name the option. */
import { InputError, located } from "../core/errors.ts";
import { parseQuantity } from "../core/units.ts";

export function forOption<T>(option: string, read: () => T): T {
  return located(option, read);
}

/** `NAME=VALUE`, given any number of times. */
export function pairsOption(
  option: string,
  written: readonly string[] = [],
  form = "NAME=VALUE",
): Record<string, string> {
  return Object.fromEntries(
    written.map((pair) => {
      const [name, value] = pair.split(/=(.*)/s);
      if (!name || !value) throw new InputError(`${option} ${pair}: write it as ${form}`);
      return [name, value];
    }),
  );
}

export function wholeOption(
  option: string,
  written: string | undefined,
  min: number,
  max = Number.MAX_SAFE_INTEGER,
): number | undefined {
  if (written === undefined) return undefined;
  if (/^\d+$/.test(written) && Number(written) >= min && Number(written) <= max) return Number(written);
  throw new InputError(
    `${option}: "${written}" is not a whole number from ${min}${max < Number.MAX_SAFE_INTEGER ? ` to ${max}` : ""}`,
  );
}

export function quantityOption(option: string, written: string | undefined, unit: string): number | undefined {
  const value = written === undefined ? undefined : forOption(option, () => parseQuantity(written, unit));
  if (value !== undefined && value <= 0) throw new InputError(`${option}: must be more than 0 ${unit}`);
  return value;
}

export function shardOption(written: string | undefined): { index: number; count: number } | undefined {
  if (written === undefined) return undefined;
  const [index = 0, count = 0] = /^(\d+)\/(\d+)$/.exec(written)?.slice(1).map(Number) ?? [];
  if (index < 1 || index > count) throw new InputError(`--shard: "${written}" is not a share such as 2/4`);
  return { index, count };
}
