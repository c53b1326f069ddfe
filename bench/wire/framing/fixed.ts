import { InputError } from "../../core/errors.ts";
import { type Framing, scanning } from "./framer.ts";

/** Words of one size, with nothing to mark where one begins. Only the turns of a conversation keep them in step. */
export function fixedSize(size: number): Framing {
  return {
    isByTurns: true,
    framer: (sink) =>
      scanning((bytes, isLast) => {
        let at = 0;
        for (; at + size <= bytes.length; at += size) sink.frame(bytes.subarray(at, at + size));
        if (isLast && at < bytes.length) sink.corrupt();
        return at;
      }),
    wrap(body) {
      if (body.length !== size) throw new InputError(`this makes ${body.length} bytes, and a word has ${size}`);
      return body;
    },
  };
}
