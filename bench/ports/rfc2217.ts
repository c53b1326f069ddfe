/** A serial port on another computer, whose line settings travel with the data. */
import { RigError } from "../core/errors.ts";
import { labelOf, lineOf, type Port, type PortEvents, type PortSpec } from "./port.ts";
import { openTcp } from "./tcp.ts";
import { DO, DONT, doubleIac, IAC, SB, SE, telnetReader, WILL, WONT } from "./telnet.ts";

const [BINARY, SUPPRESS_GO_AHEAD, COM_PORT] = [0x00, 0x03, 0x2c];
const [BAUD, DATA_BITS, PARITY, STOP_BITS, CONTROL] = [1, 2, 3, 4, 5];
const ANSWER = 100;
const SETUP_TIMEOUT_MS = 5000;
const MAX_GREETING = 200;

/** All that this end agrees to. It offers them at once, so it never has to answer a request for one. */
const OFFERS = [
  [WILL, COM_PORT],
  [WILL, BINARY],
  [DO, BINARY],
  [WILL, SUPPRESS_GO_AHEAD],
  [DO, SUPPRESS_GO_AHEAD],
] as const;

interface Setting {
  readonly name: string;
  readonly value: number;
}

function lineSettings(spec: PortSpec): Map<number, Setting> {
  const line = lineOf(spec);
  return new Map([
    [BAUD, { name: "baud", value: line.baudRate }],
    [DATA_BITS, { name: "data_bits", value: line.dataBits }],
    [PARITY, { name: "parity", value: { none: 1, odd: 2, even: 3 }[line.parity] }],
    [STOP_BITS, { name: "stop_bits", value: line.stopBits }],
  ]);
}

function request(command: number, value: number): Buffer {
  const bytes = Buffer.alloc(command === BAUD ? 4 : 1);
  bytes.writeUIntBE(value, 0, bytes.length);
  return Buffer.from([IAC, SB, COM_PORT, command, ...doubleIac(bytes), IAC, SE]);
}

/** Flow control, DTR and RTS. A server with no such lines never answers these, so nothing waits for them. */
function controlRequests({ rtscts, dtr, rts }: PortSpec): Buffer[] {
  const values = [rtscts ? 3 : 1, dtr === undefined ? [] : dtr ? 8 : 9, rts === undefined ? [] : rts ? 11 : 12];
  return values.flat().map((value) => request(CONTROL, value));
}

export async function openRfc2217(spec: PortSpec, events: PortEvents, timeoutMs = SETUP_TIMEOUT_MS): Promise<Port> {
  const unconfirmed = lineSettings(spec);
  let isAgreed = false;
  let greeting = "";
  let finish: (problem?: string) => void;
  const setUp = new Promise<string | undefined>((resolve) => {
    finish = resolve;
  });
  // A write that fails is followed by the socket's own report of the loss.
  const send = (bytes: Uint8Array): void => void tcp.write(bytes).catch(() => {});

  const read = telnetReader({
    data(bytes) {
      // Until the line is set, its bytes were received at some other baud rate.
      if (unconfirmed.size === 0) events.data(bytes);
      else greeting = (greeting + bytes.toString("latin1")).slice(-MAX_GREETING);
    },
    option(verb, option) {
      const agreement = verb === DO || verb === DONT ? WILL : DO;
      const isOffered = OFFERS.some((offer) => offer[0] === agreement && offer[1] === option);
      if (verb === DONT || verb === WONT) {
        if (isOffered && option === BINARY) finish("the server refuses binary mode, and would alter the data");
        if (isOffered && option === COM_PORT) finish("the server refuses RFC 2217. Switch that on in its settings.");
      } else if (!isOffered) send(Buffer.of(IAC, verb === DO ? WONT : DONT, option));
      else if (option === COM_PORT && !isAgreed) {
        isAgreed = true;
        const settings = [...unconfirmed].map(([command, { value }]) => request(command, value));
        send(Buffer.concat([...settings, ...controlRequests(spec)]));
      }
    },
    subnegotiation(bytes) {
      const command = (bytes[1] ?? 0) - ANSWER;
      const wanted = unconfirmed.get(command);
      if (bytes[0] !== COM_PORT || !wanted || bytes.length < 3) return;
      const actual = bytes.readUIntBE(2, Math.min(4, bytes.length - 2));
      if (actual === wanted.value) unconfirmed.delete(command);
      else
        finish(`the server did not take the ${wanted.name} setting: asked for ${wanted.value}, it answered ${actual}`);
      if (unconfirmed.size === 0) finish();
    },
  });
  const lost = (cause: string): void => {
    if (unconfirmed.size === 0) events.lost(cause);
    else if (/in use/i.test(greeting)) finish("the port is busy. Close the other program that is using it.");
    else finish(greeting.trim() ? `${cause}, after it sent ${JSON.stringify(greeting.trim())}` : cause);
  };

  const tcp = await openTcp(spec, { data: read, lost });
  send(Buffer.from(OFFERS.flatMap((offer) => [IAC, ...offer])));
  const timer = setTimeout(() => {
    const silence = `in ${timeoutMs / 1000} s`;
    if (isAgreed) finish(`the server did not confirm the line settings ${silence}`);
    else finish(`no answer to RFC 2217 ${silence}. For a plain socket, write the port as tcp://host:port.`);
  }, timeoutMs);
  const problem = await setUp;
  clearTimeout(timer);
  if (problem !== undefined) {
    await tcp.close();
    throw new RigError(`cannot open ${labelOf(spec)}: ${problem}`);
  }
  return { write: (bytes) => tcp.write(doubleIac(bytes)), close: tcp.close };
}
