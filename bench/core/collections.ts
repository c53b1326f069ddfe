/** The entry for a key, made first if there is none. */
export function entry<Key, Value>(map: Map<Key, Value>, key: Key, make: () => Value): Value {
  let value = map.get(key);
  if (value === undefined) {
    value = make();
    map.set(key, value);
  }
  return value;
}

export function groupBy<Item, Key>(items: Iterable<Item>, keyOf: (item: Item) => Key): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) entry(groups, keyOf(item), () => []).push(item);
  return groups;
}

export function sum(values: Iterable<number>): number {
  let total = 0;
  for (const value of values) total += value;
  return total;
}

export function unique<Item>(items: Iterable<Item>): Item[] {
  return [...new Set(items)];
}

export function mapValues<From, To>(
  table: Readonly<Record<string, From>>,
  change: (value: From, key: string) => To,
): Record<string, To> {
  return Object.fromEntries(Object.entries(table).map(([key, value]) => [key, change(value, key)]));
}

/** A map for keys that come in long runs, such as the kinds of a log's records. Its last hit needs no look-up. */
export class RunMap<Key, Value> extends Map<Key, Value> {
  #key: Key | undefined;
  #value: Value | undefined;

  override get(key: Key): Value | undefined {
    if (this.#value === undefined || key !== this.#key) {
      this.#key = key;
      this.#value = super.get(key);
    }
    return this.#value;
  }

  override set(key: Key, value: Value): this {
    this.#value = undefined;
    return super.set(key, value);
  }

  override delete(key: Key): boolean {
    this.#value = undefined;
    return super.delete(key);
  }

  override clear(): void {
    this.#value = undefined;
    super.clear();
  }
}

const NUMBERED = /^([ -/:-~]*)(\d{1,15})$/;

/**
 * Orders names as people do, with "b2" before "b10". The language's rules take milliseconds to load, so they are not asked
 * about names that differ only in a closing number.
 */
export function byName(a: string, b: string): number {
  const [first, second] = [NUMBERED.exec(a), NUMBERED.exec(b)];
  if (first && second && first[1] === second[1]) return Number(first[2]) - Number(second[2]);
  return a.localeCompare(b, "en", { numeric: true });
}
