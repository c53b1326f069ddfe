/** TI's SmartRF Packet Sniffer 2 firmware, on CC13xx and CC26xx boards. */
import { integer } from "../../core/schema.ts";
import { CHECKSUMS, sealOf } from "../checksums.ts";
import type { Talk } from "../decoder.ts";
import { syncWord } from "../framing/sync.ts";
import { FCS16 } from "./mac.ts";
import { channelOf, channelSetting, type Sniffer } from "./sniffer.ts";

const COMMANDS = { ping: 0x40, start: 0x41, stop: 0x42, frequency: 0x45, PHY: 0x47 };
const [RESPONSE, DATA, ERROR] = [0x80, 0xc0, 0xc1];
const STATUSES = ["ok", "time-out", "bad checksum", "unknown command", "wrong state", "bad parameter"];
const TYPE_AT = 2;
const PAYLOAD_AT = 5;
/** After a 6-byte time stamp. */
const PHY_LENGTH_AT = PAYLOAD_AT + 6;
const CRC_OK = 0x80;

/** The index of the 2.4 GHz O-QPSK PHY for each firmware id. TI's table grew with the version: 0x0108 is 1.8. */
const PHYS = [
  { ids: [0x20, 0x21, 0x22], since: 0, index: 0 },
  { ids: [0x30], since: 0x0108, index: 0x04 },
  { ids: [0x50], since: 0x0108, index: 0x08 },
  { ids: [0x30], since: 0x0109, index: 0x0d },
  { ids: [0x50], since: 0x0109, index: 0x12 },
  { ids: [0x51], since: 0x010a, index: 0x12 },
];
const NAME_THE_PHY = 'Give the index of its 2.4 GHz 802.15.4 PHY as "phy", under "with".';

const framing = syncWord(
  {
    word: Buffer.from("@S"),
    length: { at: 3, type: "u16", order: "little", add: 0 },
    trailer: Buffer.from("@E"),
    maxBytes: 256,
    isUnsealed: (bytes, at) => bytes[at + TYPE_AT] === DATA || bytes[at + TYPE_AT] === ERROR,
  },
  sealOf(CHECKSUMS.sum8, "little", TYPE_AT),
);

/** The payload of the first response, among whatever data frames are still arriving. */
function findResponse(buffered: string): { reply: Buffer; length: number } | undefined {
  let reply: Buffer | undefined;
  const framer = framing.framer({
    corrupt() {},
    frame(bytes) {
      if (bytes[TYPE_AT] === RESPONSE && bytes.length > PAYLOAD_AT) reply ??= Buffer.from(bytes.subarray(PAYLOAD_AT));
    },
  });
  framer.push(Buffer.from(buffered, "latin1"));
  framer.end();
  return reply && { reply, length: buffered.length };
}

async function ask(talk: Talk, command: keyof typeof COMMANDS, ...payload: number[]): Promise<Buffer> {
  await talk.send(framing.wrap(Buffer.from([COMMANDS[command], ...payload])));
  const reply = await talk.receive(findResponse);
  const status = STATUSES[reply[0] as number] ?? `status ${reply[0]}`;
  const wasStopped = command === "stop" && status === "wrong state";
  const advice = command === "PHY" ? `. ${NAME_THE_PHY}` : "";
  if (status !== "ok" && !wasStopped) throw talk.error(`refused the ${command} command: ${status}${advice}`);
  return reply;
}

export const ti: Sniffer = {
  settings: { channel: channelSetting, phy: integer({ min: 0, max: 255 }).optional() },

  decoder: (heard, sink, channel) =>
    framing.framer({
      corrupt: () => sink.corrupt(),
      frame(bytes) {
        if (bytes[TYPE_AT] === RESPONSE) return;
        const [start, end] = [PHY_LENGTH_AT + 1, bytes.length - 2];
        // An error frame says that the sniffer's buffer overflowed, which is no loss on the air.
        if (bytes[TYPE_AT] !== DATA || bytes[PHY_LENGTH_AT] !== end - start) return sink.corrupt();
        // The firmware marks a frame that was damaged on the air as good, so its FCS decides. The frame counts as lost.
        if (!((bytes[end + 1] as number) & CRC_OK) || !FCS16.holds(bytes, start, end)) return sink.unmatched(bytes);
        const timeS = bytes.readUIntLE(PAYLOAD_AT, 6) / 1e6;
        heard({ bytes: bytes.subarray(start, end - FCS16.size), rssiDbm: bytes.readInt8(end), channel, timeS });
      },
    }),

  async start(talk, settings) {
    const frequencyMHz = 2405 + 5 * (channelOf(settings) - 11);
    const [firmware, minor = 0, major = 0] = (await ask(talk, "ping")).subarray(4);
    const known = PHYS.findLast(({ ids, since }) => ids.includes(firmware ?? -1) && major * 256 + minor >= since);
    const phy = settings.phy === undefined ? known?.index : Number(settings.phy);
    if (phy === undefined) {
      const id = `the unknown firmware id 0x${firmware?.toString(16)} in version ${major}.${minor}`;
      throw talk.error(`has ${firmware === undefined ? "no firmware id" : id}. ${NAME_THE_PHY}`);
    }
    await ask(talk, "stop");
    await ask(talk, "PHY", phy);
    await ask(talk, "frequency", frequencyMHz & 0xff, frequencyMHz >> 8, 0, 0);
    await ask(talk, "start");
  },

  stop: async (talk) => void (await ask(talk, "stop")),
};
