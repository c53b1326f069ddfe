import { describe, expect, it } from "vitest";
import { find } from "../testing/logs.ts";
import { runScripted } from "../testing/scripted.ts";

const test = (steps, limits = "link.per: { max: 2.2 % }") =>
  `tests:\n  - { name: T, steps: [${steps}], expect: { ${limits} } }\n`;
const LINK = test("record: 12 s");
const packet = (tick, node = 1) => `P ${node} ${tick % 256}\n`;
const beat = (tick) => (tick % 50 === 0 ? "H\n" : "");

/** Holds the bytes of the ticks in a range, and lets them go together at its end. */
function stalling(from, to) {
  let held = "";
  return (tick) => {
    held += packet(tick);
    if (tick >= from && tick < to) return undefined;
    const text = held;
    held = "";
    return text;
  };
}

describe("a board's fault", () => {
  it.each([
    ["dies halfway", (tick) => tick < 300, 50],
    ["starts late", (tick) => tick > 120, 20],
    ["is silent for longer than its counter", (tick) => tick < 100 || tick > 400, 50],
  ])("fails a board that %s", async (_, isHeard, percent) => {
    const per = find(
      await runScripted({ suite: LINK, print: (tick) => (isHeard(tick) ? packet(tick) : "") }),
      "link.per",
    );
    expect(per.verdict).toBe("fail");
    expect(Math.abs(per.value - percent)).toBeLessThan(1);
  });

  it("fails a silent board, and says so when the receiver could not be verified", async () => {
    const unverified = await runScripted({ suite: LINK, print: (tick) => (tick === 5 ? "\xff\x00 boot\n" : "") });
    expect(find(unverified, "link.per")).toMatchObject({
      verdict: "fail",
      note: expect.stringContaining("could not be verified"),
    });
    const verified = await runScripted({ suite: LINK, heartbeat: true, print: beat });
    expect(find(verified, "link.per")).toMatchObject({
      verdict: "fail",
      value: 100,
      note: "the board was never heard since it was switched on",
    });
  });

  it("fails a board that dies beside a receiver's debug lines, and doubts a receiver that fell silent with it", async () => {
    const chatty = await runScripted({
      suite: LINK,
      print: (tick) => (tick < 300 ? packet(tick) : "") + (tick % 10 ? "" : "scanning\n"),
    });
    expect(chatty.verdict).toBe("fail");
    expect(find(chatty, "link.per").note).toContain("could not be verified");
  });

  it.each([
    ["dies", "link.restarts: { max: 0 }", (tick) => (tick < 200 ? packet(tick) : "")],
    ["is dead", "link.corrupt: { max: 0 }", () => ""],
    [
      "joins after 9 s",
      "link.per: { max: 2.2 % }",
      (tick) => (tick === 450 ? "J 1 1\n" : tick > 450 ? packet(tick) : ""),
    ],
  ])("does not pass a board that %s on %s", async (_, limits, print) => {
    expect((await runScripted({ suite: test("record: 12 s", limits), print })).verdict).toMatch(/fail|inconclusive/);
  });

  it("points at the rig's id when only a stranger is heard", async () => {
    expect(find(await runScripted({ suite: LINK, print: (tick) => packet(tick, 9) }), "link.per").note).toContain(
      "node 9 was heard",
    );
  });

  it("does not pass a clock on the half before the board died", async () => {
    const print = (tick) => beat(tick) + (tick % 5 === 0 && tick < 300 ? `S 1 ${tick / 50} ${tick / 50}\n` : "");
    const result = await runScripted({
      suite: test("record: 12 s", "clock.drift: { within: 50 ppm }"),
      heartbeat: true,
      print,
    });
    expect(find(result, "clock.drift")).toMatchObject({
      verdict: "inconclusive",
      note: expect.stringContaining("stopped reporting"),
    });
  });

  it.each([
    ["starts late", (tick) => tick > 400, "inconclusive"],
    ["is away in the middle", (tick) => tick < 100 || tick > 500, "inconclusive"],
    ["loses a tenth of its stamps", (tick) => tick % 50 !== 0, "pass"],
  ])("judges the clock of a board that %s", async (_, isHeard, verdict) => {
    const print = (tick) =>
      beat(tick) + (tick % 5 === 0 && isHeard(tick) ? `S 1 ${tick / 50} ${(1.000013 * tick) / 50}\n` : "");
    const suite = test("record: 12 s", "clock.drift: { within: 50 ppm }");
    expect(find(await runScripted({ suite, heartbeat: true, print }), "clock.drift").verdict).toBe(verdict);
  });

  it("blames a duplicate ID on the later joiner", async () => {
    const print = (tick) => ({ 10: "J 2 5\n", 20: "J 1 5\n" })[tick];
    const suite = test("record: 1 s", "enumeration.duplicates: { equals: 0 }");
    const { boards } = await runScripted({ suite, print, boards: "{ a: { id: 1 }, b: { id: 2 } }" });
    expect(boards.map(({ verdict }) => verdict)).toEqual(["fail", "pass"]);
  });
});

