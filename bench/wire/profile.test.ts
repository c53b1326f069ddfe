import { describe, expect, test } from "vitest";
import { decode, hex, profileOf, talkTo } from "./testing.ts";

const slipRule = (rule: string) => profileOf(`framing: slip\nrecords:\n  - ${rule}`);
const slipped = (digits: string): Buffer => hex(`${digits} c0`);

describe("binary fields", () => {
  // The bytes are as Python's struct.pack writes these values.
  test.each([
    ["{ at: 1, type: u16 }", "00 3412", 0x1234],
    ["{ at: 0, type: u16, order: big }", "1234", 0x1234],
    ["{ at: 0, type: i16 }", "18fc", -1000],
    ["{ at: 0, type: i24, order: big }", "800000", -(2 ** 23)],
    ["{ at: 0, type: u32 }", "ffffffff", 2 ** 32 - 1],
    ["{ at: 0, type: u48 }", "000000000080", 2 ** 47],
    ["{ at: 0, type: i64 }", "feffffffffffffff", -2],
    ["{ at: 0, type: f32 }", "000074c2", -61],
    ["{ at: 0, type: f64, order: big }", "3ff8000000000000", 1.5],
    ["{ at: -1, type: i8 }", "01 02 c3", -61],
    ["{ at: 0, bit: 4, bits: 3 }", "d7", 5],
    ["{ at: 0, bit: 7 }", "80", 1],
    ["{ at: 0, type: i16, bit: 4, bits: 12 }", "e5ff", -2],
    ["{ at: 0, scale: 0.5, offset: -100 }", "05", -97.5],
    ["{ at: 0, values: { 0x10: 250 } }", "10", 250],
    ["{ value: 7 }", "00", 7],
  ])("%s reads %s", (field, bytes, seq) => {
    expect(decode(slipRule(`{ kind: packet, fields: { seq: ${field} } }`), slipped(bytes)).records).toEqual([
      { kind: "packet", seq },
    ]);
  });

  test("text, and a 64-bit node to its last digit", () => {
    const profile = slipRule(
      "{ kind: identity, fields: { node: { at: 0, type: u64, order: big }, firmware: { at: 8, type: dotted, size: 3 }, serial: { at: 11, type: text } } }",
    );
    expect(decode(profile, slipped("ffffffffffffff01 010a02 30303132 00 ff")).records).toEqual([
      { kind: "identity", node: "18446744073709551361", firmware: "1.10.2", serial: "0012" },
    ]);
  });

  test("a missing value is left out, and a float that is not finite gives no record", () => {
    const profile = slipRule(
      "{ kind: packet, when: { at: 0, equals: 1 }, fields: { seq: { at: 2, type: f32 }, rssi: { at: 1, type: i8, missing: 127 } } }",
    );
    const seen = decode(
      profile,
      slipped("01 7f 0000803f"),
      slipped("01 00 0100807f"),
      slipped("01 00 0000807f"),
      slipped("02"),
    );
    expect(seen).toMatchObject({ records: [{ seq: 1 }], corrupt: 2, unmatched: 1 });
    expect(seen.records[0]).not.toHaveProperty("rssi");
  });

  test("counters and time stamps wrap at their width, and levels do not", () => {
    const profile = slipRule(
      "{ kind: packet, rate: 5 Hz, fields: { seq: { at: 0, type: u16, bits: 12 }, time: { at: 2, type: u16, scale: 250 ms }, rssi: { at: 4 } } }",
    );
    expect(profile.layouts).toMatchObject([{ rateHz: 5, step: { time: 0.25 } }]);
    expect(profile.layouts[0].wrap).toEqual({ seq: 4096, time: 16384 });
  });

  test("a short frame with a good checksum is unmatched, and a bad checksum is corrupt", () => {
    const profile = profileOf(
      "framing: slip\nchecksum: sum8\nrecords: [{ kind: packet, when: { at: 0, equals: [1, 2] }, fields: { seq: { at: 1, type: u16 } } }]",
    );
    expect(decode(profile, slipped("02 0300 05"), slipped("01 03 04"))).toMatchObject({
      records: [{ seq: 3 }],
      unmatched: 1,
      corrupt: 0,
    });
    expect(decode(profile, slipped("02 0300 06"))).toMatchObject({ records: [], unmatched: 0, corrupt: 1 });
  });
});

