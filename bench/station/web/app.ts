import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { type Context, Hono } from "hono";
import { bodyLimit } from "hono/body-limit";
import { z } from "zod";
import { InputError, messageOf } from "../../core/errors.ts";
import { packageRoot } from "../../core/shipped.ts";
import type { Station } from "../station.ts";
import { deskHtml, viewOf } from "./desk.ts";
import { type Access, guard } from "./guard.ts";
import { historyPages } from "./history.ts";
import { layout } from "./layout.ts";

/** The build makes this file from browser/page.ts. */
const SCRIPT = join(packageRoot, "dist", "browser", "page.js");
const MAX_BODY_BYTES = 16_384;

const label = z.string().max(200).optional();
const settingsSchema = z.strictObject({ suite: z.string().optional(), operator: label, lot: label });
const entrySchema = z.strictObject({ turn: z.string(), text: z.string().max(1000) });

async function bodyOf<T>(context: Context, schema: z.ZodType<T>): Promise<T> {
  const { data, error } = schema.safeParse(await context.req.json().catch(() => undefined));
  if (error) throw new InputError(z.prettifyError(error));
  return data;
}

export function stationApp(station: Station, access: Access): Hono {
  const { rig, choices } = station.setup;
  const view = (context: Context): Response => context.json(viewOf(station));
  return new Hono()
    .use(guard(access), bodyLimit({ maxSize: MAX_BODY_BYTES, onError: (context) => context.text("Too long.", 413) }))
    .onError((error, context) => context.text(messageOf(error), error instanceof InputError ? 400 : 500))
    .get("/", (context) =>
      context.html(layout({ title: "Station", rigName: rig.name, isVirtual: rig.virtual }, deskHtml(station))),
    )
    .get("/station.js", async (context) =>
      context.body(await readFile(SCRIPT, "utf8"), 200, { "Content-Type": "text/javascript" }),
    )
    .get("/state", (context) => {
      // The answer does not wait for the plots, because a stop may be next in the page's queue.
      void station.running?.live.look();
      return view(context);
    })
    .post("/settings", async (context) => {
      const { suite, ...labels } = await bodyOf(context, settingsSchema);
      const { choice: chosen, operator, lot } = station.settings;
      const choice = suite === undefined ? chosen : choices.find((_, index) => String(index) === suite);
      if (!choice) throw new InputError("The station does not offer this suite.");
      if (!station.running)
        station.settings = { choice, operator: labels.operator ?? operator, lot: labels.lot ?? lot };
      return view(context);
    })
    .post("/enter", async (context) => {
      const { turn, text } = await bodyOf(context, entrySchema);
      station.enter(turn, text);
      return view(context);
    })
    .post("/undo", (context) => {
      station.undo();
      return view(context);
    })
    .post("/stop", (context) => {
      station.stop();
      return view(context);
    })
    .route("/", historyPages(station));
}
