/** What is the same for every programmable supply: no output comes on until its levels read back within the ceilings. */
import { quantity } from "../core/schema.ts";
import type { PowerSwitch, Supply } from "./capabilities.ts";
import type { DriverContext } from "./driver.ts";

/** The rig's own keys for any power instrument. A supply lists them so that it is given them. */
export const ceilingKeys = {
  max_voltage: quantity("V", { above: 0 }).optional(),
  max_current: quantity("A", { above: 0 }).optional(),
};

export type Unit = "V" | "A";

/** The commands of one make of supply. */
export interface SupplyCommands {
  readonly delayS: number;
  /** The step of each level. */
  readonly steps: Readonly<Record<Unit, number>>;
  /** Waits until the device can take a command. */
  idle?(): Promise<void>;
  /** The other commands act on this channel. */
  select(channel: number): Promise<void>;
  setLevel(unit: Unit, value: number): Promise<void>;
  level(unit: Unit): Promise<number>;
  /** Makes the supply itself guard a ceiling. */
  protect?(unit: Unit, ceiling: number, channel: number): Promise<void>;
  setOutput(on: boolean): Promise<void>;
  output(): Promise<boolean>;
  amperes(): Promise<number>;
}

export function supplyOf(
  { link, clock }: DriverContext,
  commands: SupplyCommands,
  ceilings: { max_voltage?: number | undefined; max_current?: number | undefined },
): PowerSwitch {
  /** When each channel that was switched on has come up. */
  const switchedOn = new Map<number, number>();
  let prepared: number | undefined;

  const prepare = async (channel: number, { voltageV, currentLimitA }: Supply): Promise<void> => {
    const refuse = (why: string): Error => link.error(`channel ${channel} was not switched on: ${why}`);
    if ((voltageV ?? ceilings.max_voltage) === undefined)
      throw refuse('any voltage may be set on it. Give the board a "voltage", or the supply a "max_voltage".');
    await commands.select(channel);
    for (const [unit, wanted, ceiling] of [
      ["V", voltageV, ceilings.max_voltage],
      ["A", currentLimitA, ceilings.max_current],
    ] as const) {
      if (wanted !== undefined) await commands.setLevel(unit, wanted);
      const level = await commands.level(unit);
      const slack = commands.steps[unit] / 2 + 1e-9;
      if (wanted !== undefined && Math.abs(level - wanted) > slack)
        throw refuse(`it was set to ${wanted} ${unit} and reads back ${level} ${unit}`);
      if (ceiling === undefined) continue;
      if (Math.abs(level) > ceiling + slack)
        throw refuse(`it is set to ${level} ${unit}, above the rig's ceiling of ${ceiling} ${unit}`);
      await commands.protect?.(unit, ceiling, channel);
    }
  };

  return {
    delayS: commands.delayS,
    currentStepA: commands.steps.A,
    async ready(channel, on, supply = {}) {
      if (channel !== undefined && on) {
        await prepare(channel, supply);
        prepared = channel;
      }
      await commands.idle?.();
    },
    async set(channel, on, supply) {
      const isPrepared = prepared === channel;
      prepared = undefined;
      switchedOn.delete(channel);
      if (on && !isPrepared) await prepare(channel, supply);
      await commands.select(channel);
      await commands.setOutput(on);
      if (on) switchedOn.set(channel, clock.now() + commands.delayS);
    },
    async read(channel) {
      await commands.select(channel);
      return commands.output();
    },
    async current(channel) {
      await link.pause((switchedOn.get(channel) ?? 0) - clock.now());
      await commands.select(channel);
      const amperes = await commands.amperes();
      // An output that has tripped reads 0 A, which would pass any upper limit.
      if (switchedOn.has(channel) && !(await commands.output()))
        throw link.error(`channel ${channel} has switched itself off. Did its protection trip?`);
      return amperes;
    },
  };
}
