import * as z from "zod";
import { mapping, shortFor, text } from "../../core/schema.ts";
import type { Operator } from "../../instruments/driver.ts";
import { fill } from "../../instruments/template.ts";
import { defineStep } from "./step.ts";

async function askYesNo(operator: Operator, question: string, signal: AbortSignal): Promise<boolean> {
  for (;;) {
    const answer = (await operator.ask(`${question} (yes/no)`, signal)).trim();
    if (/^(?:y|yes|n|no)$/i.test(answer)) return /^y/i.test(answer);
  }
}

/** `prompt: Lay the board flat`. With `check: true` it is a question, and "no" fails the boards under test. */
export const prompt = defineStep({
  schema: shortFor("text", mapping({ text, check: z.boolean().default(false) })),
  attended: true,
  async run({ text, check }, { wiring, tested, bench }) {
    bench.answers.forget(tested);
    const operator = wiring.operator as Operator;
    const boards = tested.map(({ name }) => name);
    const serials = tested.map(({ name, serial }) => serial ?? name);
    const message = fill(text, { board: boards.join(", "), serial: serials.join(", ") });
    if (check) {
      const met = await askYesNo(operator, message, wiring.signal);
      wiring.log({
        type: "asked",
        step: "prompt",
        boards,
        met,
        what: `the operator answered ${met ? "yes" : "no"} to: ${message}`,
      });
    } else {
      const answer = await operator.ask(message, wiring.signal);
      wiring.log({ type: "note", text: `${message}: ${answer || "done"}` });
    }
  },
});
