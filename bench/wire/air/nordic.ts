/** Nordic's nRF Sniffer for 802.15.4: a shell that prints a line for each frame. */
import { stripVTControlCharacters } from "node:util";
import { lineFramer } from "../framing/lines.ts";
import { isGarbled } from "../text/line.ts";
import { channelOf, channelSetting, type Sniffer } from "./sniffer.ts";

const FRAME = /received:\s+([\da-f]+)\s+power:\s+(-?\d+)\s+lqi:\s+(\d+)\s+time:\s+(-?\d+)\s*(?:$|\p{Cc})/iu;
const PART_OF_FRAME = /received:|power:|lqi:/;
/** A number on a line of its own, perhaps after the shell's prompt. */
const NUMBER_LINE = /^(?:\S*[$>] ?)?(\d+) *[\r\n]/m;
const FCS_BYTES = 2;
const TIMER_PERIOD_US = 2 ** 32;
const SETTLE_S = 0.1;

export const nordic: Sniffer = {
  settings: { channel: channelSetting },

  decoder(heard, sink, channel) {
    let lastUs = 0;
    let wrapsUs = 0;
    return lineFramer({
      corrupt: () => sink.corrupt(),
      frame(bytes) {
        const line = bytes.toString();
        const [, digits, power, lqi, stamp] = FRAME.exec(line) ?? [];
        if (digits === undefined || digits.length % 2 === 1 || digits.length <= 2 * FCS_BYTES) {
          return PART_OF_FRAME.test(line) || isGarbled(line) ? sink.corrupt() : sink.unmatched(bytes);
        }
        // Older firmware has a 32-bit timer.
        const timeUs = Number(stamp);
        if (lastUs < TIMER_PERIOD_US && lastUs - timeUs > TIMER_PERIOD_US / 2) wrapsUs += TIMER_PERIOD_US;
        lastUs = timeUs;
        const frame = Buffer.from(digits.slice(0, -2 * FCS_BYTES), "hex");
        heard({ bytes: frame, rssiDbm: Number(power), lqi: Number(lqi), channel, timeS: (timeUs + wrapsUs) / 1e6 });
      },
    });
  },

  async start(talk, settings) {
    const channel = channelOf(settings);
    const say = (command: string): Promise<void> => talk.send(Buffer.from(`${command}\r\n`));
    await say("sleep");
    await say("shell echo off");
    await talk.pause(SETTLE_S);
    await say(`channel ${channel}`);
    // Nothing is acknowledged, and a sniffer on the wrong channel would make every board look dead.
    await say("channel");
    const actual = await talk.receive((buffered) => {
      const found = NUMBER_LINE.exec(stripVTControlCharacters(buffered));
      return found ? { reply: Number(found[1]), length: buffered.length } : undefined;
    });
    if (actual !== channel) throw talk.error(`was set to channel ${channel}, and reads back ${actual}`);
    await say("receive");
  },

  stop: (talk) => talk.send(Buffer.from("\r\nsleep\r\n")),
};
