/** The longest binary frame, after unescaping. A longer one counts as corrupt. */
export const MAX_FRAME_BYTES = 4096;

/** Where a framer puts what it finds. A frame's bytes are valid only during the call. */
export interface FrameSink {
  frame(bytes: Buffer): void;
  /** A frame was recognised and is damaged: a bad checksum, or far too long. */
  corrupt(): void;
}

/** Cuts a stream into frames. Any split of the stream gives the same frames, and its memory is bounded. */
export interface Framer {
  push(bytes: Buffer): void;
  /** The stream is over. Gives up the frames that were held back, and reports one that was cut short. */
  end(): void;
}

/** A binary framing, both ways. Frames are given and taken without their checksum. */
export interface Framing {
  framer(sink: FrameSink): Framer;
  wrap(body: Buffer): Buffer;
  /** The device speaks only when it is asked, so a frame that is unfinished when a command goes out was noise. */
  readonly isByTurns?: boolean;
  /** Where the protocol itself pairs replies with commands: whether this frame answers that command, and how. */
  answer?(command: Buffer, frame: Buffer): { refusal?: string } | undefined;
}

/** For framings that look ahead. `scan` returns how many bytes it is done with, and sees the rest again with the next. */
export function scanning(scan: (bytes: Buffer, isLast: boolean) => number): Framer {
  const nothing = Buffer.alloc(0);
  let held = nothing;
  return {
    push(chunk) {
      const bytes = held.length === 0 ? chunk : Buffer.concat([held, chunk]);
      const used = scan(bytes, false);
      held = used === bytes.length ? nothing : Buffer.from(bytes.subarray(used));
    },
    end() {
      scan(held, true);
      held = nothing;
    },
  };
}
