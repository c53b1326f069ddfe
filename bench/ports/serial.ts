import { existsSync, fstatSync, realpathSync } from "node:fs";
import { setTimeout as delay } from "node:timers/promises";
import { promisify } from "node:util";
import { SerialPort } from "serialport";
import { messageOf, RigError } from "../core/errors.ts";
import { holderOf } from "./holder.ts";
import { labelOf, lineOf, type Port, type PortEvents, type PortSpec } from "./port.ts";
import { findPort, type ListPorts } from "./usb.ts";

const WATCH_MS = 200;
const DEADLINE_MS = 1000;

function explain(error: unknown, path: string): string {
  const message = messageOf(error);
  if (/no such file|not found/i.test(message)) return "there is no such port. Is the cable plugged in?";
  if (/permission denied/i.test(message))
    return "permission denied. Add this user to the dialout group, and log in again.";
  if (/cannot lock|busy|access denied/i.test(message))
    return `the port is busy. Close ${holderOf(path) ?? "the other program"}, which is using it.`;
  if (/inappropriate ioctl.*cannot set$/i.test(message))
    return 'it has no DTR or RTS line. Take "dtr" and "rts" out of the rig.';
  if (/inappropriate ioctl|is a directory/i.test(message)) return "this is not a serial port";
  return message;
}

export async function openSerial(spec: PortSpec, events: PortEvents, list?: ListPorts): Promise<Port> {
  const path = await findPort(spec, list);
  // A link such as /dev/serial/by-id/... comes back when the cable does, while the device that is open stays dead.
  const device = process.platform !== "win32" && existsSync(path) ? realpathSync(path) : undefined;
  const port = new SerialPort({ path, ...lineOf(spec), autoOpen: false });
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
    throw new RigError(`cannot open ${labelOf(spec)}: ${explain(error, path)}`);
  }
  port.on("data", events.data);
  port.on("error", (error) => lose(error.message));
  port.on("close", () => lose("the port closed. Was the cable pulled?"));
  // An unplugged port may raise no event at all, but its device file goes.
  if (device) {
    // Another device may take the name at once, so the file that is open must still be linked too.
    const { fd } = port.port as { fd?: number | null };
    const isPresent = (): boolean =>
      existsSync(device) && (typeof fd !== "number" || !port.isOpen || fstatSync(fd).nlink > 0);
    watchdog = setInterval(() => isPresent() || lose("the port vanished. Was the cable pulled?"), WATCH_MS).unref();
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
}
