/** OpenThread's command line in diagnostics mode, as transcripts of two versions show it. */
import { type Firmware, shell, whole } from "./transceiver.ts";

const ERRORS = { 6: "Parse", 7: "InvalidArgs", 13: "InvalidState", 35: "InvalidCommand" } as const;
const BYTE_S = 32e-6;
const PREAMBLE_BYTES = 6;
const SPACING_S = 640e-6;

/** The lines of a success, the number of an error, or nothing from a command that is still at work. */
type Answer = string[] | keyof typeof ERRORS | undefined;

/** The 2024 version words each success, answers a send at once, and retries a frame until it goes out. */
export const openthread =
  (year: 2024 | 2025): Firmware =>
  (kit) => {
    const { board, radio, print } = kit;
    const isOld = year === 2024;
    let isDiag = false;
    let isBlocked = false;
    const worded = (sentence: string): string[] => (isOld ? [sentence, "status 0x00"] : []);
    const finish = (lines: readonly string[]): void => print(`${lines.map((line) => `${line}\r\n`).join("")}> `);
    const error = (code: keyof typeof ERRORS): string => `Error ${code}: ${ERRORS[code]}`;

    const stats = (): string[] => [
      `received packets: ${radio.received}`,
      ...(isOld
        ? [`sent packets: ${radio.sent}`]
        : [
            `sent success packets: ${radio.sent}`,
            `sent error cca packets: ${radio.failed}`,
            ...["abort", "invalid state", "others"].map((cause) => `sent error ${cause} packets: 0`),
          ]),
      `first received packet: rssi=${radio.firstRssiDbm}, lqi=0`,
      `last received packet: rssi=${radio.lastRssiDbm}, lqi=0`,
    ];

    const send = (words: string[]): Answer => {
      const isAsync = words[0] === "async";
      if (isAsync && isOld) return 6;
      const [count, size] = words.slice(Number(isAsync));
      const [packets, length] = [whole(count, 0, 2 ** 32), whole(size, 3, 127)];
      if (packets === undefined || length === undefined) return 7;
      if (!radio.isListening) return 13;
      isBlocked = !isOld && !isAsync;
      const airtimeS = (length + PREAMBLE_BYTES) * BYTE_S;
      const done = (): void => {
        // After a count of 0, it never answers.
        if (!isBlocked || packets === 0) return;
        isBlocked = false;
        finish(["Done"]);
      };
      radio.send({ packets: packets || 1, airtimeS, periodS: airtimeS + SPACING_S, mayGiveUp: !isOld, done });
      return isBlocked
        ? undefined
        : worded(`sending 0x${packets.toString(16)} packet(s), length 0x${length.toString(16)}`);
    };

    const commands: Record<string, (words: string[]) => Answer> = {
      send,
      start() {
        isDiag = radio.isListening = true;
        radio.clear();
        return worded("start diagnostics mode");
      },
      stop() {
        isDiag = false;
        radio.idle();
        return isOld ? [...stats(), ...worded("\nstop diagnostics mode")] : [];
      },
      channel([word]) {
        if (word === undefined) return [`${isOld ? "channel: " : ""}${radio.channel}`];
        const channel = whole(word, 11, 26);
        if (channel === undefined) return isOld && !/^\d+$/.test(word) ? 6 : 7;
        radio.channel = channel;
        return worded(`set channel to ${channel}`);
      },
      power: ([word]) => (whole(word, -128, 127) === undefined ? 7 : worded(`set tx power to ${word} dBm`)),
      stats([word]) {
        if (word !== "clear") return stats();
        radio.clear();
        return isOld ? ["stats cleared"] : [];
      },
      radio([word]) {
        if (word !== "sleep" && word !== "receive") return 7;
        radio.isListening = word === "receive";
        const change = word === "sleep" ? "receive to sleep" : `sleep to receive on channel ${radio.channel}`;
        return worded(`set radio from ${change}`);
      },
    };

    const diag = ([name, ...words]: string[]): string[] | undefined => {
      const mode = `diagnostics mode is ${isDiag ? "enabled" : "disabled"}`;
      if (name === undefined) return [mode, "Done"];
      if (!Object.hasOwn(commands, name)) return [error(35)];
      const isOutside = !isDiag && name !== "start";
      const isRefused = board.has("refuses") && name === "channel";
      const answer = isOutside ? 13 : isRefused ? 7 : commands[name]?.(words);
      if (typeof answer !== "number") return answer && [...answer, "Done"];
      return [...(isOld ? ["failed", `status 0x${answer.toString(16)}`] : isOutside ? [mode] : []), error(answer)];
    };

    const run = ([name, ...words]: string[]): string[] | undefined => {
      if (name === undefined) return [];
      if (name === "diag") return diag(words);
      if (isDiag) return ["under diagnostics mode, execute 'diag stop' before running any other commands.", error(13)];
      if (name === "version") return [`OPENTHREAD/virtual-${year}; VIRTUAL; Jan  1 ${year} 00:00:00`, "Done"];
      return name === "eui64" ? [`18b43000${board.id.toString(16).padStart(8, "0")}`, "Done"] : [error(35)];
    };

    radio.channel = 20;
    print("> ");
    return shell(kit, (words) => {
      // What is typed during a blocking command is echoed, and thrown away.
      const lines = isBlocked ? undefined : run(words);
      if (lines) finish(lines);
    });
  };
