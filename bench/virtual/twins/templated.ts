import type { TemplatedSettings } from "../../instruments/drivers/templated.ts";
import { fill, numbersIn } from "../../instruments/template.ts";
import { lineDevice } from "../device.ts";
import type { Twin } from "../world.ts";
import { levelsOf } from "./levels.ts";

/** Speaks whatever the rig's templates say, so it cannot show that they are right for a real device. */
export const templated: Twin = {
  transport: "tcp",
  create(world, config) {
    const settings = config.settings as TemplatedSettings;
    const { set, get, answer, acknowledge, identify, prompt = "" } = settings;
    const levels = levelsOf(world, config, settings);
    const reply = (line: string): string | undefined => {
      if (line === identify) return "virtual attenuator";
      const query = numbersIn(get).exec(line);
      const setting = numbersIn(set).exec(line);
      const channel = Number((query ?? setting)?.groups?.channel ?? 1);
      const db = levels.get(channel);
      if (query && db !== undefined) return fill(answer, { channel, db });
      return setting && levels.set(channel, Number(setting.groups?.db)) ? acknowledge : "ERROR";
    };
    return lineDevice((line) => {
      const said = reply(line);
      return said === undefined ? prompt : `${said}\r\n${prompt}`;
    }, prompt);
  },
};
