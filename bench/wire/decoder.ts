/** What a compiled profile offers, and what its decoder reports. Every framing is written against these. */
import type * as z from "zod";
import type { Source } from "../core/document.ts";
import type { AnyRecord, Layout } from "../core/records.ts";
import type { MacHeader } from "./air/mac.ts";
import type { NearMiss } from "./pattern.ts";
import type { Line } from "./text/line.ts";

/** Where a decoder puts what it makes of a stream. */
export interface RecordSink {
  record(record: AnyRecord): void;
  /** A whole frame that the profile does not describe, such as a boot banner. */
  unmatched(frame: Buffer): void;
  /** A frame that was damaged or dropped between the radio and the host. */
  corrupt(reason?: string): void;
  /** A line of text, before whatever is made of it. */
  line?(line: Line): void;
  /** A radio frame as it was on the air, for a capture file. Only receivers that pass on whole frames call it. */
  air?(frame: AirFrame): void;
}

/** An IEEE 802.15.4 MAC frame, without its FCS. Its bytes are valid only during the call. */
export interface AirFrame {
  readonly bytes: Buffer;
  readonly rssiDbm?: number | undefined;
  readonly channel?: number | undefined;
  readonly lqi?: number | undefined;
}

/** A frame that was received intact. */
export interface Heard extends AirFrame {
  readonly timeS: number | undefined;
  /** The capture kept only its first bytes. */
  readonly isCut?: boolean;
}

export interface AirRules {
  readonly layouts: readonly Layout[];
  /** Whether any record was made of the frame. */
  read(frame: Heard, header: MacHeader, sink: RecordSink): boolean;
}

export interface Decoder {
  push(bytes: Buffer): void;
  /** Call it at the end of a file: it reads a last line that has no line end, and reports a frame that was cut short. */
  end?(): void;
  /** Call it when a command goes out. Where nothing marks the start of a frame, that puts the frames back in step. */
  turn?(): void;
}

/** A conversation with a receiver, for setting it up. Its bytes also reach the decoder. */
export interface Talk {
  send(bytes: Uint8Array): Promise<void>;
  /** Waits until `match` finds a reply in what arrived since the last `send`, given a character a byte. */
  receive<T>(match: (buffered: string) => { reply: T; length: number } | undefined, timeoutS?: number): Promise<T>;
  /** Like `receive`, and gives undefined when the time is up. */
  listen<T>(
    match: (buffered: string) => { reply: T; length: number } | undefined,
    forS: number,
  ): Promise<T | undefined>;
  pause(delayS: number): Promise<void>;
  /** A rig error that names the receiver. */
  error(problem: string): Error;
}

/** How one receiver's bytes become records, and how to talk back to it. */
export interface Profile {
  readonly source: Source;
  readonly description?: string | undefined;
  /** False if the stream is lines of text, which a log file may hold in any encoding. */
  readonly binary: boolean;
  readonly layouts: readonly Layout[];
  /** The receiver sends a heartbeat record at least this often. */
  readonly heartbeatS?: number | undefined;
  /** The speed of its port, unless the rig gives one. */
  readonly baud?: number | undefined;
  /** For a radio test mode: the time between packets of a sender that cannot count, and what to know about its counts. */
  readonly exchange: { readonly intervalS: number | undefined; readonly caveat: string | undefined };
  /** Whether the device must reply to `stop`, so that a failure to stop is known. */
  readonly confirmsStop: boolean;
  /** Each command's name, with the arguments that it takes. */
  readonly commands: Readonly<Record<string, readonly string[]>>;
  /** Whether the device must reply to a command. */
  awaitsReply(command: string): boolean;
  /** Sends a command, and returns what the device said. Throws a rig error if it refuses, or owes a reply. */
  ask(talk: Talk, command: string, args: Readonly<Record<string, string>>): Promise<string[]>;
  /** The bytes of a command. Throws an InputError if an argument does not fit. */
  encode(command: string, args: Readonly<Record<string, string>>): Buffer;
  /** `settings` are the receiver's, from which a sniffer's frames get their channel. */
  decoder(sink: RecordSink, settings?: Readonly<Record<string, unknown>>): Decoder;
  /** How close an unmatched line comes to a rule's pattern, if it comes close at all. */
  nearMiss?(line: string): NearMiss | undefined;
  /** How it reads 802.15.4 frames, if it does. Such a profile can also decode a capture file. */
  readonly air?: AirRules;
  /** The keys that a rig may give under the receiver's `with`, such as a sniffer's channel. */
  readonly settings?: z.ZodRawShape;
  /** Sets the receiver up once its port is open. */
  start?(talk: Talk, settings: Readonly<Record<string, unknown>>): Promise<void>;
  stop?(talk: Talk): Promise<void>;
}
