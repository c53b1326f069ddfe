/** Where a framer puts what it finds. A frame's bytes are valid only during the call. */
export interface FrameSink {
  frame(bytes: Buffer): void;
  /** A frame was recognised and is damaged: a bad checksum, or far too long. */
  corrupt(): void;
}

/** Cuts a stream into frames. Any split of the stream gives the same frames, and its memory is bounded. */
export interface Framer {
  push(bytes: Buffer): void;
}
