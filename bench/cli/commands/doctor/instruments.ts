/** Asks an instrument what it is and how it stands. Nothing here sets anything. */
import type { RigInstrument } from "../../../config/instrument.ts";
import type { Rig } from "../../../config/rig.ts";
import { unique } from "../../../core/collections.ts";
import { messageOf } from "../../../core/errors.ts";
import { type Connected, type Environment, Instruments } from "../../../run/rig/instruments.ts";
import { unlogged } from "./power.ts";

export interface Diagnosis {
  /** `open` is for what could be shown neither to work nor to be broken. */
  readonly state: "ok" | "open" | "wrong";
  readonly text: string;
}

/** Why a board would not be heard now, by its name. One that is only attenuated still answers on a port of its own. */
export type Muted = Map<string, { readonly why: string; readonly isOff: boolean }>;

type Causes = Readonly<Record<"off" | "attenuated", Muted>>;

async function readBack(rig: Rig, instrument: Connected, muted: Causes): Promise<string[]> {
  const { name, offers, paths, port, settings } = instrument.config;
  const readings: string[] = [];
  for (const board of rig.boards) {
    if (board.power?.instrument !== name) continue;
    const level = await instrument.use("power").read?.(board.power.channel);
    const isOn = level === undefined ? undefined : level !== board.power.invert;
    if (isOn !== undefined) readings.push(`${board.name} is ${isOn ? "on" : "off"}`);
    if (isOn) muted.off.delete(board.name);
    else if (isOn === false) muted.off.set(board.name, { why: "its boards are switched off", isOff: true });
  }
  for (const { channel, boards } of paths) {
    const attenuator = instrument.use("attenuator");
    const db = await attenuator.read(channel);
    // A driver that only remembers what it set has nothing to tell yet.
    if (!Number.isNaN(db)) readings.push(`channel ${channel} at ${db} dB`);
    const cause = Number.isNaN(db)
      ? "may be behind an attenuator at its maximum"
      : `are behind ${db} dB of attenuation`;
    if (db !== 0) for (const board of boards) muted.attenuated.set(board, { why: `its boards ${cause}`, isOff: false });
  }
  if (offers.includes("turntable")) {
    // A table that each run homes need not know its position yet.
    if (settings.home) readings.push("each run homes it");
    else {
      const { angleDeg } = await instrument.use("turntable").read();
      if (port) readings.push(`at ${angleDeg} deg`);
    }
  }
  return unique(readings);
}

interface Options {
  readonly signal: AbortSignal;
}

async function examine(
  rig: Rig,
  config: RigInstrument,
  environment: Environment,
  { signal, muted }: Options & { muted: Causes },
): Promise<Diagnosis> {
  if (config.driver.attended) return { state: "open", text: `${config.name} is worked by hand` };
  let identity: string | undefined;
  const log = unlogged(environment, (entry) => {
    if (entry.type === "instrument") identity = entry.identity;
  });
  const instruments = new Instruments(rig, { ...environment, log, signal, fail() {} });
  try {
    await instruments.connect(config);
    const instrument = instruments.get(config.name);
    const facts = [identity ?? [], await readBack(rig, instrument, muted)].flat().join("; ");
    const mute = `${config.port ? "its port opens, but " : ""}the ${config.driverName} driver can ask it nothing`;
    return { state: facts ? "ok" : "open", text: `${instrument.label}: ${facts || mute}` };
  } catch (error) {
    signal.throwIfAborted();
    return { state: "wrong", text: messageOf(error) };
  } finally {
    await instruments.close();
  }
}

export async function examineInstruments(
  rig: Rig,
  environment: Environment,
  options: Options,
): Promise<{ diagnoses: Diagnosis[]; muted: Muted }> {
  const switched = rig.boards.filter(({ power }) => power);
  const off: Muted = new Map(
    switched.map(({ name }) => [name, { why: "its boards may be off, as every run leaves them", isOff: true }]),
  );
  const attenuated: Muted = new Map();
  const diagnoses: Diagnosis[] = [];
  for (const config of rig.instruments)
    diagnoses.push(await examine(rig, config, environment, { ...options, muted: { off, attenuated } }));
  const today = new Date().toISOString().slice(0, 10);
  for (const { name, calibratedUntil = today } of rig.instruments)
    if (calibratedUntil < today)
      diagnoses.push({ state: "open", text: `${name}: its calibration ran out on ${calibratedUntil}` });
  return { diagnoses, muted: new Map([...attenuated, ...off]) };
}
