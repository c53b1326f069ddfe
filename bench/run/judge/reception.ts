import type { Kinds, Layout } from "../../core/records.ts";
import { excerpt } from "../../core/text.ts";
import { type AirFrame, type Decoder, type Profile, parseProfile } from "../../wire/profile.ts";
import type { Header } from "../journal/entries.ts";
import type { ReceiverResult } from "../result.ts";
import type { NodeRecord } from "./measurer.ts";

const SAMPLES = 5;
/** Kinds that come now and then. They do not show that a profile fits the stream of data. */
const INCIDENTAL = ["heartbeat", "identity", "join"];
/** Once so many records of data have come, the profile fits, and unmatched lines are looked at no more. */
const FITTING_RECORDS = 100;

export const isData = ({ kind }: Layout): boolean => !INCIDENTAL.includes(kind);

export interface Listener {
  record(record: NodeRecord): void;
  corrupt(): void;
  /** Whether this node is a board of the rig, and has power. */
  isOn(node: string): boolean;
  air?(frame: AirFrame): void;
}

/** What one receiver has delivered so far. */
export interface Heard extends ReceiverResult {
  heartbeats: number;
  /** Radio frames, whether or not they made a record. */
  frames: number;
  /** Records of the kinds that `isData` accepts. */
  data: number;
  /** Unmatched lines that came close to a rule, and what the last of them lacked. */
  nearly?: { count: number; line: string; why: string };
  /** Records that were dropped while the port was drained. */
  stale?: number;
}

/** Decodes each receiver's bytes through the profile that the journal holds for it. */
export class Reception {
  readonly heard = new Map<string, Heard>();
  readonly layouts: readonly Layout[];
  readonly #makers = new Map<string, () => Decoder>();
  readonly #decoders = new Map<string, Decoder>();
  readonly #draining = new Set<string>();

  constructor(header: Header, kinds: Kinds, listener: Listener) {
    const profiles: Profile[] = [];
    const draining = this.#draining;
    for (const { name, profile: source, boards, settings } of header.receivers) {
      const profile = parseProfile(source, kinds);
      const heard: Heard = {
        name,
        records: 0,
        unmatched: 0,
        corrupt: 0,
        samples: [],
        heartbeats: 0,
        frames: 0,
        data: 0,
      };
      const onlyNode = header.boards.find((board) => board.name === boards[0])?.node;
      profiles.push(profile);
      this.heard.set(name, heard);
      this.#makers.set(name, () =>
        profile.decoder(
          {
            air(frame) {
              heard.frames++;
              listener.air?.(frame);
            },
            record(record) {
              heard.records++;
              if (isData(record.layout)) heard.data++;
              if (record.layout.kind === "heartbeat") heard.heartbeats++;
              if (boards.length === 1 && record.layout.kind !== "heartbeat") record.node ??= onlyNode;
              if (record.node === undefined) return;
              if (draining.has(name) && !listener.isOn(record.node)) heard.stale = (heard.stale ?? 0) + 1;
              else listener.record(record as NodeRecord);
            },
            unmatched(frame) {
              if (heard.unmatched++ < SAMPLES) heard.samples.push(frame.toString("utf8", 0, 200));
              const miss = heard.data < FITTING_RECORDS ? profile.nearMiss?.(frame.toString()) : undefined;
              if (!miss?.isClose) return;
              heard.nearly = {
                count: (heard.nearly?.count ?? 0) + 1,
                line: excerpt(frame.toString()),
                why: miss.message,
              };
            },
            corrupt() {
              heard.corrupt++;
              listener.corrupt();
            },
          },
          settings,
        ),
      );
    }
    this.layouts = profiles.flatMap((profile) => profile.layouts);
    this.reset();
  }

  /** Forgets any half-received frame, because the ports were opened anew. */
  reset(): void {
    for (const name of this.#makers.keys()) this.reopen(name);
  }

  reopen(port: string): void {
    const make = this.#makers.get(port);
    if (make) this.#decoders.set(port, make());
    this.#draining.delete(port);
  }

  drain(port: string, on: boolean): void {
    if (on) this.#draining.add(port);
    else this.#draining.delete(port);
  }

  /** A command has gone out on this port. */
  turn(port: string): void {
    this.#decoders.get(port)?.turn?.();
  }

  /** Bytes from any other port are ignored. */
  push(port: string, bytes: Buffer): void {
    this.#decoders.get(port)?.push(bytes);
  }
}
