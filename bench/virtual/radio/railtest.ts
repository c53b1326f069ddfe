/** Silicon Labs' RAILtest. The wording of its errors, and of its replies to settings, is a guess in its usual form. */
import { type Firmware, shell, whole } from "./transceiver.ts";

const AIRTIME_S = 0.00038;
const TURNAROUND_S = 0.00064;
const CHANNELS = 21;

type Fields = Record<string, string | number>;

const state = (isOn: boolean): string => (isOn ? "Enabled" : "Disabled");
const error = (text: string, errorCode: number): Fields => ({ error: text, errorCode });

export const railtest: Firmware = (kit) => {
  const { board, radio, print } = kit;
  let [delayS, notifies] = [0.25, true];
  const timeUs = (): number => Math.round(board.localS() * 1e6);
  const say = (tag: string, fields: Fields): void => {
    const pairs = Object.entries(fields).map(([key, value]) => `{${key}:${value}}`);
    print(`{{(${tag})}${pairs.join("")}}\r\n`);
  };
  const status = (): Fields => ({
    UserTxCount: radio.sent,
    AckTxCount: 0,
    RxCount: radio.received,
    RxCrcErrDrop: 0,
    SyncDetect: radio.received,
    Channel: radio.channel,
    AppMode: radio.isSending ? "PacketTx" : "None",
  });
  const reset = (): Fields => {
    radio.idle();
    radio.clear();
    [delayS, notifies, radio.isListening, radio.channel] = [0.25, true, true, 0];
    return { App: "RAILtest" };
  };

  const commands: Record<string, (value: number) => Fields> = {
    status,
    reset,
    resetcounters() {
      radio.clear();
      return status();
    },
    rx(value) {
      if (radio.isSending) return error("Need to be in None mode", 22);
      radio.isListening = value > 0;
      return { Rx: state(value > 0), Idle: state(value === 0), Time: timeUs() };
    },
    setchannel(channel) {
      if (channel >= CHANNELS || board.has("refuses")) return error(`Invalid channel '${channel}'`, 17);
      radio.channel = channel;
      return { channel };
    },
    settxdelay(txDelay) {
      delayS = txDelay / 1000;
      return { txDelay };
    },
    setrxnotification(value) {
      notifies = value > 0;
      return { Notifications: state(notifies) };
    },
    tx(packets) {
      const before = { sent: radio.sent, failed: radio.failed };
      const done = (): void => {
        const [transmitted, failed] = [radio.sent - before.sent, radio.failed - before.failed];
        const txStatus = failed === 0 ? "Complete" : transmitted > 0 ? "Partial" : "Error";
        say("appMode", { None: "Enabled", PacketTx: "Disabled", Time: timeUs() });
        say("txEnd", {
          txStatus,
          transmitted,
          lastTxTime: timeUs(),
          ccaSuccess: 0,
          failed,
          txRemain: 0,
          isAck: "False",
        });
      };
      const burst = { airtimeS: AIRTIME_S, periodS: delayS + TURNAROUND_S, mayGiveUp: true, done };
      radio.send({ ...burst, packets: packets || Number.POSITIVE_INFINITY });
      return { PacketTx: "Enabled", None: "Disabled", Time: timeUs() };
    },
  };

  radio.onPacket = () =>
    notifies && say("rxPacket", { len: 16, timeUs: timeUs(), crc: "Pass", rssi: radio.lastRssiDbm });
  say("reset", reset());
  print("> ");
  return shell(kit, ([typed, word]) => {
    const name = typed?.toLowerCase() ?? "";
    if (typed && Object.hasOwn(commands, name)) say(typed, commands[name]?.(whole(word, 0, 2 ** 32) ?? 0) ?? {});
    else if (typed) print("Command not found\r\n");
    print("> ");
  });
};
