/** The radio test modes against things outside this code: real ptys, OpenThread's own replies, tshark and SciPy. */
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { execa } from "execa";
import { describe, expect, it } from "vitest";
import { prepareJob } from "../../bench/app/job.ts";
import { loadRig } from "../../bench/app/load.ts";
import { simulate } from "../../bench/app/simulate.ts";
import { sleep } from "../../bench/core/clock.ts";
import { VirtualClock } from "../../bench/core/virtual-clock.ts";
import { runPlan } from "../../bench/run/run.ts";
import { bsnbench } from "../../bench/testing/cli.ts";
import { serveRig } from "../../bench/testing/served.ts";
import { sharedPath, sharedText } from "../../bench/testing/shared.ts";
import { asFile, scratch } from "../../bench/testing/virtual.ts";
import { inMemory } from "../../bench/virtual/memory.ts";

const losses = ({ measurements }) => measurements.filter(({ name }) => name === "link.per");
const transcript = (name) => JSON.parse(sharedText(`radio_tests/${name}.json`)).entries;

describe.each(["openthread", "dtm", "dtm-hci", "nordic", "railtest"])(
  "the example pair on ptys, with radio/%s",
  (mode) => {
    it.concurrent.for([
      ["a clean board", [], [0, 0]],
      ["a board that loses what it sends", ["dut=lossy:30"], [0, 30]],
      ["a deaf board", ["dut=deaf"], [100, 0]],
    ])("judges %s", async ([, faults, truths], { expect, onTestFinished }) => {
      const folder = mkdtempSync(join(tmpdir(), "bsnbench-"));
      const served = await serveRig(`virtual/radio/${mode}`, folder, { faults }, (simulation) => {
        // The example has no attenuator, so the twin's is turned down by hand.
        simulation.devices.get("attenuator").device(() => {})(Buffer.from(":SETATT=0\r\n"));
        return simulation;
      });
      onTestFinished(() => {
        served.close();
        rmSync(folder, { recursive: true });
      });
      const env = {
        GOLDEN_PORT: served.ports.get("a").address,
        DUT_PORT: served.ports.get("b").address,
        PROFILE: `radio/${mode}`,
      };
      const options = ["--set", "packets=600", "--set", "per_limit=15 %", "--out", "out", "--json"];
      const live = await bsnbench(["run", "radio/per", "--rig", sharedPath("examples/pair.rig.yaml"), ...options], {
        cwd: folder,
        env,
      });
      expect(live.exitCode, live.stderr).toBe(faults.length === 0 ? 0 : 1);
      const found = losses(JSON.parse(live.stdout));
      expect(found.map(({ board, part, verdict }) => [board, part, verdict])).toEqual(
        ["receive", "transmit"].map((part, at) => ["dut", part, truths[at] > 0 ? "fail" : "pass"]),
      );
      for (const [at, { value }] of found.entries()) expect(Math.abs(value - truths[at])).toBeLessThan(6);
    });
  },
);

/** Each write on one port of a transcript, with the reads that followed it. */
function turnsOf(entries, port) {
  const turns = [];
  for (const { host, device } of entries.filter((entry) => entry.port === port)) {
    if (host === undefined) turns.at(-1)?.reads.push(device);
    else turns.push({ host, reads: [] });
  }
  return turns;
}

/** Runs one burst of 100 from port A to port B. `answer` gives the reads that follow each write. */
async function playedBack(profile, answer) {
  const rig = `receivers:\n  A: { port: a, profile: ${profile}, boards: golden }\n  B: { port: b, profile: ${profile}, boards: dut }\nboards: { golden: { id: 1, reference: true }, dut: { id: 2 } }\n`;
  const suite = `tests:\n  - { name: T, steps: [exchange: { packets: 100, channel: 15, direction: receive }], expect: { link.per: { max: 5 % } } }\n`;
  const job = await prepareJob({ suite: asFile(suite, "s.yaml"), rig: asFile(rig, "r.yaml") });
  const clock = new VirtualClock();
  const open = async ({ name }, events) => ({
    async write(bytes) {
      for (const [at, read] of answer(name, Buffer.from(bytes)).entries())
        clock.after(0.001 * (at + 1), () => events.data(read));
    },
    async close() {},
  });
  return (await runPlan(job.plan, { ...job, environment: { clock, open } })).result;
}

describe.each([2024, 2025])("OpenThread of %i", (year) => {
  it.each([
    ["loss-30", 30, "fail"],
    ["lossless", 0, "pass"],
  ])("gives the truth from its real replies in %s", async (name, value, verdict) => {
    const entries = transcript(`openthread-${year}-${name}`);
    const turns = { A: turnsOf(entries, "A"), B: turnsOf(entries, "B") };
    const refusal = turnsOf(transcript("openthread-2024-errors"), "A").find(({ host }) => host.includes("async"));
    const places = { A: 0, B: 0 };
    // The reply is that of the next such command in the transcript, so counts are those that followed this burst.
    const result = await playedBack("radio/openthread", (port, bytes) => {
      const at = turns[port].findIndex(({ host }, index) => index >= places[port] && host === bytes.toString());
      if (at >= 0) places[port] = at + 1;
      expect(at >= 0 || (year === 2024 && bytes.includes("async")), bytes.toString()).toBe(true);
      return (turns[port][at] ?? refusal).reads.map((read) => Buffer.from(read, "latin1"));
    });
    expect(losses(result)).toMatchObject([{ value, n: 100, verdict }]);
    expect(result.boards[1].firmware).toBe(year === 2024 ? "2aeb8b833" : "3ae741f95");
  });

  it("is imitated to the byte by the virtual board, in its refusals and its settings", async () => {
    const text = readFileSync(sharedPath("examples/pair.rig.yaml"), "utf8")
      .replace(/port: "[^"]*", /g, "")
      .replace(/"\$\{PROFILE}"/g, "radio/openthread");
    const firmware = year === 2024 ? "openthread-2024" : "openthread";
    const { rig } = await loadRig(
      asFile(`${text}virtual: { network: radio, with: { firmware: ${firmware} } }\n`, "r.yaml"),
    );
    const { clock, open } = inMemory(await simulate(rig));
    let heard = "";
    const port = await open({ name: "a" }, { data: (bytes) => (heard += bytes.toString()) });
    // The virtual board has no network interface, its own identity, and no memory of its power.
    const foreign = /^(ifconfig|version|eui64|diag power( 200)?\r|diag radio state)/;
    const turns = turnsOf(transcript(`openthread-${year}-errors`), "A");
    const compared = turns.filter(({ host }, at) => !foreign.test(host) && turns[at - 1]?.host !== "ifconfig up\r\n");
    expect(compared.length).toBeGreaterThan(25);
    for (const { host, reads } of compared) {
      heard = "";
      await port.write(Buffer.from(host));
      await sleep(clock, 0.1);
      expect(heard).toBe(reads.join(""));
    }
  });
});