describe("repeated groups", () => {
  const samples = (keys: string) =>
    slipRule(
      `{ kind: packet, when: { at: 0, equals: 9 }, fields: { node: { at: 0 }, seq: { at: 1 } }, repeat: { at: 3, size: 1, step: { seq: 1 }, fields: { rssi: { at: 0 } }, ${keys} } }`,
    );

  test.each([
    ["", ["254:10", "255:11", "0:12"]],
    ["count: 2", ["254:10", "255:11"]],
    ["count: { at: 2 }", ["254:10"]],
    ["until: -1", ["254:10", "255:11"]],
    ["step_from: last", ["252:10", "253:11", "254:12"]],
    ["unless: { at: 0, equals: 11 }", ["254:10", "0:12"]],
  ])("with %j", (keys, expected) => {
    const { records } = decode(samples(keys), slipped("09 fe 01 0a 0b 0c"));
    expect(records.map(({ node, seq, rssi }) => `${node}/${seq}:${rssi}`)).toEqual(
      expected.map((entry) => `9/${entry}`),
    );
  });

  test("a count beyond the frame gives none of its records", () => {
    expect(decode(samples("count: { at: 2 }"), slipped("09 00 04 0a 0b 0c"))).toMatchObject({
      records: [],
      corrupt: 1,
    });
  });

  test("an inner group with no count fills its entry", () => {
    const profile = slipRule(
      "{ kind: accel, repeat: { at: 0, size: 3, fields: { node: { at: 0 } }, repeat: { at: 1, size: 1, fields: { z: { at: 0 } } } } }",
    );
    expect(decode(profile, slipped("01 0a 0b  02 0c 0d")).records.map(({ node, z }) => `${node}:${z}`)).toEqual([
      "1:10",
      "1:11",
      "2:12",
      "2:13",
    ]);
  });

  test("a node steps with its slot, and each slot's samples start from the header's time", () => {
    const profile = slipRule(`kind: accel
    fields: { node: { value: 1 }, time: { at: 0 } }
    repeat:
      at: 1
      step: { node: 1 }
      unless: { at: 0, equals: 0xff }
      repeat: { at: 2, count: { at: 1 }, size: 1, step: { time: 500 ms }, fields: { z: { at: 0, type: i8 } } }`);
    expect(decode(profile, slipped("0a  00 02 01 02  ff 01 07  00 00  00 01 ff")).records).toEqual([
      { kind: "accel", node: "1", time: 10, z: 1 },
      { kind: "accel", node: "1", time: 10.5, z: 2 },
      { kind: "accel", node: "4", time: 10, z: -1 },
    ]);
  });
});

