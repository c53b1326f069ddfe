/** Free labels on a run or a board, such as `revision=B`, by which a lot can be split. */
import { InputError } from "../core/errors.ts";

export type Tags = Readonly<Record<string, string>>;

export interface Tagging {
  /** The tags of the whole run. */
  readonly tags?: Tags | undefined;
  /** By board name. For its board, such a tag takes the place of the run's tag of the same name. */
  readonly boardTags?: Readonly<Record<string, Tags>> | undefined;
}

const TAG = /^(?:([^=]+):)?\s*([\p{L}\p{N}_][\p{L}\p{N}_ .-]*?)\s*=(.*)$/su;

/** Reads each of `NAME=VALUE` and `BOARD:NAME=VALUE`. A later tag replaces an earlier one of its name. */
export function parseTags(written: readonly string[] = []): Tagging {
  let tags: Tagging["tags"];
  let boardTags: Tagging["boardTags"];
  for (const tag of written) {
    const [, board, name, value] = TAG.exec(tag)?.map((part) => part?.trim()) ?? [];
    if (!name || !value) {
      throw new InputError(
        `"${tag}" is not a tag. Write NAME=VALUE, or BOARD:NAME=VALUE for one board, with letters, digits, "_", "." or "-" in NAME.`,
      );
    }
    if (board) boardTags = { ...boardTags, [board]: { ...boardTags?.[board], [name]: value } };
    else tags = { ...tags, [name]: value };
  }
  return { tags, boardTags };
}

/** A tag's name is a user's text, so "constructor" must not find what every object has. */
export function tagValue(tags: Tags, name: string): string | undefined {
  return Object.hasOwn(tags, name) ? tags[name] : undefined;
}

export function tagsText(tags: Tags = {}): string {
  return Object.entries(tags)
    .map(([name, value]) => `${name}=${value}`)
    .join(", ");
}
