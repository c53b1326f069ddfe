import { lineDevice } from "../device.ts";
import { attenuate, type Twin } from "../world.ts";

const MAX_DB = 95;

/** An RCDAT or, when the rig uses more than one channel, its multi-channel sibling. */
export const minicircuits: Twin = {
  transport: "tcp",
  create(world, config) {
    const channels = config.paths.some(({ channel }) => channel > 1)
      ? Math.max(4, ...config.paths.map(({ channel }) => channel))
      : 1;
    const model = channels > 1 ? `RC${channels}DAT-6G-${MAX_DB}` : `RCDAT-6000-${MAX_DB}`;
    const levels = new Array<number>(channels).fill(MAX_DB);
    const set = (channel: number, db: number): string => {
      if (!(channel <= channels && db >= 0)) return "0";
      levels[channel - 1] = Math.min(MAX_DB, Math.round(db * 4) / 4);
      attenuate(world, config, channel, levels[channel - 1] as number);
      return db > MAX_DB ? "2" : "1";
    };
    for (let channel = 1; channel <= channels; channel++) set(channel, MAX_DB);
    const answer = (command: string): string => {
      const [, channel = "1", rest = ""] = /^:?(?:CHAN:(\d+):)?(.*)$/.exec(command) ?? [];
      const setting = /^SETATT[=:](.+)$/.exec(rest)?.[1];
      if (setting !== undefined) return set(Number(channel), Number(setting));
      const replies: Record<string, string | undefined> = {
        "MN?": `MN=${model}`,
        "SN?": "SN=0",
        "ATT?": levels[Number(channel) - 1]?.toFixed(2),
      };
      return replies[rest] ?? `-99 Unrecognized Command. Model=${model} SN=0`;
    };
    return lineDevice((command) => `${answer(command)}\r\n`, "\n");
  },
};
