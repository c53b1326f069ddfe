/** The radio_test sample of the nRF Connect SDK, on Zephyr's shell. */
import { type Firmware, shell, whole } from "./transceiver.ts";

const PROMPT = "\x1b[1;32muart:~$ \x1b[m";
/** Packets are of the largest size, at 1 Mbit/s, and back to back. */
const AIRTIME_S = 0.00208;
const PERIOD_S = 0.00212;

const red = (sentence: string): string => `\x1b[1;31m${sentence}\x1b[m`;

export const nordic: Firmware = (kit) => {
  const { board, radio, print } = kit;
  const commands: Record<string, (word: string | undefined) => string[]> = {
    data_rate: (word) => [
      word === "ble_1Mbit" ? "Data rate: NRF_RADIO_MODE_BLE_1MBIT" : red(`Unknown argument: ${word}`),
    ],
    output_power: (word) => [word === "pos0dBm" ? "TX power : 0 dBm" : red(`Unknown argument: ${word}`)],
    start_channel(word) {
      if (word === undefined) return [red("start_channel: bad parameters count")];
      const channel = whole(word, 0, 80);
      if (channel === undefined || board.has("refuses")) return [red("Channel must be between 0 and 80")];
      radio.channel = channel;
      return [`Start channel set to: ${channel}`];
    },
    start_rx() {
      radio.idle();
      radio.clear();
      radio.isListening = true;
      return [];
    },
    start_tx_modulated_carrier(word) {
      radio.idle();
      const packets = whole(word, 1, 2 ** 32) ?? Number.POSITIVE_INFINITY;
      // This line bypasses the shell, so it follows the prompt.
      const done = (): void => print("The modulated TX has finished\r\n");
      radio.send({ packets, airtimeS: AIRTIME_S, periodS: PERIOD_S, done });
      return ["Start the modulated TX carrier"];
    },
    print_rx: () => [
      "Received payload:",
      "00000000: ff 6b 1d 9e 02 c4 77 30  5a e1 08 b3 4f 92 dd 16 |.k....w0 Z...O...|",
      `Number of packets: ${radio.received}`,
    ],
    cancel() {
      radio.idle();
      return [];
    },
  };
  radio.channel = 0;
  print(`Starting Radio Test example\r\n${PROMPT}`);
  return shell(kit, ([name, word]) => {
    const unknown = name === undefined ? [] : [red(`${name}: command not found`)];
    const lines = name !== undefined && Object.hasOwn(commands, name) ? (commands[name]?.(word) ?? []) : unknown;
    print(lines.map((line) => `${line}\r\n`).join("") + PROMPT);
  });
};