describe("lines", () => {
  test("a pattern, with banners, damage and a last line that has no end", () => {
    const profile = profileOf(
      "framing: lines\nrecords: [{ kind: packet, match: 'RX (?<node>\\w+) (?<seq>\\S+)', fields: { seq: { bits: 16 } } }]",
    );
    const seen = decode(profile, "\x1b[32mboot\r\nRX 0x07 1\rRX 7 1x\n", hex("ff fe 0a"), "RX 007 2");
    expect(seen).toMatchObject({
      records: [
        { node: "7", seq: 1 },
        { node: "7", seq: 2 },
      ],
      unmatched: 1,
      corrupt: 2,
    });
    expect(profile.layouts[0].wrap).toEqual({ seq: 65536 });
  });

  test("hexadecimal with no 0x, even where it looks like an exponent", () => {
    const profile = profileOf(
      "framing: csv\nrecords: [{ kind: packet, when: { from: 1, equals: 1A }, fields: { node: { from: 1, type: hex }, seq: { from: 2, type: hex } } }]",
    );
    expect(decode(profile, "1A,1E05\n1A,0x10\n1A,G\n")).toMatchObject({
      records: [{ node: "26", seq: 7685 }, { seq: 16 }],
      corrupt: 1,
    });
  });

  test("padding at the end of a line does not hide it", () => {
    const profile = profileOf("framing: lines\nrecords: [{ kind: packet, match: '^RX (?<seq>[0-9]+)$' }]");
    expect(decode(profile, "RX 1  \nRX 2\t\nRX 3 x\n").records).toMatchObject([{ seq: 1 }, { seq: 2 }]);
  });

  test("bytes spelled out in a line, beside a group", () => {
    const profile = profileOf(
      "framing: lines\nrecords: [{ kind: packet, match: '(?<rssi>-\\d+) \\[(?<bytes>.*)]', bytes: decimal, fields: { seq: { at: 1, type: u16 } } }]",
    );
    expect(decode(profile, "-60 [9, 2, 1]\n-60 [9, 256, 1]\n-60 [9, 2]\n")).toMatchObject({
      records: [{ rssi: -60, seq: 258 }],
      corrupt: 2,
    });
  });

  test("CSV: a row that is cut short is not trusted", () => {
    const profile = profileOf(
      'framing: csv\nseparator: ";"\nrecords: [{ kind: packet, when: { from: 1, equals: RX }, fields: { node: 2, seq: 3, rssi: 4 } }]',
    );
    expect(decode(profile, 'type;node;seq;rssi\nRX; "a" ;12;-60\nRX;a;13;\nRX;a;1\n')).toEqual({
      records: [
        { kind: "packet", node: "a", seq: 12, rssi: -60 },
        { kind: "packet", node: "a", seq: 13 },
      ],
      unmatched: 1,
      corrupt: 1,
      air: [],
    });
  });

  test("JSON: nested members, and nothing made of null, a list or a broken object", () => {
    const profile = profileOf(
      "framing: json\nrecords: [{ kind: accel, when: { from: t, equals: acc }, fields: { node: id, z: { from: a.2, scale: 1 mg } } }]",
    );
    const lines = [
      'I: {"t":"acc","id":3,"a":[0,0,-1000]}',
      '{"t":"acc","a":[0,0,null]}',
      '{"t":"acc","a":[0,0,[1]]}',
      '{"t":"acc","a":[0,',
      '{"t":"log"}',
      "boot {ok}",
    ];
    expect(decode(profile, lines.join("\n"))).toMatchObject({
      records: [{ node: "3", z: -1 }],
      corrupt: 3,
      unmatched: 2,
    });
  });

  test.each(["[a\\]]{20}", "\\x61{16,}", "a{3,40}", ".{17,35}?", "\\w{33}"])(
    "%s, with its large count, matches as it does in JavaScript",
    (part) => {
      const match = `^(?<serial>${part})a?a?!`;
      const profile = profileOf(`framing: lines\nrecords: [{ kind: identity, match: '${match}' }]`);
      const lines = Array.from({ length: 45 }, (_, count) => `${"a".repeat(count)}!`);
      const expected = lines.flatMap((line) => new RegExp(match).exec(line)?.groups.serial ?? []);
      expect(decode(profile, lines.join("\n")).records.map(({ serial }) => serial)).toEqual(expected);
    },
  );

  test.each(["(a+)+$", "(a|a)*b", ".*.*.*.*.*x"])(
    "%s gets through a line that would keep a backtracking engine busy for years",
    (match) => {
      const profile = profileOf(`framing: lines\nrecords: [{ kind: heartbeat, match: '${match}' }]`);
      expect(decode(profile, `${"a".repeat(16_000)}!\n`).unmatched).toBe(1);
    },
  );
});

describe("commands", () => {
  const profile = profileOf(`framing: sync
sync: { word: 40 53, length: { at: 3, type: u16 }, trailer: 40 45 }
checksum: sum8
records: [{ kind: heartbeat }]
start: [go, hello]
stop: hello
commands:
  go: [0x41]
  hello: "hi\\r"
  say: "say {word}\\r"
  tune: [0x45, { arg: frequency, type: u16, scale: 1 MHz }, { value: 0, type: u16 }]
  phy: [0x47, { arg: phy, values: { 0x12: oqpsk, 0: fsk } }]
  set: [1, { arg: level, type: i8 }]`);

  test("come out as the examples of TI's command format", () => {
    expect(profile.encode("go", {})).toEqual(hex("40 53 41 00 00 41 40 45"));
    expect(profile.encode("tune", { frequency: "2.405 GHz" })).toEqual(hex("40 53 45 04 00 65 09 00 00 B7 40 45"));
    expect(profile.encode("phy", { phy: "oqpsk" })).toEqual(hex("40 53 47 01 00 12 5A 40 45"));
    expect(profile.commands).toMatchObject({ go: [], tune: ["frequency"], say: ["word"] });
  });

  test.each([
    ["tune", { frequency: "2405" }, 'the argument "frequency": 2405 needs a unit'],
    ["tune", { frequency: "70 GHz" }, "70000 does not fit in u16"],
    ["tune", { frequency: "400 kHz" }, "is not a whole number of steps of 1 MHz"],
    ["tune", {}, 'the argument "frequency" is missing'],
    ["phy", { phy: "qpsk" }, 'Did you mean "oqpsk"?'],
    ["set", { level: "128" }, "holds -128 to 127"],
    ["set", { level: "1.5" }, "is not a whole number"],
    ["say", { word: "a\rreset" }, "holds a line break"],
  ])("%s refuses %j", (command, args, message) => {
    expect(() => profile.encode(command, args)).toThrow(message);
  });

  test("start and stop send theirs in order, and a forwarder is greeted", async () => {
    const talk = talkTo();
    await profile.start(talk, {});
    await profile.stop(talk);
    await profileOf("framing: tinyos-forwarder\nrecords: [{ kind: heartbeat }]").start(talk, {});
    expect(talk.sent).toEqual(["@SA\0\0A@E", "hi\r", "hi\r", "U "]);
  });
});

