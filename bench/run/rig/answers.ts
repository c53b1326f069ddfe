import type { RigBoard, RigReceiver } from "../../config/rig.ts";
import type { NodeRecord } from "../judge/measurer.ts";

/** The most that is kept of each board's records, and of each receiver's reads. An answer comes early, so the first are kept. */
const MAX_KEPT = 20_000;

/** `read` numbers the reads of all ports, in the order of their arrival. */
interface Kept<T> {
  readonly read: number;
  readonly item: T;
}

/**
 * What has arrived since the last action on each board, less what a `wait_for` has matched or passed over. A board may
 * answer before the step that waits for it begins.
 */
export class Answers {
  /** A run with no `wait_for` keeps nothing. */
  isWanted = false;
  readonly #receivers: readonly RigReceiver[];
  readonly #records = new Map<string, Kept<NodeRecord>[]>();
  readonly #texts = new Map<string, Kept<Buffer>[]>();
  #reads = 0;

  constructor(receivers: readonly RigReceiver[]) {
    this.#receivers = receivers;
  }

  /** Call it after the records in these bytes have been added. */
  addBytes(receiver: string, bytes: Buffer): void {
    this.#keep(this.#texts, receiver, bytes);
    this.#reads++;
  }

  addRecord(record: NodeRecord): void {
    this.#keep(this.#records, record.node, record);
  }

  /** An action on these boards begins, so nothing that they have sent is an answer to it. */
  forget(boards: readonly RigBoard[]): void {
    for (const { node } of boards) this.#records.delete(node);
    for (const { name, boards: heard } of this.#receivers)
      if (boards.some((board) => heard.includes(board.name))) this.forgetText(name);
  }

  forgetText(receiver: string): void {
    this.#texts.delete(receiver);
  }

  /** Whether this board has sent a record that fits. The next wait then counts from that record. */
  takeRecord(board: RigBoard, fits: (record: NodeRecord) => boolean): boolean {
    const kept = this.#records.get(board.node) ?? [];
    const at = kept.findIndex(({ item }) => fits(item));
    const match = kept[at];
    this.#records.set(board.node, match ? kept.slice(at + 1) : []);
    if (!match) return false;
    for (const { name, boards } of this.#receivers)
      if (boards.includes(board.name)) dropBefore(this.#texts, name, match.read);
    return true;
  }

  /** Whether any receiver has sent these characters. The next wait then counts from their end. */
  takeText(wanted: Buffer): boolean {
    for (const [name, kept] of this.#texts) {
      const all = Buffer.concat(kept.map(({ item }) => item));
      const at = all.indexOf(wanted);
      if (at < 0) {
        // The end may be the start of the text.
        this.#texts.set(name, [{ read: kept.at(-1)?.read ?? 0, item: all.subarray(-wanted.length) }]);
        continue;
      }
      let passed = at + wanted.length;
      const index = kept.findIndex(({ item }) => {
        passed -= item.length;
        return passed <= 0;
      });
      const { read, item } = kept[index] as Kept<Buffer>;
      this.#texts.set(name, [{ read, item: item.subarray(item.length + passed) }, ...kept.slice(index + 1)]);
      for (const node of this.#records.keys()) dropBefore(this.#records, node, read);
      return true;
    }
    return false;
  }

  #keep<T>(store: Map<string, Kept<T>[]>, key: string, item: T): void {
    if (!this.isWanted) return;
    const kept = store.get(key) ?? [];
    if (kept.length < MAX_KEPT) kept.push({ read: this.#reads, item });
    store.set(key, kept);
  }
}

/** Text and records that came in one read have no order between them. */
function dropBefore<T>(store: Map<string, Kept<T>[]>, key: string, read: number): void {
  store.set(key, store.get(key)?.filter((kept) => kept.read >= read) ?? []);
}
