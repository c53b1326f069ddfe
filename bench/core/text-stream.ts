/** Large files, read a piece at a time so that memory stays flat. */
import { createReadStream, statSync } from "node:fs";
import { pipeline } from "node:stream";
import { InputError } from "./errors.ts";
import { type CleanText, cleanText, isGzip, narrower, unreadable, zlib } from "./text.ts";

export const MAX_LOG_BYTES = 16 * 1024 ** 3;
export const MAX_LOG_LINE_BYTES = 1024 ** 2;
const CHUNK_BYTES = 256 * 1024;

/** An open file, unpacked. It is closed when `chunks` is read to its end or left early. */
export interface ByteStream {
  readonly path: string;
  /** The first chunk, for telling what the file is. */
  readonly head: Buffer;
  readonly chunks: AsyncIterable<Buffer>;
  close(): Promise<void>;
}

async function peek(path: string, source: AsyncIterable<Buffer>): Promise<ByteStream> {
  const rest = source[Symbol.asyncIterator]();
  const first: Buffer[] = [];
  for (let length = 0; length < CHUNK_BYTES; ) {
    const next = await rest.next();
    if (next.done) break;
    first.push(next.value);
    length += next.value.length;
  }
  const head = Buffer.concat(first);
  const close = async (): Promise<void> => void (await rest.return?.());
  async function* chunks(): AsyncGenerator<Buffer> {
    try {
      yield head;
      yield* { [Symbol.asyncIterator]: () => rest };
    } finally {
      await close();
    }
  }
  return { path, head, chunks: chunks(), close };
}

async function* limited(path: string, open: () => AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  const check = (bytes: number): void => {
    if (bytes > MAX_LOG_BYTES) throw new InputError(`${path}: larger than 16 GiB, the limit for a log. Split it.`);
  };
  try {
    check(statSync(path).size);
    let total = 0;
    for await (const chunk of open()) {
      total += chunk.length;
      check(total);
      yield chunk;
    }
  } catch (error) {
    throw error instanceof InputError ? error : unreadable(path, error);
  }
}

/** Opens a log or capture, through gzip if it is packed. */
export async function openBytes(path: string): Promise<ByteStream> {
  const open = (): AsyncIterable<Buffer> => createReadStream(path, { highWaterMark: CHUNK_BYTES });
  const file = await peek(path, limited(path, open));
  if (!isGzip(file.head)) return file;
  // A failure also ends the unpacked stream, and is reported by whoever reads that.
  const unpack = (): AsyncIterable<Buffer> =>
    pipeline(file.chunks, zlib().createGunzip({ chunkSize: CHUNK_BYTES }), () => {});
  return peek(path, limited(path, unpack));
}

/** Whole lines, each ending in LF. */
export interface TextBlock extends CleanText {
  /** This is the file's last line, and it had no line end of its own: it may have been cut off. */
  readonly unfinished: boolean;
}

const [LF, CR, END_OF_FILE] = [0x0a, 0x0d, 0x1a];

/** Where the last line that is surely whole ends. A CR at the very end may yet be followed by its LF. */
function endOfLines(bytes: Buffer): number {
  const end = bytes.lastIndexOf(LF) + 1;
  let last = bytes.length;
  while (last > end && last > bytes.length - 2 && bytes[last - 1] === CR) last--;
  return end + bytes.subarray(end, last).lastIndexOf(CR) + 1;
}

/** Decodes a file as text. `linesRead` tells how many lines the caller has taken, to locate one that is too long. */
export async function* textBlocks(file: ByteStream, linesRead: () => number): AsyncGenerator<TextBlock> {
  let narrow: ((chunk: Buffer) => Buffer) | undefined;
  let rest = Buffer.alloc(0);
  for await (const chunk of file.chunks) {
    narrow ??= narrower(file.path, chunk);
    const bytes = Buffer.concat([rest, narrow(chunk)]);
    const start = bytes.subarray(0, MAX_LOG_LINE_BYTES + 1);
    if (start.length > MAX_LOG_LINE_BYTES && !start.includes(LF) && !start.includes(CR)) {
      throw new InputError(
        `${file.path}:${linesRead() + 1}  longer than 1 MiB, the limit for a line. Is this a text file?`,
      );
    }
    const end = endOfLines(bytes);
    rest = bytes.subarray(end);
    if (end > 0) yield { ...cleanText(bytes.subarray(0, end)), unfinished: false };
  }
  // `copy` on Windows ends a file with Ctrl-Z.
  if (rest.at(-1) === END_OF_FILE) rest = rest.subarray(0, -1);
  if (rest.length > 0) yield { ...cleanText(Buffer.concat([rest, Buffer.of(LF)])), unfinished: rest.at(-1) !== CR };
}
