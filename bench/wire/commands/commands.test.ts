import { describe, expect, it } from "vitest";
import { parseProfile } from "../profile.ts";
import { decode, hex, talkTo } from "../testing.ts";

const profileOf = (text) => parseProfile({ path: "p.yaml", text });
const TEXT = String.raw`
framing: lines
records: [{ kind: tally, match: 'n=(?<sent>\d+)' }]
replies: { prompt: "$ ", ok: '^OK$', refused: '^ERR \d+' }
commands:
  go: "go {n}\n"
  both: ["one\n", "two\n"]
  either: { send: "new\n", else: "old\n" }
  maybe: { send: "new\n", optional: true }
  named: { send: "READY?\n", ok: READY }
  poll: { send: "n?\n", timeout: 300 ms, until: { sum: sent, reaches: "{n}" } }
  long: [{ send: "tx\n" }, { ok: '^END$', takes: "{n} x 1 ms" }]
`;

/** Runs a command against a device that gives these replies in turn, a byte at a time. */
async function ask(command, replies, text = TEXT) {
  const left = [...replies];
  const talk = talkTo(() => (left.length > 1 ? left.shift() : left[0]));
  const said = await profileOf(text).ask(talk, command, { n: "30" });
  return { said, sent: talk.sent };
}

describe("a command in text", () => {
  it("is answered past its echo, prompts and colours", async () => {
    const reply = "$ go 30\r\n\x1b[1;32mgoing\x1b[m\r\nOK\r\n$ ";
    expect(await ask("go", [reply])).toEqual({ sent: ["go 30\n"], said: ["going", "OK"] });
  });

  it.each([
    ["a refusal", "go", "go 30\r\nERR 13 busy\r\n$ ", 'refused "go 30" with "ERR 13 busy"'],
    ["a refusal that follows the word of success", "go", "OK\r\nERR 2\r\n$ ", 'refused "go 30" with "ERR 2"'],
    ["silence", "go", "", 'gave no reply to "go 30" in 2 s. Is it switched on'],
    ["a reply of another kind", "go", "what?\r\n$ ", 'It sent only "what?"'],
    ["an echo that fits the pattern", "named", "READY?\r\n", "It only echoed it"],
    ["an earlier command's success", "go", "OK\r\n$ go 30\r\n", undefined],
    ["a refusal of both forms", "either", "ERR 1\n", 'refused "old"'],
    ["work that never ends", "long", "OK\n$ ", 'no reply to "tx" in 2.03 s'],
  ])("fails on %s", async (_, command, reply, message) => {
    // The last of these comes in one piece, as it does when the earlier reply was still in the port.
    const talk = talkTo(() => reply);
    if (!message) talk.listen = async (match) => match(reply)?.reply;
    await expect(profileOf(TEXT).ask(talk, command, { n: "30" })).rejects.toThrow(message ?? "gave no reply");
  });

  it("sends no more of a list once a message is refused", async () => {
    const talk = talkTo(() => "ERR 7\n");
    await expect(profileOf(TEXT).ask(talk, "both", {})).rejects.toThrow('refused "one"');
    expect(talk.sent).toEqual(["one\n"]);
  });

  it("may have another form, or be allowed to fail", async () => {
    expect((await ask("either", ["ERR 6\n", "OK\n"])).sent).toEqual(["new\n", "old\n"]);
    expect((await ask("either", ["OK\n"])).sent).toEqual(["new\n"]);
    expect((await ask("maybe", ["ERR 6\n"])).said).toEqual(["ERR 6"]);
  });

  it("finds the end of its work even before the first reply", async () => {
    expect((await ask("long", ["END\nOK\n$ "])).sent).toEqual(["tx\n"]);
  });

  it("is asked again while a count climbs, and no longer once the count stands still", async () => {
    const counts = (...values) => values.map((value) => `n=${value}\nOK\n`);
    expect((await ask("poll", counts(1, 2, 3, 4, 4, 5, 30))).sent).toHaveLength(7);
    await expect(ask("poll", counts(10, 20))).rejects.toThrow("sent stays at 20 of 30");
  });

  it("is accepted by silence where only a refusal is described", async () => {
    const quiet =
      'framing: lines\nrecords: [{ kind: heartbeat, match: H }]\nreplies: { refused: ERR }\ncommands: { go: "go\\n" }';
    expect((await ask("go", [""], quiet)).sent).toEqual(["go\n"]);
    await expect(ask("go", ["ERR\n"], quiet)).rejects.toThrow("refused");
  });
});

