import { once } from "node:events";
import { type AddressInfo, createServer, type Socket } from "node:net";
import fc from "fast-check";
import { expect, onTestFinished, test } from "vitest";
import { cut, hex } from "../wire/testing.ts";
import { openRfc2217 } from "./rfc2217.ts";
import { doubleIac, telnetReader } from "./telnet.ts";
import { listener } from "./testing.ts";

// What ser2net 4.3.11 sends.
const GREETING = "fffb03 fffd03 fffb01 fffe01 fffd00 fffb00 fffd2c fffa2c6b00fff0";
const confirmation = (baud: string): string => `fffa2c65${baud}fff0 fffa2c6608fff0 fffa2c6701fff0 fffa2c6801fff0`;

async function serve(onClient: (socket: Socket) => void): Promise<{ name: string; port: string }> {
  const server = createServer((socket) => onClient(socket.on("error", () => {}).resume())).listen(0, "127.0.0.1");
  onTestFinished(() => void server.close());
  await once(server, "listening");
  return { name: "base", port: `rfc2217://127.0.0.1:${(server.address() as AddressInfo).port}` };
}

test("telnet commands are taken out of the data, however the stream is split", () => {
  const bytes = fc.array(fc.constantFrom(0, 13, 0xf0, 0xfa, 0xfd, 0xff)).map((list) => Buffer.from(list));
  const property = fc.property(bytes, bytes, bytes, fc.array(fc.nat()), (before, inner, after, places) => {
    let seen = "";
    const read = telnetReader({
      data: (data) => (seen += data.toString("hex")),
      option: (verb, option) => (seen += `<${verb} ${option}>`),
      subnegotiation: (data) => (seen += `(${data.toString("hex")})`),
    });
    const stream = Buffer.concat([
      doubleIac(before),
      hex("fff1 fffdff fffa"),
      doubleIac(inner),
      hex("fff0"),
      doubleIac(after),
    ]);
    for (const chunk of cut(stream, places)) read(chunk);
    expect(seen).toBe(`${before.toString("hex")}<253 255>(${inner.toString("hex")})${after.toString("hex")}`);
  });
  fc.assert(property, { seed: 854, numRuns: 200 });
});

test("bytes from before the baud rate was set are dropped, and a closed connection is a loss", async () => {
  const spec = await serve((socket) =>
    socket.once("data", () => socket.end(hex(`${GREETING} 0102 ${confirmation("0001c200")} 03ffff04`))),
  );
  const events = listener();
  await openRfc2217(spec, events);
  await events.until(() => events.losses.length > 0);
  expect(events.received()).toEqual(hex("03ff04"));
});

test.each([
  [GREETING + confirmation("00002580"), "did not take the baud setting: asked for 115200, it answered 9600"],
  ["fffe2c", "refuses RFC 2217"],
  ["fffd2c fffc00", "refuses binary mode"],
])("a server that sends %s is a rig error", async (reply, message) => {
  const spec = await serve((socket) => socket.write(hex(reply)));
  await expect(openRfc2217(spec, listener(), 100_000)).rejects.toThrow(message);
});

test("a plain socket is named as such", async () => {
  const spec = await serve((socket) => socket.write("RX node=1\r\n"));
  await expect(openRfc2217(spec, listener(), 20)).rejects.toThrow(/cannot open base \(rfc2217.*write the port as tcp:/);
});
