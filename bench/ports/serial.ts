import { existsSync } from "node:fs";
import { setTimeout as delay } from "node:timers/promises";
import { promisify } from "node:util";
import { SerialPort } from "serialport";
import { messageOf, RigError } from "../core/errors.ts";
import { addressOf, labelOf, type OpenPort } from "./port.ts";

const WATCH_MS = 200;
const DEADLINE_MS = 1000;

function explain(error: unknown): string {
  const message = messageOf(error);
  if (/no such file|not found/i.test(message)) return "there is no such port. Is the cable plugged in?";
  if (/permission denied/i.test(message))
    return "permission denied. Add this user to the dialout group, and log in again.";
  if (/lock|busy|access denied/i.test(message)) return "the port is busy. Close the other program that is using it.";
  return message;
}

export const openSerial: OpenPort = async (spec, events) => {
  const path = addressOf(spec);
  const port = new SerialPort({
    path,
    baudRate: spec.baud ?? 115200,
    dataBits: spec.data_bits ?? 8,
    parity: spec.parity ?? "none",
    stopBits: spec.stop_bits ?? 1,
    rtscts: spec.rtscts ?? false,
    autoOpen: false,
  });
  let open = true;
  let watchdog: NodeJS.Timeout | undefined;
  const close = async (): Promise<void> => {
    open = false;
    clearInterval(watchdog);
    if (!port.isOpen) return;
    await Promise.race([new Promise((resolve) => port.close(resolve)), delay(DEADLINE_MS, null, { ref: false })]);
  };
  const lose = (cause: string): void => {
    if (!open) return;
    void close();
    events.lost(cause);
  };
  try {
    await promisify(port.open.bind(port))();
    if (spec.dtr !== undefined || spec.rts !== undefined) {
      await promisify((done) =>
        port.set({ dtr: spec.dtr ?? true, rts: spec.rts ?? true }, (error) => done(error, null)),
      )();
    }
  } catch (error) {
    await close();
    throw new RigError(`cannot open ${labelOf(spec)}: ${explain(error)}`);
  }
  port.on("data", events.data);
  port.on("error", (error) => lose(error.message));
  port.on("close", () => lose("the port closed. Was the cable pulled?"));
  // An unplugged port may raise no event at all, but its device file goes.
  if (path.startsWith("/")) {
    watchdog = setInterval(
      () => existsSync(path) || lose("the port vanished. Was the cable pulled?"),
      WATCH_MS,
    ).unref();
  }
  return {
    write: (bytes) =>
      new Promise((resolve, reject) => {
        if (!open) return reject(new Error("the port is closed"));
        const timer = setTimeout(() => reject(new Error("the port accepts no data")), 2 * DEADLINE_MS);
        port.write(Buffer.from(bytes), (error) => {
          clearTimeout(timer);
          if (error) reject(error);
          else resolve();
        });
      }),
    close,
  };
};