test("a receiver's frame can carry an 802.15.4 frame", () => {
  const profile = profileOf(
    "framing: slip\nair: { when: { at: 0, equals: 1 }, at: 1, until: -1, rssi: { at: -1, type: i8 }, channel: { value: 26 } }\nrecords: [{ kind: heartbeat }]",
  );
  expect(decode(profile, slipped("01 020007 c3"), slipped("02 020007 c3")).air).toEqual([
    { bytes: hex("020007"), rssiDbm: -61, channel: 26 },
  ]);
});

describe("a mistake is pointed at", () => {
  const seq = (field: string): string => `framing: slip\nrecords:\n  - kind: packet\n    fields:\n      seq: ${field}`;
  const line = (match: string): string => `framing: lines\nrecords:\n  - kind: packet\n    match: '${match}'`;
  test.each([
    ["framing: slp\nrecords: [{ kind: heartbeat }]", '1:10  unknown framing "slp". Did you mean "slip"?'],
    [seq("{ at: 0, type: u61 }"), '5:27  unknown type "u61"'],
    [seq("{ at: 0, ofset: 1 }"), '5:21  unknown key "ofset". Did you mean "offset"?'],
    [seq("{ at: 0, bit: 6, bits: 4 }"), "5:12  u8 has no bit 9"],
    [seq("{ at: -1, type: u16 }"), "5:18  u16 at -1 runs past the end"],
    [seq("{ type: u16 }"), '5:12  say where this value is, with "at"'],
    [seq("3"), '5:12  a binary frame has no value named "3"'],
    [seq("{ at: 0 }\n      time: { at: 1, scale: 10 }"), "6:29  10 needs a unit"],
    [seq("{ at: 0 }\n      rsi: { at: 1 }"), '6:7  unknown field of packet "rsi". Did you mean "rssi"?'],
    [seq("{ at: 0 }\n    when: { at: 0, equals: 256 }"), '6:28  "256" is not a whole number from 0 to 255'],
    [seq("{ at: 0 }\n    when: { at: 0, equal: 2 }"), '6:20  unknown key "equal". Did you mean "equals"?'],
    [seq("{ at: 0 }\n    repeat: { at: 1 }"), '6:5  "size" is missing'],
    [seq("{ at: 0 }\n    repeat: { at: 1, size: 1, count: { att: 0 } }"), '6:40  unknown key "att"'],
    [
      seq("{ at: 0 }\n    repeat: { at: 1, size: 1, step: { sq: 1 } }"),
      '6:39  unknown field "sq". Did you mean "seq"?',
    ],
    [seq("{ at: 0 }\n    repeat: { at: 1, size: 1, fields: { rssi: { at: 1 } } }"), "6:47  rssi runs past its entry"],
    [seq("{ at: 0 }\nchecksum: crc16-modbs"), '6:11  unknown checksum "crc16-modbs". Did you mean "crc16-modbus"?'],
    [seq("{ at: 0 }\nsync: { word: AA }"), '6:1  "sync" does not apply to the framing slip'],
    [seq("{ at: 0 }\ncommands: { go: [1, 256] }"), "6:21  256 does not fit in u8"],
    [seq("{ at: 0 }\ncommands: { go: [1] }\nstart: og"), '7:8  unknown command "og"'],
    [seq("{ at: 0 }\nheartbeat: 1 s"), '6:12  a heartbeat needs a record of kind "heartbeat"'],
    [line("(?<sq>.)"), '4:12  unknown field of packet "sq". Did you mean "seq"?'],
    [line("(?<receiver>.)"), '3:5  a packet record needs the field "seq"'],
    [line("(?<seq>.)\\1"), "4:12  this pattern could take very long"],
    [`${line("(?<seq>.)")}\n    fields: { sq: { bits: 8 } }`, '5:15  unknown field of packet "sq"'],
  ])("case %#", (text, message) => {
    expect(() => profileOf(text)).toThrow(`p.yaml:${message}`);
  });
});