describe("the host's delays", () => {
  it.each([
    [1, 400],
    [100, 500],
    [400, 800],
  ])("are not loss, when ticks %i to %i come in one late burst", async (from, to) => {
    expect(find(await runScripted({ suite: LINK, print: stalling(from, to) }), "link.per")).toMatchObject({
      value: 0,
      verdict: "pass",
    });
  });

  it("do not stretch a recording over a board that only starts after it", async () => {
    const result = await runScripted({
      suite: test("record: 1 s", "link.received: { equals: 0 }"),
      print: (tick) => (tick > 75 ? packet(tick) : ""),
    });
    expect(result.verdict).toBe("pass");
  });

  it("do not reach the drift, which comes from device stamps alone", async () => {
    const stamps = (tick) =>
      [4, 3, 2, 1, 0].map((back) => `S 1 ${tick / 50 - back / 10} ${(tick / 50 - back / 10) * 1.00002}\n`).join("");
    const result = await runScripted({
      suite: test("record: 12 s", "clock.drift: { within: 50 ppm }"),
      print: (tick) => (tick % 25 === 0 ? stamps(tick) : ""),
    });
    expect(find(result, "clock.drift").value).toBeCloseTo(20, 4);
  });
});

describe("the rig's fault", () => {
  it.each([
    [
      "a pulled cable",
      false,
      (tick, port) => (tick < 300 ? packet(tick) : tick === 300 ? port.lost("unplugged") : ""),
      "base (script) was lost",
    ],
    ["a missed heartbeat", true, (tick) => (tick < 300 ? packet(tick) + beat(tick) : ""), "missed its heartbeat"],
    [
      "a receiver that hangs in the last moment",
      true,
      (tick) => (tick < 570 ? packet(tick) + beat(tick) : ""),
      "missed its heartbeat",
    ],
    ["a wrong baud rate", false, () => "\x80\xf8\x00\x78", "none of them decode"],
    ["a profile that fits only the heartbeat", true, (tick) => `P 1 \x01\n${beat(tick)}`, "damaged frames"],
    ["a line that turns to noise", false, (tick) => (tick < 400 ? packet(tick) : "\x80\xf8\n"), "none of them decode"],
    [
      "a profile that fits only the identity",
      false,
      (tick) => (tick === 30 ? "I 1 17 1.0\n" : `PKT ${tick}\n`),
      "almost none",
    ],
    [
      "a packet rule that stops short of the line",
      true,
      (tick) => `P 1 ${tick} -70\n${beat(tick)}`,
      'wants the end of the line, and the line has "-70"',
    ],
    ["a wrong profile", false, (tick) => `PKT ${tick}\n`, 'It sent "PKT'],
  ])("is an error, and fails no board: %s", async (_, heartbeat, print, reason) => {
    const result = await runScripted({ suite: LINK, heartbeat, print });
    expect(result).toMatchObject({ verdict: "error", reason: expect.stringContaining(reason), measurements: [] });
    expect(result.boards[0].verdict).toBe("error");
  });

  it("counts frames damaged on the serial line apart, and does not fail the board for them", async () => {
    const result = await runScripted({
      suite: LINK,
      print: (tick) => (tick % 10 === 5 ? "P 1 \xfe\x01\n" : packet(tick)),
    });
    expect(find(result, "link.corrupt").value).toBe(60);
    expect(result.verdict).toBe("inconclusive");
  });

  it.each([
    [
      "a line split by another thread's",
      (tick) => (tick % 10 === 5 ? `P 1[radio] idle\n ${tick % 256}\n` : packet(tick)),
    ],
    [
      "lines that the logger dropped",
      (tick) => ["", "", `--- 2 messages dropped ---\n${packet(tick)}`][(tick + 5) % 20] ?? packet(tick),
    ],
  ])("does not charge the radio with %s", async (_, print) => {
    const result = await runScripted({ suite: LINK, print });
    expect(find(result, "link.corrupt").value).toBe(60);
    expect(result.verdict).toBe("inconclusive");
  });

  it("passes a good board, and fails a dead one, beside a receiver that chatters", async () => {
    const chatter = (tick) => `mac: slot ${tick} idle\n`.repeat(25) + beat(tick);
    const run = (print) => runScripted({ suite: test("record: 4 s"), heartbeat: true, print });
    expect((await run((tick) => packet(tick) + chatter(tick))).verdict).toBe("pass");
    expect((await run(chatter)).verdict).toBe("fail");
  });

  it("does not fail a board for more loss than its rate allows, as with the wrong byte order", async () => {
    const result = await runScripted({ suite: LINK, print: (tick) => packet(tick * 16) });
    expect(find(result, "link.per")).toMatchObject({
      verdict: "inconclusive",
      note: expect.stringContaining("faster than the rate"),
    });
  });

  it("blames no board when the known-good one fails", async () => {
    const print = (tick) => (tick % 5 === 0 ? "" : packet(tick, 1) + packet(tick, 2));
    const result = await runScripted({
      suite: LINK,
      print,
      boards: "{ dut: { id: 1 }, golden: { id: 2, reference: true } }",
    });
    expect(result).toMatchObject({ verdict: "error", reason: expect.stringContaining("known-good board golden") });
    expect(result.measurements.map(({ verdict }) => verdict)).not.toContain("fail");
  });
});

