import { describe, expect, it } from "vitest";
import { Random } from "../../../core/random.ts";
import { locate } from "../../../core/shipped.ts";
import { readSource } from "../../../core/text.ts";
import { VirtualClock } from "../../../core/virtual-clock.ts";
import type { Result } from "../../../run/result.ts";
import { named, runVirtual } from "../../../testing/virtual.ts";
import { Uart } from "../../../virtual/device.ts";
import { EventStore } from "./store.ts";
import { forwarderLink, serialLink } from "./tinyos.ts";

const hex = (text: string): Buffer => Buffer.from(text.replaceAll(" ", ""), "hex");

describe("the event store", () => {
  it.each([
    [8, false, 768],
    [6, false, 1024],
    [8, true, 768 + 131_072],
  ])("holds records of %i bytes in order (flash: %s), %i at most", (size, hasFlash, capacity) => {
    const store = new EventStore(size, hasFlash);
    const record = Buffer.alloc(size);
    for (let number = 0; number < capacity + 10; number++) {
      record.writeUInt32BE(number);
      store.push(record);
    }
    let count = 0;
    while (store.shift()?.readUInt32BE() === count) count++;
    expect(count).toBe(capacity);
  });
});

// The bytes are those that TinyOS's own C tools send and accept.
describe("the gateway's link", () => {
  const toHost = hex("00 FF FF 00 01 02 22 06 7E 7D");
  const fromHost = hex("00 FF FF 00 00 02 22 06 01 02");
  const exchange = (makeLink: typeof serialLink, written: Buffer): { sent: Buffer; packets: Buffer[] } => {
    const clock = new VirtualClock();
    const chunks: Buffer[] = [];
    const packets: Buffer[] = [];
    const link = makeLink(new Uart(clock, new Random(1)), (packet) => packets.push(packet));
    const receive = link.device((bytes) => chunks.push(Buffer.from(bytes)));
    for (const byte of written) receive(Buffer.from([byte]));
    link.send(toHost);
    clock.advanceTo(1);
    return { sent: Buffer.concat(chunks), packets };
  };

  it("frames and acknowledges on a serial line", () => {
    expect(exchange(serialLink, hex("7E 44 26 00 FF FF 00 00 02 22 06 01 02 1E AC 7E"))).toEqual({
      sent: hex("7E 43 26 3B 1C 7E  7E 45 00 FF FF 00 01 02 22 06 7D 5E 7D 5D 60 38 7E"),
      packets: [fromHost],
    });
    expect(exchange(serialLink, hex("7E 44 26 00 FF FF 00 00 02 22 06 01 03 1E AC 7E")).packets).toEqual([]);
  });

  it("forwards on TCP only after the greeting", () => {
    expect(exchange(forwarderLink, Buffer.concat([hex("55 20 0A"), fromHost]))).toEqual({
      sent: Buffer.concat([hex("55 20 0A"), toHost]),
      packets: [fromHost],
    });
    expect(exchange(forwarderLink, hex("")).sent).toEqual(hex("55 20"));
  });

  it("has two profiles that differ only in their framing", () => {
    const [usb, tcp] = ["home", "home-tcp"].map((name) =>
      readSource(locate("profile", name)).text.split("\n").slice(2),
    );
    expect(tcp).toEqual(usb);
  });
});

describe("the home suites", () => {
  const values = ({ measurements }: Result, name: string): unknown[] =>
    measurements.filter((measurement) => measurement.name === name).map(({ value }) => value);

  it.each(["virtual/home", "virtual/home-tcp"])("pass good boards in inspection on %s", async (rig) => {
    const { result } = await runVirtual({ suite: "home/inspection", rig });
    expect(result.boards).toMatchObject([
      { verdict: "pass", firmware: "1.0.0" },
      { verdict: "pass", firmware: "1.0.0" },
    ]);
  });

  it("lose the beats beyond 6,144 bytes only without flash", async () => {
    const request = { suite: "home/qualification", rig: "virtual/home", only: ["Beats spill to flash"] };
    const [good, bad] = [await runVirtual(request), await runVirtual({ ...request, faults: ["heart=no-flash-spill"] })];
    expect(good.result.measurements.filter(({ verdict }) => verdict === "pass")).toHaveLength(4);
    // 6 min at 220 bpm is 1,320 beats, and RAM holds 1,024. The ends of the outage move that by a second's worth.
    expect(Math.abs(Number(values(good.result, "buffer.held")[0]) / 6 - 1320)).toBeLessThan(5);
    expect(Math.abs(Number(values(bad.result, "buffer.lost")[0]) - 296)).toBeLessThan(5);
    expect(named(bad.result, "fail")).toEqual(["heart buffer.lost"]);
  });
});
