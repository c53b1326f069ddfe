import { parseDecimal, tidy } from "../../core/units.ts";
import type { Position } from "../../instruments/capabilities.ts";
import type { Table } from "../turntable.ts";
import type { Twin, World } from "../world.ts";

const BANNER = ["", "Grbl 1.1h ['$' for help]"];
const UNLOCK = "[MSG:'$H'|'$X' to unlock]";
const RAPID_DEG_PER_MIN = 500;
const BRAKE_S = 0.1;
/** The boot loader runs for this long after the port opens, and what is sent meanwhile is lost. */
const BOOT_S = 0.5;
const ZERO: Position = { angleDeg: 0, tiltDeg: 0 };

/** How a controller is built and set. A number after `$` is one of GRBL's settings. */
export interface GrblSetup {
  /** `$22`. With it, every start is locked until the table is homed. */
  readonly canHome: boolean;
  /** `$23`: whether the switches are at the low ends of the axes. */
  readonly homesLow: boolean;
  /** `$27`: how far it backs off the switch. */
  readonly pullOffDeg: number;
  /** `$130` and `$131`. */
  readonly lengthDeg: number;
  /** Where the table stands once it is homed. */
  readonly home: Position;
  /** Whether a work offset was stored that makes the homed table report that position. */
  readonly isZeroed: boolean;
  /** The stock build homes Z first, and a table has no switch there. */
  readonly isStock: boolean;
  readonly restartsOnOpen: boolean;
}

function add(a: Position, b: Position, sign: 1 | -1 = 1): Position {
  return { angleDeg: tidy(a.angleDeg + sign * b.angleDeg), tiltDeg: tidy(a.tiltDeg + sign * b.tiltDeg) };
}

const printed = ({ angleDeg, tiltDeg }: Position): string => `${angleDeg.toFixed(3)},${tiltDeg.toFixed(3)},0.000`;

/**
 * The part of GRBL 1.1h that a turntable uses: homing, and absolute moves of X and Y, with no acceleration and no
 * queue. Its limits are off, as GRBL's are by default, so a move goes on through the home switch.
 */
class Controller {
  say: (...lines: string[]) => void = () => {};
  readonly #world: World;
  readonly #table: Table;
  readonly #setup: GrblSetup;
  /** The machine position after homing. Machine space is negative. */
  readonly #homed: Position;
  /** The machine position of the work zero. */
  readonly #offset: Position;
  /** Where the table stands at machine zero: wherever it was at the start, until it is homed. */
  #origin: Position;
  #isAlarmed: boolean;
  #isHoming = false;
  /** When a feed hold has finished braking. */
  #heldAtS: number | undefined;
  #cancelWait: (() => void) | undefined;
  #target: Position;
  #feed = 0;
  #reports = 0;

  constructor(world: World, setup: GrblSetup) {
    this.#world = world;
    this.#table = world.table;
    this.#setup = setup;
    this.#isAlarmed = setup.canHome;
    const homedDeg = setup.homesLow ? setup.pullOffDeg - setup.lengthDeg : -setup.pullOffDeg;
    this.#homed = { angleDeg: homedDeg, tiltDeg: homedDeg };
    this.#offset = setup.canHome && setup.isZeroed ? add(this.#homed, setup.home, -1) : ZERO;
    world.table.stop();
    this.#origin = this.#target = world.table.position();
  }

