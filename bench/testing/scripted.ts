/** A rig whose receiver prints what a test tells it to, when it tells it to, with no simulated radio in between. */
import { join } from "node:path";
import { prepareJob } from "../app/job.ts";
import { every } from "../core/clock.ts";
import { VirtualClock } from "../core/virtual-clock.ts";
import type { Operator } from "../instruments/driver.ts";
import type { OpenPort, PortEvents } from "../ports/port.ts";
import type { Result } from "../run/result.ts";
import { runPlan } from "../run/run.ts";
import { scratch } from "./virtual.ts";

const PROFILE = `
framing: lines
commands: { identify: "WHO {node}\\n", go: "GO {speed}\\n" }
records:
  - { kind: join, match: '^J (?<node>\\d+) (?<soft_id>\\d+)$' }
  - { kind: packet, match: '^P (?<node>\\d+) (?<seq>\\d+)$', rate: 50 Hz, fields: { seq: { bits: 8 } } }
  - { kind: sync, match: '^S (?<node>\\d+) (?<master>\\S+) (?<local>\\S+)$', rate: 10 Hz }
  - { kind: identity, match: '^I (?<node>\\d+) (?<serial>\\S+) (?<firmware>\\S+)$' }
  - { kind: heartbeat, match: '^H$' }
`;

export interface Script {
  readonly suite: string;
  /** Called 50 times a second, from 1. What it returns is printed. */
  print(tick: number, port: PortEvents): string | undefined;
  /** The rig's `boards`. By default, `dut` with the id 1. */
  readonly boards?: string;
  /** Further lines of the profile's `records`. */
  readonly records?: string;
  readonly heartbeat?: boolean;
  readonly operator?: Operator;
  written?(text: string): void;
}

export async function runScripted({
  suite,
  print,
  boards = "{ dut: { id: 1 } }",
  records = "",
  heartbeat,
  operator,
  written,
}: Script): Promise<Result> {
  const folder = scratch({
    "suite.yaml": suite,
    "profile.yaml": `${PROFILE}${records}\n${heartbeat ? "heartbeat: 1 s\n" : ""}`,
    "rig.yaml": `receivers: { base: { port: script, profile: ./profile.yaml } }\nboards: ${boards}\n`,
  });
  const job = await prepareJob({ suite: join(folder, "suite.yaml"), rig: join(folder, "rig.yaml") }, operator);
  const clock = new VirtualClock();
  const open: OpenPort = async (_, events) => {
    let tick = 0;
    const stop = every(clock, 0.02, () => {
      const text = print(++tick, events);
      if (text) events.data(Buffer.from(text, "latin1"));
    });
    return { write: async (bytes) => written?.(Buffer.from(bytes).toString()), close: async () => stop() };
  };
  return (await runPlan(job.plan, { ...job, environment: { clock, open, operator } })).result;
}