const words = (commands, order = "big") =>
  profileOf(
    `framing: fixed\nsize: 2\norder: ${order}\nrecords: [{ kind: tally, fields: { received: { at: 0, type: u16 } } }]\ncommands: ${commands}`,
  );

describe("the bytes of a command", () => {
  it("are those of its escapes, while its letters and arguments stay UTF-8", () => {
    const profile = words(String.raw`{ raw: "\x93\x94", mixed: "µ\xFF{a}" }`);
    expect(profile.encode("raw", {})).toEqual(hex("93 94"));
    expect(profile.encode("mixed", { a: "é" })).toEqual(hex("C2 B5 FF C3 A9"));
  });

  it("pack bit fields from the highest down", () => {
    const fields = "{ go: [{ value: 5, bits: 3 }, { arg: n, bits: 13 }] }";
    expect(words(fields).encode("go", { n: "258" })).toEqual(hex("A1 02"));
    expect(words(fields, "little").encode("go", { n: "258" })).toEqual(hex("02 A1"));
    expect(() => words(fields).encode("go", { n: "8192" })).toThrow('"n": 8192 does not fit in 13 bits');
  });

  it.each([
    ["{ go: [{ value: 1, bits: 3 }, 7] }", "add up to 3 bits"],
    ["{ go: [1, 2, 3] }", "makes 3 bytes, and a word has 2"],
    ["{ go: { send: [1, 2], ok: Done } }", "a binary reply is told as in"],
    ["{ go: { send: [1, 2], else: [3, 4] } }", '"else" needs "ok" or "refused"'],
    ["{ go: [{ send: [1, 2], okay: 1 }] }", 'unknown key "okay"'],
    ["{ go: [{ ok: { at: 0, equals: 1 } }] }", "begins by sending"],
  ])("cannot be %s", (commands, message) => {
    expect(() => words(commands)).toThrow(message);
  });
});

it("words fall back in step at each command, after a stray byte", () => {
  const counts = [];
  const decoder = words("{}").decoder({
    record: ({ received }) => counts.push(received),
    unmatched() {},
    corrupt() {},
  });
  decoder.push(hex("FF"));
  decoder.turn();
  for (const byte of ["56", "AC"]) decoder.push(hex(byte));
  expect(counts).toEqual([22_188]);
});

describe("HCI", () => {
  const HCI = `
framing: hci
commands: { go: [{ value: 0x201D, type: u16 }, 19] }
records: [{ kind: tally, when: { at: 4, type: u16, equals: 0x201F }, fields: { received: { at: 7, type: u16 } } }]`;

  it("takes only the reply to its own opcode", async () => {
    expect((await ask("go", [hex("04 0E 03 01 00 00 04 0E 04 01 1D 20 00")], HCI)).sent).toEqual([
      "\x01\x1d\x20\x01\x13",
    ]);
    await expect(ask("go", [hex("04 0E 04 01 03 0C 00")], HCI)).rejects.toThrow("gave no reply");
  });

  it.each([
    ["04 0E 04 01 1D 20 12", "status 0x12, invalid parameters"],
    ["04 0F 04 01 01 1D 20", "status 0x01, unknown command"],
  ])("knows %s as a refusal", async (event, why) => {
    await expect(ask("go", [hex(event)], HCI)).rejects.toThrow(`refused 01 1D 20 01 13 with ${why}`);
  });

  it("reads an event that follows noise", () => {
    const { records, corrupt } = decode(profileOf(HCI), hex("00 FF 04 0E 06 01 1F 20 00 DC 05"));
    expect([records.map(({ received }) => received), corrupt]).toEqual([[1500], 1]);
  });
});
