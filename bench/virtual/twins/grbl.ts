import { parseDecimal } from "../../core/units.ts";
import type { Position } from "../../instruments/capabilities.ts";
import type { Table } from "../turntable.ts";
import type { Twin, World } from "../world.ts";

const BANNER = ["", "Grbl 1.1h ['$' for help]"];
const UNLOCK = "[MSG:'$H'|'$X' to unlock]";
const RAPID_DEG_PER_MIN = 500;
const BRAKE_S = 0.1;
const BOOT_S = 0.5;

/** The part of GRBL 1.1h that a turntable uses: absolute moves of X and Y, with no acceleration and no queue. */
class Controller {
  readonly #world: World;
  readonly #table: Table;
  readonly #canHome: boolean;
  readonly #say: (...lines: string[]) => void;
  #isAlarmed: boolean;
  /** When a feed hold has finished braking. */
  #heldAtS: number | undefined;
  #target: Position;
  #feed = 0;
  #reports = 0;

  constructor(world: World, canHome: boolean, say: (...lines: string[]) => void) {
    this.#world = world;
    this.#table = world.table;
    this.#canHome = this.#isAlarmed = canHome;
    this.#target = world.table.position();
    this.#say = say;
  }

  /** The commands of one byte, which act at once and get no "ok". */
  readonly realTime: Readonly<Record<string, () => void>> = {
    "?": () => {
      const { angleDeg, tiltDeg } = this.#table.position();
      const speed = this.#table.isMoving() ? Math.round(this.#table.speedDegPerS * 60) : 0;
      const extra = ["|WCO:0.000,0.000,0.000", "|Ov:100,100,100"][this.#reports++ % 10] ?? "";
      this.#say(`<${this.#state()}|MPos:${angleDeg.toFixed(3)},${tiltDeg.toFixed(3)},0.000|FS:${speed},0${extra}>`);
    },
    "!": () => {
      if (this.#isAlarmed) return;
      this.#heldAtS ??= this.#world.clock.now() + (this.#table.isMoving() ? BRAKE_S : 0);
      this.#table.stop();
    },
    "~": () => {
      if (this.#heldAtS !== undefined) this.#table.moveTo(this.#target);
      this.#heldAtS = undefined;
    },
    "\x18": () => {
      if (["Run", "Hold:1"].includes(this.#state())) {
        this.#isAlarmed = true;
        this.#say("ALARM:3");
      }
      this.#table.stop();
      [this.#heldAtS, this.#target, this.#feed, this.#reports] = [undefined, this.#table.position(), 0, 0];
      this.greet();
    },
  };

  greet(): void {
    this.#say(...BANNER, ...(this.#isAlarmed ? [UNLOCK] : []));
  }

  line(line: string): void {
    const error = line.startsWith("$") ? this.#system(line) : this.#gcode(line);
    if (error) this.#say(`error:${error}`);
    else if (line === "$H" || /^G4(?!\d)/.test(line)) this.#okAtRest();
    else this.#say("ok");
  }

  #state(): string {
    if (this.#isAlarmed) return "Alarm";
    if (this.#heldAtS !== undefined) return this.#world.clock.now() < this.#heldAtS ? "Hold:1" : "Hold:0";
    return this.#table.isMoving() ? "Run" : "Idle";
  }

  #okAtRest(): void {
    if (this.#table.isMoving()) this.#world.clock.after(0.05, () => this.#okAtRest());
    else this.#say("ok");
  }

  /** Each of these two returns an error number, or 0. */
  #system(line: string): number {
    if (line === "$I") this.#say("[VER:1.1h.20190830:]", "[OPT:V,15,128]");
    else if (line === "$X" || line === "$H") {
      if (line === "$H" && !this.#canHome) return 5;
      if (line === "$H") this.#move({ angleDeg: 0, tiltDeg: 0 }, RAPID_DEG_PER_MIN);
      else if (this.#isAlarmed) this.#say("[MSG:Caution: Unlocked]");
      this.#isAlarmed = false;
    } else if (!/^\$\d+=[\d.]+$/.test(line)) return 3;
    return 0;
  }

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
    const { angleDeg, tiltDeg } = this.#target;
    if (words.has("X") || words.has("Y")) {
      const to = { angleDeg: words.get("X") ?? angleDeg, tiltDeg: words.get("Y") ?? tiltDeg };
      this.#move(to, words.has("G1") ? this.#feed : RAPID_DEG_PER_MIN);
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

export const grbl: Twin = {
  transport: "serial",
  create: (world, config) => (send) => {
    const say = (...lines: string[]): void => send(lines.map((line) => `${line}\r\n`).join(""));
    const controller = new Controller(world, config.settings.home === true, say);
    world.clock.after(BOOT_S, () => controller.greet());
    let line = "";
    return (bytes) => {
      for (const character of bytes.toString("latin1")) {
        const act = controller.realTime[character];
        if (act) act();
        else if (character === "\n" || character === "\r") {
          controller.line(line);
          line = "";
        } else if (character !== " ") line += character.toUpperCase();
      }
    };
  },
};