describe("talking to boards and people", () => {
  it("asks a board what it is, and stops if that is not what was scanned", async () => {
    const written = [];
    const print = (tick) => packet(tick) + (tick === 3 ? "I 1 00417 1.10\n" : "");
    const read = await runScripted({ suite: LINK, print, written: (text) => written.push(text) });
    expect(written).toEqual(["WHO 1\n"]);
    expect(read.boards[0]).toMatchObject({ serial: "00417", firmware: "1.10", verdict: "pass" });
    const scanned = await runScripted({ suite: LINK, print, boards: "{ dut: { id: 1, serial: 00418 } }" });
    expect(scanned).toMatchObject({ verdict: "error", reason: expect.stringContaining('"00418"') });
  });

  it("sends a command, and fails a board that does not answer in time", async () => {
    const suite = test("send: { command: go, speed: 3 }, wait_for: { record: join, timeout: 1 s }, record: 12 s");
    const written = [];
    const answered = await runScripted({
      suite,
      print: (tick) => packet(tick) + (tick === 20 ? "J 1 1\n" : ""),
      written: (text) => written.push(text),
    });
    expect([answered.verdict, written[0]]).toEqual(["pass", "GO 3\n"]);
    expect(find(await runScripted({ suite, print: (tick) => packet(tick) }), "wait_for").verdict).toBe("fail");
  });

  it("waits for text that arrives in pieces", async () => {
    const print = (tick) => ({ 5: "REA", 6: "DY\n" })[tick] ?? (tick > 6 ? packet(tick) : "");
    expect((await runScripted({ suite: test("wait_for: { text: READY }, record: 12 s"), print })).verdict).toBe("pass");
  });

  it("takes an operator's no as a failure, and refuses a prompt when nobody is there", async () => {
    const script = {
      suite: test("prompt: { text: Is it lit, check: true }, record: 12 s"),
      print: (tick) => packet(tick),
    };
    const answers = ["", "no"];
    expect((await runScripted({ ...script, operator: { ask: async () => answers.shift() } })).verdict).toBe("fail");
    expect((await runScripted({ ...script, operator: { ask: async () => "y" } })).verdict).toBe("pass");
    await expect(runScripted(script)).rejects.toThrow("an operator at a terminal");
  });

  it("never passes a run in which no limit was judged", async () => {
    expect((await runScripted({ suite: test("record: 1 s", ""), print: (tick) => packet(tick) })).verdict).toBe(
      "inconclusive",
    );
  });
});