  /** The commands of one byte, which get no "ok". While it homes, only a reset is heeded. */
  readonly realTime: Readonly<Record<string, () => void>> = {
    "?": () => {
      if (this.#isHoming) return;
      const machine = add(this.#table.position(), this.#origin, -1);
      const speed = this.#table.isMoving() ? Math.round(this.#table.speedDegPerS * 60) : 0;
      const extra = [`|WCO:${printed(this.#offset)}`, "|Ov:100,100,100"][this.#reports++ % 10] ?? "";
      this.say(`<${this.#state()}|MPos:${printed(machine)}|FS:${speed},0${extra}>`);
    },
    "!": () => {
      if (this.#isAlarmed || this.#isHoming) return;
      this.#heldAtS ??= this.#world.clock.now() + (this.#table.isMoving() ? BRAKE_S : 0);
      this.#table.stop();
    },
    "~": () => {
      if (this.#heldAtS !== undefined) this.#table.moveTo(this.#target);
      this.#heldAtS = undefined;
    },
    "\x18": () => {
      if (this.#isHoming) this.#alarm(6);
      else if (["Run", "Hold:1"].includes(this.#state())) this.#alarm(3);
      this.#table.stop();
      this.#cancelWait?.();
      this.#isHoming = false;
      [this.#heldAtS, this.#target, this.#feed, this.#reports] = [undefined, this.#table.position(), 0, 0];
      this.greet();
    },
  };

  greet(): void {
    this.say(...BANNER, ...(this.#isAlarmed ? [UNLOCK] : []));
  }

  line(line: string): void {
    if (this.#isHoming) return;
    const error = line.startsWith("$") ? this.#system(line) : this.#gcode(line);
    if (error) this.say(`error:${error}`);
    else if (line === "$H") this.#home();
    else if (/^G4(?!\d)/.test(line)) this.#atRest(() => this.say("ok"));
    else this.say("ok");
  }

  #state(): string {
    if (this.#isAlarmed) return "Alarm";
    if (this.#heldAtS !== undefined) return this.#world.clock.now() < this.#heldAtS ? "Hold:1" : "Hold:0";
    return this.#table.isMoving() ? "Run" : "Idle";
  }

  #alarm(code: number): void {
    this.#isAlarmed = true;
    this.say(`ALARM:${code}`);
  }

  #atRest(then: () => void): void {
    if (this.#table.isMoving()) this.#cancelWait = this.#world.clock.after(0.05, () => this.#atRest(then));
    else then();
  }

  #home(): void {
    const { home, isStock } = this.#setup;
    if (isStock) {
      this.#alarm(9);
      return;
    }
    this.#isHoming = true;
    this.#move(home, RAPID_DEG_PER_MIN);
    this.#atRest(() => {
      this.#isHoming = this.#isAlarmed = false;
      this.#origin = add(home, this.#homed, -1);
      this.say("ok");
    });
  }

  /** Carries out a line that starts with `$`. Returns an error number, or 0. */
  #system(line: string): number {
    const { canHome, homesLow, pullOffDeg, lengthDeg } = this.#setup;
    if (line === "$H") return canHome ? 0 : 5;
    if (line === "$I") this.say("[VER:1.1h.20190830:]", "[OPT:V,15,128]");
    else if (line === "$$") {
      const [pullOff, length] = [pullOffDeg.toFixed(3), lengthDeg.toFixed(3)];
      this.say(
        `$22=${Number(canHome)}`,
        `$23=${homesLow ? 3 : 0}`,
        `$27=${pullOff}`,
        `$130=${length}`,
        `$131=${length}`,
      );
    } else if (line === "$X") {
      if (this.#isAlarmed) this.say("[MSG:Caution: Unlocked]");
      this.#isAlarmed = false;
    } else if (!/^\$\d+=[\d.]+$/.test(line)) return 3;
    return 0;
  }

  /** Carries out a line of G-code. Returns an error number, or 0. */
  #gcode(line: string): number {
    if (line === "") return 0;
    if (this.#isAlarmed) return 9;
    if (!/^[A-Z]/.test(line)) return 1;
    const words = new Map<string, number>();
    for (const [, letter = "", digits = ""] of line.matchAll(/([A-Z])([^A-Z]*)/g)) {
      const value = parseDecimal(digits);
      if (value === undefined) return 2;
      if (letter === "G" ? ![0, 1, 4, 21, 90].includes(value) : !"XYFP".includes(letter)) return 20;
      words.set(letter === "G" ? `G${value}` : letter, value);
    }
    this.#feed = words.get("F") ?? this.#feed;
    if (words.has("G1") && !this.#feed) return 22;
    if (words.has("X") || words.has("Y")) {
      const workZero = add(this.#origin, this.#offset);
      const { angleDeg, tiltDeg } = add(this.#target, workZero, -1);
      const to = { angleDeg: words.get("X") ?? angleDeg, tiltDeg: words.get("Y") ?? tiltDeg };
      this.#move(add(to, workZero), words.has("G1") ? this.#feed : RAPID_DEG_PER_MIN);
    }
    return 0;
  }

  #move(to: Position, degPerMin: number): void {
    this.#target = to;
    this.#table.stop();
    this.#table.speedDegPerS = degPerMin / 60;
    if (this.#heldAtS === undefined) this.#table.moveTo(to);
  }
}

/** A controller that is set up rightly for the rig's `travel`, but for `changes`. */
export function grblWith(changes: Partial<GrblSetup>): Twin {
  return {
    transport: "serial",
    create(world, { settings, travel }) {
      const home = { angleDeg: Math.min(0, travel.angle.min), tiltDeg: Math.min(0, travel.tilt?.min ?? 0) };
      const pullOffDeg = 2;
      const spanDeg = Math.max(travel.angle.max - home.angleDeg, (travel.tilt?.max ?? 0) - home.tiltDeg);
      const setup: GrblSetup = {
        canHome: settings.home === true,
        homesLow: true,
        pullOffDeg,
        lengthDeg: spanDeg + 2 * pullOffDeg,
        home,
        isZeroed: true,
        isStock: false,
        restartsOnOpen: true,
        ...changes,
      };
      const running = setup.restartsOnOpen ? undefined : new Controller(world, setup);
      return (send) => {
        const controller = running ?? new Controller(world, setup);
        controller.say = (...lines) => send(lines.map((line) => `${line}\r\n`).join(""));
        let isUp = running !== undefined;
        const start = (): void => {
          isUp = true;
          controller.greet();
        };
        if (!isUp) world.clock.after(BOOT_S, start);
        let line = "";
        return (bytes) => {
          for (const character of isUp ? bytes.toString("latin1") : "") {
            const act = controller.realTime[character];
            if (act) act();
            else if (character === "\n" || character === "\r") {
              controller.line(line);
              line = "";
            } else if (character !== " ") line += character.toUpperCase();
          }
        };
      };
    },
  };
}

export const grbl: Twin = grblWith({});
