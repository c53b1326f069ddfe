import { describe, expect, it } from "vitest";
import { builtIn } from "../app/built-in.ts";
import { simulate } from "../app/simulate.ts";
import { parseRig } from "../config/rig.ts";
import { shippedNames } from "../core/shipped.ts";
import { readSource } from "../core/text.ts";
import { asFile } from "../testing/virtual.ts";

/** One board that is always on, with no loss on the air, and every record that its receiver's bytes hold. */
async function listen(network: string, faults: string[], { forS = 40, name = "dut", attenuationDb = 0 } = {}) {
  const text = `instruments: { attenuator: { driver: minicircuits } }
receivers: { base: { profile: ${network} } }
boards: { ${name}: { id: 7 } }
virtual:
  network: ${network}
  channel: { loss: 0 %, fading: 0 dB }
  boards: { ${name}: { drift: 0 ppm } }
  with: { ${network === "console" ? "heartbeat: true" : ""} }
`;
  const rig = parseRig(readSource(asFile(text, "test.rig.yaml")), builtIn, () => undefined);
  const { clock, devices } = await simulate(rig, { faults });
  const records = [];
  const decoder = rig.receivers[0].profile.decoder({
    record: ({ layout, ...fields }) => records.push({ kind: layout.kind, t: clock.now(), ...fields }),
    unmatched: (frame) => String(frame).includes("ALIVE") && records.push({ kind: "heartbeat", t: clock.now() }),
    corrupt() {},
  });
  devices.get("base").device((bytes) => decoder.push(Buffer.from(bytes)));
  let reply = "";
  const tell = devices.get("attenuator").device((bytes) => (reply = String(bytes)));
  tell(Buffer.from(`:SETATT=${attenuationDb}\r\n:ATT?\r\n`));
  clock.advanceTo(forS);
  const of = (wanted: string) => records.filter(({ kind }) => kind === wanted);
  const packets = of("packet");
  const steps = packets.slice(1).map(({ t, seq }, index) => ({
    waitS: t - packets[index].t,
    count: (seq - packets[index].seq) & 0xffff,
  }));
  return { of, packets, steps, readBackDb: Number.parseFloat(reply) };
}

// The crystal and radio boards send no stream of packets. ci/verdicts runs their suites with these faults.
describe.each(Object.keys(builtIn.networks).filter((name) => shippedNames("profile").includes(name)))(
  "on the %s network",
  (network) => {
    it("a board that hangs falls silent again and again, and leaves no gap in its counter", async () => {
      const { steps } = await listen(network, ["dut=hangs"]);
      const pauses = steps.filter(({ waitS }) => waitS > 3);
      expect(pauses).toHaveLength(3);
      for (const { waitS } of pauses) expect(waitS).toSatisfy((s) => s > 7.9 && s < 10.1);
      expect(new Set(steps.map(({ count }) => count))).toEqual(new Set([1]));
    });

    it("a board that reboots starts from the top each time", async () => {
      const { of, steps } = await listen(network, ["dut=reboots:9 s"]);
      const restarts = steps.filter(({ count }) => count !== 1);
      expect(restarts).toHaveLength(4);
      expect(of("join").length).toBeOneOf([0, 5]);
    });

    it("a board whose counter sticks goes on sending", async () => {
      const [good, stuck] = [await listen(network, []), await listen(network, ["dut=stuck-counter:10"])];
      expect(stuck.packets.map(({ t }) => t < 10)).toEqual(good.packets.map(({ t }) => t < 10));
      expect(stuck.packets.filter(({ t }) => t < 10)).toEqual(good.packets.filter(({ t }) => t < 10));
      expect(new Set(stuck.packets.filter(({ t }) => t > 11).map(({ seq }) => seq)).size).toBe(1);
    });

    it("a deaf receiver sends its heartbeat, and nothing else", async () => {
      const { of, packets } = await listen(network, ["rig=deaf-receiver"]);
      expect(packets).toEqual([]);
      expect(of("heartbeat").length).toBeGreaterThanOrEqual(39);
    });

    it("a fast master clock hurries the heartbeat, and the master's stamps", async () => {
      const [good, fast] = [await listen(network, []), await listen(network, ["rig=master-clock:20000"])];
      const periodS = ({ of }) => (of("heartbeat").at(-1).t - of("heartbeat").at(-31).t) / 30;
      expect(periodS(good) / periodS(fast)).toBeCloseTo(1.02, 2);
      for (const [kind, field] of Object.entries({ sync: "master", packet: "time" })) {
        const stamped = fast.of(kind).filter((record) => record.t > 10 && record[field] !== undefined);
        if (stamped.length === 0) continue;
        const [first, last] = [stamped[0], stamped.at(-1)];
        expect((last[field] - first[field]) / (last.t - first.t)).toBeCloseTo(1.02, 2);
      }
    });

    it("a stuck attenuator reads back, and takes nothing off the level", async () => {
      const [open, stuck, sound] = [
        await listen(network, [], { forS: 6 }),
        await listen(network, ["rig=stuck-attenuator"], { forS: 6, attenuationDb: 10 }),
        await listen(network, [], { forS: 6, attenuationDb: 10 }),
      ];
      expect(stuck.readBackDb).toBe(10);
      expect([stuck, sound].map(({ packets }) => open.packets[0].rssi - packets[0].rssi)).toEqual([0, 10]);
    });
  },
);

describe("the name rig", () => {
  it("may also be a board's", async () => {
    const heard = async (fault: string) => (await listen("console", [fault], { name: "rig", forS: 2 })).packets.length;
    expect(await heard("rig=leaky")).toBeGreaterThan(80);
    expect(await heard("rig=dead")).toBe(0);
    expect(await heard("rig=deaf-receiver")).toBe(0);
  });

  it.each([
    ["rig=dead", /unknown fault "dead"/],
    ["dut=deaf-receiver", /unknown fault "deaf-receiver"/],
    ["dut=reboots:0", /at least 0.01 s/],
  ])("and a board take only their own faults: %s is refused", async (fault, message) => {
    await expect(listen("console", [fault])).rejects.toThrow(message);
  });
});
