import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { locate } from "../../core/shipped.ts";
import { readSource } from "../../core/text.ts";
import { parseProfile } from "../profile.ts";
import { cut, decode, hex, profileOf, talkTo } from "../testing.ts";

const nordic = parseProfile(readSource(locate("profile", "sniffer/nordic")));
const ti = parseProfile(readSource(locate("profile", "sniffer/ti")));

// tshark reads this frame as sequence number 1 from source 0x0001, with the good FCS 0x669d.
const FRAME = "4188012200ffff01003f066869";
const PACKET = { kind: "packet", node: "1", seq: 1, rssi: -61, time: 12.345678 };
const nordicLine = (time = 12345678, frame = FRAME): string =>
  `received: ${frame}9d66 power: -61 lqi: 200 time: ${time}\r\n`;
const tiData = (frame = FRAME, status = "80"): Buffer =>
  hex(`4053 c0 1800 4e61bc000000 0f ${frame} 9d66 c3 ${status} 4045`);

describe("Nordic", () => {
  test("reads the line that Nordic's script accepts, also behind a coloured prompt", () => {
    const seen = decode(
      { decoder: (sink) => nordic.decoder(sink, { channel: 26 }) },
      nordicLine(),
      `\x1b[1;32muart:~$ \x1b[m${nordicLine()}`,
      "26\r\n",
    );
    expect(seen).toMatchObject({ records: [PACKET, PACKET], unmatched: 1, corrupt: 0 });
    expect(seen.air[0]).toMatchObject({ bytes: hex(FRAME), rssiDbm: -61, lqi: 200, channel: 26 });
    expect(nordic.layouts[0].wrap).toEqual({ seq: 256 });
  });

  test("a line that lost characters is corrupt", () => {
    expect(decode(nordic, nordicLine(1, FRAME.slice(1)), nordicLine().slice(12))).toMatchObject({
      records: [],
      corrupt: 2,
    });
  });

  test("time runs on when a signed 32-bit timer wraps", () => {
    const [before, after] = decode(nordic, nordicLine(2 ** 31 - 1e6), nordicLine(-(2 ** 31) + 1e6)).records;
    expect(after.time - before.time).toBeCloseTo(2, 6);
  });

  test("a copy of the profile decodes payloads", () => {
    const profile = profileOf(
      "framing: nordic-sniffer\nrecords: [{ kind: identity, when: { at: 1, equals: 6 }, fields: { node: source, serial: { at: 2, type: text } } }]",
    );
    expect(decode(profile, nordicLine()).records).toEqual([{ kind: "identity", node: "1", serial: "hi" }]);
  });

  const shell = (channel: number) =>
    talkTo((written) => (String(written) === "channel\r\n" ? `channel 15\r\n${nordicLine()}\x1b[m${channel}\r\n` : ""));

  test("is set up as Nordic's script does it, with the channel read back", async () => {
    const talk = shell(26);
    await nordic.start(talk, { channel: 26 });
    await nordic.stop(talk);
    expect(talk.sent.join("")).toBe("sleep\r\nshell echo off\r\nchannel 26\r\nchannel\r\nreceive\r\n\r\nsleep\r\n");
    await expect(nordic.start(shell(11), { channel: 26 })).rejects.toThrow("was set to channel 26, and reads back 11");
  });
});

describe("TI", () => {
  const OK = "40 53 80 01 00 00 81 40 45";
  const WRONG_STATE = "40 53 80 01 00 04 85 40 45";
  const CC1352P = "40 53 80 07 00 00 5013 21 50 0901 65 40 45";
  const UNKNOWN = "40 53 80 07 00 00 5013 21 51 0901 66 40 45";
  const board = (replies: Record<number, string>) =>
    talkTo((written) => Buffer.concat([tiData(), hex(replies[written[2]] ?? OK)]));

  test("reads data frames, and passes over responses", () => {
    const seen = decode(ti, hex(OK), tiData());
    expect(seen).toMatchObject({ records: [PACKET], unmatched: 0, corrupt: 0, air: [{ bytes: hex(FRAME) }] });
  });

  test("tells damage on the air, whatever its status says, from a frame cut on the serial line and an overflow", () => {
    const damaged = FRAME.replace("418801", "418802");
    for (const status of ["00", "80"])
      expect(decode(ti, tiData(damaged, status))).toEqual({ records: [], air: [], unmatched: 1, corrupt: 0 });
    const cut = Buffer.from(tiData().filter((_, at) => at !== 15));
    expect(decode(ti, cut, hex("4053 c1 0100 01 4045"))).toEqual({
      records: [],
      air: [],
      unmatched: 0,
      corrupt: 2,
    });
  });

  test("is set up with the documented commands, though it was already stopped", async () => {
    const talk = board({ 64: CC1352P, 66: WRONG_STATE });
    await ti.start(talk, { channel: 11 });
    const commands = [
      "40 53 40 00 00 40 40 45",
      "40 53 42 00 00 42 40 45",
      "40 53 47 01 00 12 5A 40 45",
      "40 53 45 04 00 65 09 00 00 B7 40 45",
      "40 53 41 00 00 41 40 45",
    ];
    expect(talk.sent).toEqual(commands.map((command) => hex(command).toString("latin1")));
  });

  test.each([
    ["30 0801 46", "04 4C"],
    ["50 0801 66", "08 50"],
    ["51 0a01 69", "12 5A"],
  ])("the PHY follows the firmware's id and version (%s)", async (firmware, phy) => {
    const talk = board({ 64: `40 53 80 07 00 00 5213 21 ${firmware} 40 45` });
    await ti.start(talk, { channel: 11 });
    expect(talk.sent).toContain(hex(`40 53 47 01 00 ${phy} 40 45`).toString("latin1"));
  });

  test("a refusal is an error, and unknown firmware needs its PHY named", async () => {
    await expect(ti.start(board({ 64: CC1352P, 69: WRONG_STATE }), { channel: 11 })).rejects.toThrow(
      "refused the frequency command: wrong state",
    );
    await expect(ti.start(board({ 64: UNKNOWN }), { channel: 11 })).rejects.toThrow("unknown firmware id 0x51");
    const talk = board({ 64: UNKNOWN });
    await ti.start(talk, { channel: 11, phy: 0x11 });
    expect(talk.sent).toContain(hex("40 53 47 01 00 11 59 40 45").toString("latin1"));
  });
});

test.each([
  ["Nordic", nordic, Buffer.from(nordicLine())],
  ["TI", ti, tiData()],
])("%s: any split gives the same, and a frame after garbage is read", (_, profile, frame) => {
  const garbage = fc
    .tuple(fc.uint8Array(), fc.nat(frame.length - 8))
    .map(([noise, length]) => Buffer.of(...noise, ...frame.subarray(0, length)));
  const property = fc.property(garbage, fc.array(fc.nat()), (noise, places) => {
    const stream = Buffer.concat([noise, frame, frame]);
    const seen = decode(profile, stream);
    expect(decode(profile, ...cut(stream, places))).toEqual(seen);
    expect([[PACKET], [PACKET, PACKET]]).toContainEqual(seen.records);
  });
  fc.assert(property, { seed: 154, numRuns: 150 });
});
