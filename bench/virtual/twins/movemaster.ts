import { lineDevice, type Send } from "../device.ts";
import type { Twin } from "../world.ts";

const WAIT_S = 0.05;

/** The arm prints no leading zero. */
const printed = (value: number): string => `${value < 0 ? "-" : "+"}${Math.abs(value).toFixed(1).replace(/^0/, "")}`;

/** The hand's roll turns the table, and its pitch tilts it. Commands wait their turn behind a move. */
export const movemaster: Twin = {
  transport: "serial",
  create({ table, clock }) {
    let point = [0, 380, 300];
    let errorMode = 0;
    const waiting: { line: string; send: Send }[] = [];

    const carryOut = (line: string): string | undefined => {
      const { angleDeg, tiltDeg } = table.position();
      if (line === "ER") return String(errorMode);
      if (line === "WH") return [...point, tiltDeg, angleDeg].map(printed).join(",");
      const pose = /^MP ((?:-?\d+\.\d,){4}-?\d+\.\d)$/.exec(line)?.[1]?.split(",").map(Number) ?? [];
      const [pitch = Number.NaN, roll = Number.NaN] = pose.slice(3);
      if (line === "RS") errorMode = 0;
      else if (errorMode !== 0 || /^SP \d$/.test(line)) return undefined;
      else if (line === "NT") table.moveTo({ angleDeg: 0, tiltDeg: 0 });
      else if (Math.abs(pitch) <= 90 && Math.abs(roll) <= 180) {
        point = pose.slice(0, 3);
        table.moveTo({ angleDeg: roll, tiltDeg: pitch });
      } else errorMode = 2;
      return undefined;
    };
    const work = (): void => {
      while (waiting.length > 0 && !table.isMoving()) {
        const { line, send } = waiting.shift() as (typeof waiting)[number];
        const reply = carryOut(line);
        if (reply) send(`${reply}\r\n`);
      }
      if (waiting.length > 0) clock.after(WAIT_S, work);
    };
    return lineDevice((line, send) => {
      if (waiting.push({ line, send }) === 1) work();
      return undefined;
    });
  },
};
