import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { type Context, Hono } from "hono";
import { HTTPException } from "hono/http-exception";
import * as z from "zod";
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
const settingsSchema = z.strictObject({
  suite: z.string().optional(),
  operator: label,
  lot: label,
  tags: z.string().max(1000).optional(),
});
const entrySchema = z.strictObject({ turn: z.string(), text: z.string().max(1000) });

/** Hono's own limit fails on a request that states no length, as a bare `curl -X POST` does. */
async function jsonOf({ req }: Context): Promise<unknown> {
  let bytes = Buffer.alloc(0);
  for await (const chunk of req.raw.body ?? []) {
    bytes = Buffer.concat([bytes, chunk]);
    if (bytes.length > MAX_BODY_BYTES) throw new HTTPException(413, { message: "Too long." });
  }
  try {
    return JSON.parse(bytes.toString());
  } catch {
    throw new InputError("The body is not JSON.");
  }
}

async function bodyOf<T>(context: Context, schema: z.ZodType<T>): Promise<T> {
  const { data, error } = schema.safeParse(await jsonOf(context));
  if (error) throw new InputError(z.prettifyError(error));
  return data;
}

export function stationApp(station: Station, access: Access): Hono {
  const { rig, choices } = station.setup;
  const view = (context: Context): Response => context.json(viewOf(station));
  return new Hono()
    .use(guard(access))
    .onError((error, context) =>
      context.text(
        messageOf(error),
        error instanceof HTTPException ? error.status : error instanceof InputError ? 400 : 500,
      ),
    )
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
      const { choice: chosen, operator, lot, tags } = station.settings;
      const choice = suite === undefined ? chosen : choices.find((_, index) => String(index) === suite);
      if (!choice) throw new InputError("The station does not offer this suite.");
      if (!station.running)
        station.settings = {
          choice,
          operator: labels.operator ?? operator,
          lot: labels.lot ?? lot,
          tags: labels.tags ?? tags,
        };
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
