import type { YamlFile } from "../../core/document.ts";
import type { Kinds } from "../../core/records.ts";
import type { ByteOrder } from "../binary.ts";
import type { Profile } from "../decoder.ts";
import type { Framing } from "../framing/framer.ts";
import type { ProfileSpec } from "../schema.ts";

/** The part of a profile that depends on its framing. */
export interface Stream
  extends Pick<Profile, "layouts" | "decoder" | "nearMiss" | "air" | "settings" | "start" | "stop"> {
  readonly order: ByteOrder;
  /** How binary commands and their replies are framed, where the stream has such things. */
  readonly framing?: Framing;
}

export type CompileStream = (file: YamlFile, spec: ProfileSpec, kinds: Kinds) => Stream;
