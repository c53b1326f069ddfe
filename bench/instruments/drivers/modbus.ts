import { EventEmitter } from "node:events";
import * as z from "zod";
import { messageOf, RigError } from "../../core/errors.ts";
import { integer } from "../../core/schema.ts";
import { defineDriver } from "../driver.ts";
import { counted, type ReplyMatcher } from "../replies.ts";

/** More than 3.5 characters of silence, from 4800 baud up. */
const GAP_S = 0.01;
const READ_COILS = 1;
/** Some boards read coils only by the whole byte. */
const BYTE_OF_COILS = 8;

/** An exception has 5 bytes, a read of up to eight coils 6, and the echo of a write 8. */
const frame: ReplyMatcher<string> = (buffered) => {
  const code = buffered.charCodeAt(1);
  return counted(code & 0x80 ? 5 : code === READ_COILS ? 6 : 8)(buffered);
};

/** Relay boards with a coil for each relay, over Modbus RTU. */
export const modbus = defineDriver({
  description: "Modbus RTU relay board",
  settings: {
    address: integer({ min: 1, max: 255 }).default(1),
    first_coil: integer({ min: 0, max: 65_280 }).default(0),
    read_eight: z.boolean().default(false),
  },
  provides: () => ["power"],
  line: { baud: 9600, terminator: "" },
  async connect({ link, clock }, { address, first_coil, read_eight }) {
    const { default: ModbusRTU } = await import("modbus-serial");
    // modbus-serial makes and checks the frames. The link carries them, and so keeps the time-outs and the journal.
    let request: Buffer = Buffer.alloc(0);
    const port = Object.assign(new EventEmitter(), {
      isOpen: true,
      open: (done: () => void) => done(),
      write(bytes: Buffer) {
        request = bytes;
      },
    });
    const client = new ModbusRTU(port);
    client.open();
    client.setID(address);

    let readyAtS = 0;
    const ready = (): Promise<void> => link.pause(readyAtS - clock.now());
    const call = async <T>(start: () => Promise<T>): Promise<T> => {
      await ready();
      const result = start();
      await link.send(request);
      const reply = Buffer.from(await link.receive(frame), "latin1");
      readyAtS = clock.now() + GAP_S;
      port.emit("data", reply);
      return result.catch((error) => {
        throw new RigError(`${link.unexpected(reply.toString("hex")).message}: ${messageOf(error)}`);
      });
    };
    const readAmong = async (count: number, coil: number): Promise<boolean> =>
      (await call(() => client.readCoils(coil - (coil % count), count))).data[coil % count] === true;
    let coilsPerRead = read_eight ? BYTE_OF_COILS : 1;
    const read = async (channel: number): Promise<boolean> => {
      const coil = first_coil + channel - 1;
      try {
        return await readAmong(coilsPerRead, coil);
      } catch (error) {
        if (coilsPerRead === BYTE_OF_COILS || !(error instanceof RigError)) throw error;
        const isOn = await readAmong(BYTE_OF_COILS, coil).catch(() => Promise.reject(error));
        coilsPerRead = BYTE_OF_COILS;
        return isOn;
      }
    };
    await read(1);
    return {
      power: {
        delayS: 0.03,
        ready,
        read,
        set: async (channel, on) => void (await call(() => client.writeCoil(first_coil + channel - 1, on))),
      },
    };
  },
});
