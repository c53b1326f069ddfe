import { shippedNetworks } from "../../../app/catalog.ts";
import { forOption, pairsOption, wholeOption } from "../../../config/options.ts";
import { InputError } from "../../../core/errors.ts";
import { Terminal } from "../../../reports/terminal.ts";
import { exitCodeOf } from "../../../run/result.ts";
import { serialPattern } from "../../../station/scanner.ts";
import { type Setup, setUp } from "../../../station/setup.ts";
import { stopped, withSignals } from "../../signals.ts";

const PAGE_SPEED = 20;
const DEMO_RIG = shippedNetworks.find(({ demo }) => demo)?.demo?.rig ?? "virtual/console";

interface Options {
  rig?: string;
  serialPattern?: string;
  operator?: string;
  lot?: string;
  tag?: string[];
  db?: string;
  set?: string[];
  out?: string;
  seed?: string;
  fault?: string[];
  speed?: string;
  terminal?: boolean;
  port: string;
  host: string;
  token?: string;
}

async function atPage(setup: Setup, { host, token, port }: Options, terminal: Terminal): Promise<number> {
  const [{ Station }, { listen }] = await Promise.all([
    import("../../../station/station.ts"),
    import("../../../station/web/server.ts"),
  ]);
  const station = new Station(setup);
  return withSignals(async (signal) => {
    const { url, close } = await listen(station, { host, token }, wholeOption("--port", port, 0, 65_535) ?? 0);
    terminal.line(`The station is at ${url}${token === undefined ? "" : "?token=TOKEN"}`, "bold");
    terminal.line("Ctrl-C stops it, and leaves the rig safe.", "dim");
    await stopped(signal).catch(() => {});
    const interrupted = await station.close(signal.reason).finally(close);
    if (interrupted) terminal.summary(interrupted);
    // Only now, with the rig safe, may a crash be thrown on.
    await stopped(signal);
    return interrupted ? exitCodeOf(interrupted) : 0;
  });
}

export async function startStation(suites: string[], options: Options): Promise<number> {
  const { rig = DEMO_RIG, operator, lot, db, serialPattern: pattern } = options;
  const setup = await setUp({
    suites,
    rig,
    operator,
    lot,
    tag: options.tag,
    db,
    runsFolder: options.out,
    set: pairsOption("--set", options.set),
    seed: wholeOption("--seed", options.seed, 0),
    faults: options.fault,
    speed: wholeOption("--speed", options.speed, 1) ?? (options.terminal ? undefined : PAGE_SPEED),
    pattern: pattern === undefined ? undefined : forOption("--serial-pattern", () => serialPattern(pattern)),
  });
  if (options.speed !== undefined && !setup.rig.isSimulated)
    throw new InputError(`--speed is for a virtual rig that runs in memory, and ${setup.rig.name} has ports`);
  const terminal = new Terminal(process.stdout);
  if (setup.rig.virtual)
    terminal.line(`VIRTUAL: the rig ${setup.rig.name} is simulated, and tests no hardware.`, "cyan");
  if (!options.terminal) return atPage(setup, options, terminal);
  const { inTerminal } = await import("./terminal.ts");
  return withSignals((signal) => inTerminal(setup, terminal, signal));
}