describe("HCI", () => {
  it("stops at BlueZ's real refusal of a test command", async () => {
    const turns = turnsOf(transcript("hci-btvirt-refusals"), "A");
    const answer = (_, bytes) =>
      turns
        .find(({ host }) => host.startsWith(bytes.toString("hex", 0, 3)))
        .reads.map((read) => Buffer.from(read, "hex"));
    const { verdict, reason } = await playedBack("radio/dtm-hci", answer);
    expect([verdict, reason]).toEqual([
      "error",
      "dut on B (b) refused 01 1D 20 01 0F with status 0x01, unknown command",
    ]);
  });

  it("is decoded by tshark, both ways", async () => {
    const job = await prepareJob({
      suite: "radio/per",
      rig: "virtual/radio/dtm-hci",
      set: { channel: "19", per_limit: "30 %" },
    });
    const [commands, events] = [[], []];
    const entry = ({ type, port, bytes }) => port === "b" && (type === "tx" ? commands : events).push(bytes);
    const { result } = await runPlan(job.plan, { ...job, observer: { entry } });
    const packets = [...commands];
    for (let rest = Buffer.concat(events); rest.length > 0; rest = rest.subarray(3 + rest[2]))
      packets.push(rest.subarray(0, 3 + rest[2]));
    const words = (...values) => Buffer.from(Uint32Array.from(values).buffer);
    // Link type 187 is H4.
    const records = packets.flatMap((packet) => [words(0, 0, packet.length, packet.length), packet]);
    const path = join(scratch(), "hci.pcap");
    writeFileSync(path, Buffer.concat([words(0xa1b2c3d4, 0x40002, 0, 0, 65_535, 187), ...records]));
    const fields = [
      "_ws.col.Info",
      "bthci_cmd.rx_frequency",
      "bthci_cmd.tx_frequency",
      "bthci_cmd.le_test_data_length",
      "bthci_evt.le_num_packets",
      "_ws.malformed",
    ];
    const { stdout } = await execa("tshark", [
      "-n",
      "-r",
      path,
      "-T",
      "fields",
      ...fields.flatMap((field) => ["-e", field]),
    ]);
    const rows = stdout.split("\n").map((line) =>
      line
        .replace(/^(Sent|Rcvd|UnknownDirection) | \[v1\]/g, "")
        .split("\t")
        .filter(Boolean)
        .join(", "),
    );
    expect(rows.slice(0, commands.length)).toEqual([
      "Reset",
      "LE Receiver Test, 19",
      "LE Test End",
      "Reset",
      "LE Transmitter Test, 19, 37",
      "LE Test End",
      "Reset",
    ]);
    const received = result.measurements.find(({ name }) => name === "link.received").value;
    expect(rows).toContain(`Command Complete (LE Test End), ${received}`);
  });
});

describe("the counted logs", () => {
  const at = (path) => sharedPath("cases", "firmware", path);
  // The intervals are scipy.stats.beta.ppf(0.05, k, n - k + 1) and beta.ppf(0.95, k + 1, n - k), in percent.
  it.concurrent.for([
    [
      "ot-receive-index/rx.log.gz",
      ["--profile", at("ot-receive-index/p.profile.yaml"), "--sent", "1000"],
      30,
      [27.6123, 32.4754],
    ],
    ["ot-receive-index/rx.log.gz", ["--profile", "radio/openthread", "--sent", "1000"], 30, [27.6123, 32.4754]],
    ["riot-ping/dies.log.gz", ["--profile", at("riot-ping/p.profile.yaml")], 37.5, [33.4722, 41.6662]],
    ["railtest/rx.log.gz", ["--profile", "radio/railtest", "--sent", "400"], 30, [26.2256, 33.9964]],
    ["railtest/perfect.log.gz", ["--profile", "radio/railtest", "--sent", "400"], 0, [0.0, 0.7461]],
    ["count-table/counts.csv", [], 0.7, [0.329, 1.3108]],
  ])("%s %j gives %d %%", async ([file, flags, value, interval], { expect }) => {
    const { stdout, exitCode } = await bsnbench([
      "analyze",
      at(file),
      ...flags,
      "--expect",
      "link.per: {max: 2.2 %}",
      "--json",
    ]);
    expect(losses(JSON.parse(stdout))).toMatchObject([
      { value, interval: interval.map((end) => expect.closeTo(end, 3)) },
    ]);
    expect(exitCode).toBe(value > 2.2 ? 1 : 0);
  });
});
