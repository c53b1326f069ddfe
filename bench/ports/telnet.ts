/** The part of telnet that RFC 2217 rests on: commands that are mixed into a stream of data. */

export const IAC = 0xff;
export const [SE, SB, WILL, WONT, DO, DONT] = [0xf0, 0xfa, 0xfb, 0xfc, 0xfd, 0xfe];

const MAX_SUBNEGOTIATION_BYTES = 256;

export interface TelnetEvents {
  data(bytes: Buffer): void;
  option(verb: number, option: number): void;
  /** What stood between IAC SB and IAC SE. */
  subnegotiation(bytes: Buffer): void;
}

export function doubleIac(bytes: Uint8Array): Buffer {
  return Buffer.from([...bytes].flatMap((byte) => (byte === IAC ? [IAC, IAC] : byte)));
}

/** Any split of the stream gives the same data and commands, in the same order. */
export function telnetReader(events: TelnetEvents): (chunk: Buffer) => void {
  let isAfterIac = false;
  let verb: number | undefined;
  let inner: number[] | undefined;
  const command = (byte: number): void => {
    if (byte >= WILL) verb = byte;
    else if (byte === SB) inner = [];
    else if (byte === SE && inner) {
      events.subnegotiation(Buffer.from(inner));
      inner = undefined;
    }
  };
  return (chunk) => {
    for (let at = 0; at < chunk.length; at++) {
      const byte = chunk[at] as number;
      if (verb !== undefined) {
        events.option(verb, byte);
        verb = undefined;
      } else if (isAfterIac !== (byte === IAC)) {
        if (isAfterIac) command(byte);
        isAfterIac = !isAfterIac;
      } else if (inner) {
        isAfterIac = false;
        if (inner.length < MAX_SUBNEGOTIATION_BYTES) inner.push(byte);
      } else {
        isAfterIac = false;
        const next = chunk.indexOf(IAC, at + 1);
        const end = next < 0 ? chunk.length : next;
        events.data(chunk.subarray(at, end));
        at = end - 1;
      }
    }
  };
}
