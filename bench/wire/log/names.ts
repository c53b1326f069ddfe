/** The names of a file's nodes and classes. Each costs memory and lines of output, so their number has a limit. */
import { InputError } from "../../core/errors.ts";
import { excerpt } from "../../core/text.ts";

export const MAX_NODES = 1000;
const MAX_CLASSES = 100;
const MAX_NAME_LENGTH = 200;
const LIMITS: Readonly<Record<string, number>> = {
  node: MAX_NODES,
  receiver: MAX_NODES,
  class: MAX_CLASSES,
  label: MAX_CLASSES,
};
export const NAMING_FIELDS = Object.keys(LIMITS);

/** A MAC, EUI-64 or IPv6 address, whose letters are hexadecimal digits. */
const ADDRESS = /^[\da-f]*(?:[:-][\da-f]*){2,}$|^(?=.*\d)[\da-f]{4,}$/i;

export class Names {
  readonly #known = new Map(NAMING_FIELDS.map((field) => [field, new Map<string, string>()]));

  /** The name as it was first spelled. Throws an InputError past a limit. */
  spell(field: string, name: string): string {
    const known = this.#known.get(field);
    if (!known) return name;
    const key = known.has(name) || !ADDRESS.test(name) ? name : name.toLowerCase();
    const first = known.get(key);
    if (first !== undefined) return first;
    if (name.length > MAX_NAME_LENGTH) {
      throw new InputError(
        `${field} "${excerpt(name)}" is longer than ${MAX_NAME_LENGTH} characters, the limit for a name`,
      );
    }
    if (known.size === LIMITS[field]) {
      throw new InputError(
        `${field} has more than ${known.size} different values, the limit for one file. The last is "${excerpt(name)}". Is ${field} read from the right place?`,
      );
    }
    known.set(key, name);
    return name;
  }
}
