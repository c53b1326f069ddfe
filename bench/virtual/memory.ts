import { pick } from "../core/errors.ts";
import type { OpenPort } from "../ports/port.ts";
import type { Environment } from "../run/rig/instruments.ts";
import type { Simulation } from "./build.ts";

/** How long a command takes to reach an instrument. */
const WIRE_S = 0.001;

/** Runs a simulation in this process, on its virtual clock. The drivers are the real ones, and get real bytes. */
export function inMemory({ clock, devices }: Pick<Simulation, "clock" | "devices">): Environment {
  const open: OpenPort = async ({ name }, events) => {
    let isOpen = true;
    const { device } = pick("virtual device", name, Object.fromEntries(devices));
    const receive = device((bytes) => {
      if (isOpen) events.data(Buffer.isBuffer(bytes) ? bytes : Buffer.from(bytes));
    });
    return {
      async write(bytes) {
        clock.after(WIRE_S, () => receive(Buffer.from(bytes)));
      },
      async close() {
        isOpen = false;
      },
    };
  };
  return { clock, open };
}
