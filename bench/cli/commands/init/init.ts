import { lstatSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { InputError, messageOf } from "../../../core/errors.ts";
import { listPorts } from "../../../ports/usb.ts";
import { Terminal } from "../../../reports/terminal.ts";
import { NAMES, portText, starterFiles } from "./files.ts";

export async function init(folder: string, options: { profile?: string } = {}): Promise<number> {
  const starter =
    options.profile === undefined ? undefined : (await import("./shipped.ts")).starterFor(options.profile);
  const terminal = new Terminal(process.stdout);
  const ports = await listPorts();
  terminal.line(ports.length > 0 ? "Attached ports (none was opened)" : "No serial port is attached.", "bold");
  for (const port of ports) terminal.line(`  ${portText(port)}`);

  const files = Object.entries(starterFiles(ports, folder, starter)).map(([name, text]) => ({
    path: join(folder, name),
    text,
  }));
  try {
    const taken = files.find(({ path }) => lstatSync(path, { throwIfNoEntry: false }));
    if (taken) throw new InputError(`${taken.path} exists, so nothing was written. Name another folder.`);
    mkdirSync(folder, { recursive: true });
    for (const { path, text } of files) writeFileSync(path, text, { flag: "wx" });
  } catch (error) {
    throw error instanceof InputError ? error : new InputError(`cannot write in ${folder}: ${messageOf(error)}`);
  }
  terminal.line(`\nWrote ${files.map(({ path }) => path).join(", ")}.`);
  terminal.line(`\nNext${folder === "." ? "" : `, in ${folder}`}`, "bold");
  const steps = [
    `Set ${starter?.isPair ? "the port of each board" : "the receiver's port and the board's id"} in ${NAMES.rig}.`,
    ...(starter ? [] : [`bsnbench monitor --rig ${NAMES.rig}, and edit ${NAMES.profile} until the lines decode.`]),
    `bsnbench doctor --rig ${NAMES.rig}`,
    `bsnbench run ${NAMES.suite} --rig ${NAMES.rig}`,
  ];
  for (const [index, step] of steps.entries()) terminal.line(`  ${index + 1}. ${step}`);
  return 0;
}
