import { describe, expect, it } from "vitest";
import { commonKinds } from "../../core/kinds.ts";
import { Reception } from "./reception.ts";

const LINES = String.raw`
framing: lines
records:
  - { kind: packet, match: '^PACKET (?<seq>\d+)( from (?<node>\d+))?$' }
  - { kind: heartbeat, match: ^ALIVE }
  - { kind: identity, match: '^FW (?<firmware>\S+)' }
  - { kind: join, match: '^JOIN (?<node>\d+)' }`;
const WORDS = "{ framing: fixed, size: 2, records: [{ kind: packet, fields: { seq: { at: 0 } } }] }";
const SNIFFER = "{ framing: nordic-sniffer, records: [{ kind: packet, fields: { node: source, seq: sequence } }] }";

/** One receiver, "base". Board a is node 1 and has power; board b is node 2 and has none. */
function receiving({ profile = LINES, boards = ["a", "b"], settings = {}, air } = {}) {
  const told = [];
  const header = {
    boards: [
      { name: "a", node: "1" },
      { name: "b", node: "2" },
    ],
    receivers: [{ name: "base", profile: { path: "my.profile.yaml", text: profile }, boards, settings }],
  };
  const reception = new Reception(header, commonKinds, {
    record: ({ layout, node, seq = "" }) => told.push(`${node}: ${layout.kind} ${seq}`.trim()),
    corrupt: () => told.push("corrupt"),
    isOn: (node) => node === "1",
    air,
  });
  const send = (text, port = "base") => reception.push(port, Buffer.from(text));
  return { reception, told, send, heard: reception.heard.get("base") };
}

describe("records", () => {
  it("are counted, with data and heartbeats apart", () => {
    const { send, heard } = receiving();
    send("PACKET 1 from 1\nPACKET 2\nALIVE\nFW 1.0\nJOIN 1\n");
    const none = { unmatched: 0, corrupt: 0, samples: [], frames: 0 };
    expect(heard).toEqual({ name: "base", records: 5, data: 2, heartbeats: 1, ...none });
  });

  it("have the layouts of the profile's rules", () => {
    const { layouts } = receiving().reception;
    expect(layouts.map(({ kind }) => kind)).toEqual(["packet", "heartbeat", "identity", "join"]);
  });

  it.each([
    ["go to the node that they name", ["b"], "PACKET 5 from 7", ["7: packet 5"]],
    ["go to a receiver's only board if they name no node", ["b"], "PACKET 5", ["2: packet 5"]],
    ["go to none of several boards if they name no node", ["a", "b"], "PACKET 5", []],
    ["go to the node that they name on a receiver with no boards", [], "PACKET 5 from 7", ["7: packet 5"]],
    ["of a receiver's heartbeat are no sign of its only board", ["b"], "ALIVE", []],
  ])("%s", (_, boards, line, expected) => {
    const { send, told } = receiving({ boards });
    send(`${line}\n`);
    expect(told).toEqual(expected);
  });
});

describe("a line that gives no record", () => {
  it("is corrupt if it is garbled", () => {
    const { send, told, heard } = receiving();
    send("PA\x01\x02KET\n");
    expect([told, heard.corrupt, heard.unmatched]).toEqual([["corrupt"], 1, 0]);
  });

  it("is otherwise unmatched, and the first five are kept, up to 200 bytes of each", () => {
    const { send, heard } = receiving();
    send(`${"x".repeat(201)}\n2 µs\n3\n4\n5\n6\n`);
    expect(heard).toMatchObject({ unmatched: 6, samples: ["x".repeat(200), "2 µs", "3", "4", "5"] });
  });

  it("is a near miss only if it has a rule's first word and a value, and the last such is explained", () => {
    const { send, heard } = receiving();
    send("PACKET 1 of 9\nPACKET 2 of 9\nPACKET radio ready\nboot\n");
    expect(heard.nearly).toEqual({ count: 2, line: "PACKET 2 of 9", why: expect.stringContaining("packet pattern") });
  });

  it.each([
    [99, 1],
    [100, undefined],
  ])("after %i records of data, makes the count of near misses %s", (records, count) => {
    const { send, heard } = receiving();
    send(`${"PACKET 1\n".repeat(records)}PACKET 2 of 9\n`);
    expect(heard.nearly?.count).toBe(count);
  });

  it("is never a near miss for a profile with no patterns", () => {
    const { send, heard } = receiving({ profile: SNIFFER });
    send("boot\n");
    expect([heard.unmatched, heard.nearly]).toEqual([1, undefined]);
  });
});

describe("a port", () => {
  it.each([
    ["keeps half a frame while another is opened anew", (one) => one.reopen("other"), ["1: packet 12"]],
    ["keeps half a line when a command goes out", (one) => one.turn("base"), ["1: packet 12"]],
    ["forgets half a frame when it is opened anew", (one) => one.reopen("base"), []],
    ["forgets half a frame when all are opened anew", (one) => one.reset(), []],
  ])("%s", (_, act, expected) => {
    const { reception, send, told } = receiving();
    send("PACKET 1");
    act(reception);
    send("2 from 1\n");
    expect(told).toEqual(expected);
  });

  it("of fixed words starts a new word with each command", () => {
    const { reception, send, told } = receiving({ profile: WORDS, boards: ["a"] });
    send("\x01");
    reception.turn("base");
    send("\x07\x00");
    expect(told.at(-1)).toBe("1: packet 7");
  });

  it("that is no receiver's is ignored", () => {
    const { reception, send, told } = receiving();
    reception.turn("supply");
    send("PACKET 1 from 1\n", "supply");
    expect(told).toEqual([]);
  });

  it.each([
    ["when the draining ends", (one) => one.drain("base", false)],
    ["when it is opened anew", (one) => one.reopen("base")],
  ])("that is drained passes on only boards with power, and all again %s", (_, end) => {
    const { reception, send, told, heard } = receiving();
    reception.drain("base", true);
    send("PACKET 1 from 2\nPACKET 2 from 2\nPACKET 3 from 1\n");
    end(reception);
    send("PACKET 4 from 2\n");
    expect([told, heard.stale]).toEqual([["1: packet 3", "2: packet 4"], 2]);
  });
});

describe("a sniffer's frames", () => {
  // An acknowledgement, which makes no record.
  const ACK = "received: 0200070000 power: -50 lqi: 200 time: 1000\n";

  it("are passed on with the receiver's channel", () => {
    const channels = [];
    receiving({ profile: SNIFFER, settings: { channel: 26 }, air: ({ channel }) => channels.push(channel) }).send(ACK);
    expect(channels).toEqual([26]);
  });

  it("are counted although they make no record and nobody wants them", () => {
    const { send, heard } = receiving({ profile: SNIFFER });
    send(ACK);
    expect(heard).toMatchObject({ frames: 1, records: 0 });
  });
});
