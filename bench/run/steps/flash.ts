import { resolve } from "node:path";
import type * as z from "zod";
import type { Rig, RigBoard } from "../../config/rig.ts";
import { sleep } from "../../core/clock.ts";
import { InputError, messageOf, pick, RigError } from "../../core/errors.ts";
import { duration, integer, mapping, oneOrMore, quantity, text } from "../../core/schema.ts";
import { runProgram } from "../../instruments/program.ts";
import { argumentList, fill, type Words, wordsIn } from "../../instruments/template.ts";
import { addressOf, type PortSpec } from "../../ports/port.ts";
import { select, selector } from "../rig/scene.ts";
import { type Image, readImage } from "./image.ts";
import { defineStep, type StepContext } from "./step.ts";

/** How long after the tool has reset a board its own port may be seen to vanish. */
const VANISH_S = 0.5;
/** A guess for the estimate of a run's length. */
const FLASH_S = 10;

const list = argumentList(["image", "board", "id", "serial", "channel", "port"]).optional();

const schema = mapping({
  image: text,
  openocd: list,
  avrdude: list,
  command: list,
  /** Where OpenOCD puts an image that holds no addresses. */
  address: integer({ min: 0 }).optional(),
  boards: selector,
  retries: integer({ min: 0, max: 10 }).default(0),
  timeout: quantity("s", { above: 0 }).default(120),
  /** The receivers whose ports the tool needs, or that vanish while it works. */
  release: oneOrMore(text).default([]),
  port_timeout: duration.default(10),
})
  .refine(
    ({ openocd, avrdude, command }) => [openocd, avrdude, command].filter(Boolean).length === 1,
    'give one of "openocd", "avrdude" and "command", with its list of arguments',
  )
  .refine(({ address, openocd }) => address === undefined || openocd, '"address" is only for openocd')
  .refine(
    ({ image, address, openocd }) => !openocd || address !== undefined || !/\.bin$/i.test(image),
    'a .bin image holds no addresses, so openocd needs "address"',
  );

type Args = z.infer<typeof schema>;

function templateOf({ openocd, avrdude, command = [], address }: Args): string[] {
  const at = address === undefined ? "" : ` 0x${address.toString(16)}`;
  // The outer braces are Tcl's quotes.
  if (openocd) return ["openocd", ...openocd, "-c", `program {{image}} verify reset exit${at}`];
  return avrdude ? ["avrdude", ...avrdude, "-U", "flash:w:{image}:a"] : command;
}

/** The port of the receiver that hears this board and no other. */
function portOf(rig: Rig, board: RigBoard): PortSpec | undefined {
  return rig.receivers.find(({ boards }) => boards.length === 1 && boards[0] === board.name)?.port;
}

function wordsFor(rig: Rig, board: RigBoard, image: string): Words {
  const { name, node, serial } = board;
  const port = portOf(rig, board);
  return {
    image,
    board: name,
    id: node,
    serial,
    channel: board.socket,
    port: port && addressOf(port),
  };
}

/** A lab's own program may give an image with no data a meaning, such as "only reset". avrdude and OpenOCD write nothing. */
function imageOf(args: Args, folder: string): Image {
  const needsData = templateOf(args).some((part) => /\b(?:avrdude|openocd)\b/.test(part));
  return readImage(resolve(folder, args.image), { needsData });
}

async function flashBoard(args: Args, board: RigBoard, { rig, wiring, folder }: StepContext): Promise<void> {
  const path = resolve(folder, args.image);
  const image = (): Image => {
    try {
      return imageOf(args, folder);
    } catch (error) {
      throw new RigError(`cannot flash ${board.name}: ${messageOf(error)}`);
    }
  };
  const template = templateOf(args);
  const spec = template.flatMap(wordsIn).includes("port") ? portOf(rig, board) : undefined;
  const found = spec && { port: await (await import("../../ports/usb.ts")).findPort(spec) };
  const command = template.map((part) => fill(part, { ...wordsFor(rig, board, path), ...found }));
  const { sha256, hasData } = image();
  if (!hasData)
    wiring.log({
      type: "note",
      board: board.name,
      text: `${args.image} holds no data, so ${board.name} got no firmware from it`,
    });
  let first: string | undefined;
  for (let attempt = 1; ; attempt++) {
    const { problem } = await runProgram(command, { folder, timeoutS: args.timeout, signal: wiring.signal });
    if (!problem) break;
    first ??= problem;
    const tries = args.retries + 1;
    if (tries > 1)
      wiring.log({
        type: "note",
        board: board.name,
        text: `flashing ${board.name}, attempt ${attempt} of ${tries}, failed: ${problem}`,
      });
    if (attempt === tries)
      throw new RigError(`flashing ${board.name} failed${tries > 1 ? ` ${tries} times. At first` : ":"} ${first}`);
  }
  if (image().sha256 !== sha256) throw new RigError(`${path} changed while ${board.name} was being flashed`);
  wiring.log({ type: "image", board: board.name, file: args.image, sha256 });
}

/** `flash: { image: node.hex, avrdude: [-p, m328p, -c, arduino, -P, "{port}"], release: base }`, board by board. */
export const flash = defineStep({
  schema,
  lacks(args, scene, folder) {
    const { rig } = scene;
    if (rig.virtual && !args.command) return `real boards for ${args.openocd ? "openocd" : "avrdude"} to flash`;
    imageOf(args, folder);
    // The file also names the receivers of empty sockets.
    for (const name of args.release) pick("receiver", name, rig.file.get(["receivers"]) as Record<string, unknown>);
    const used = templateOf(args).flatMap(wordsIn);
    const boards = select(scene, args.boards);
    if (!used.includes("image"))
      throw new InputError("the command has no {image}, so the stored hash would prove nothing");
    if (boards.length > 1 && used.every((word) => word === "image"))
      throw new InputError(
        `the command is the same for all ${boards.length} boards. Tell them apart with {board}, {id}, {serial}, {channel} or {port}.`,
      );
    for (const board of boards) {
      if (used.includes("serial") && board.serial === undefined)
        return `a serial number for ${board.name}, for {serial}`;
      if (used.includes("port") && !portOf(rig, board)) return `a receiver that hears only ${board.name}, for {port}`;
    }
    return undefined;
  },
  seconds: ({ boards }, scene) => FLASH_S * select(scene, boards).length,
  async run(args, context) {
    const boards = select(context, args.boards);
    const released = context.receivers.filter(({ config, isOpen }) => isOpen && args.release.includes(config.name));
    // A board that is its own port takes the port with it when the tool resets it.
    const own = context.receivers.filter(
      ({ config, isOpen }) => isOpen && boards.some(({ name }) => name === config.poweredBy),
    );
    for (const receiver of released) await receiver.close();
    for (const receiver of own) receiver.mayVanish = true;
    // After a failure the ports stay closed: one that does not return would hide the first cause.
    for (const board of boards) {
      context.bench.answers.forget([board]);
      await flashBoard(args, board, context);
    }
    if (own.some(({ isOpen }) => isOpen)) await sleep(context.wiring.clock, VANISH_S, context.wiring.signal);
    for (const receiver of new Set([...released, ...own])) {
      receiver.mayVanish = false;
      if (!receiver.isOpen) await receiver.openWithin(args.port_timeout, "flashing");
    }
  },
});
