import { lineDevice } from "../device.ts";
import type { Twin } from "../world.ts";
import { outputsOf } from "./output.ts";

/** A bad command gets only its echo and the prompt. */
export const numato: Twin = {
  transport: "serial",
  create(world, config) {
    const relays = outputsOf(world, config, 8);
    const answer = (line: string): string | undefined => {
      if (line === "ver") return "00000008";
      const [, verb, index = ""] = /^relay (on|off|read) ([\dA-V])$/.exec(line) ?? [];
      const relay = relays[Number.parseInt(index, 32)];
      if (verb === "read") return relay && (relay.on ? "on" : "off");
      relay?.switch(verb === "on");
      return undefined;
    };
    return lineDevice((line) => [line, answer(line), ">"].filter(Boolean).join("\n\r"));
  },
};
