import { once } from "node:events";
import { createServer } from "node:http";
import { type AddressInfo, isIPv6 } from "node:net";
import { hostname } from "node:os";
import { getRequestListener } from "@hono/node-server";
import { codeOf, InputError, messageOf } from "../../core/errors.ts";
import { warmUpCharts } from "../live.ts";
import type { Station } from "../station.ts";
import { stationApp } from "./app.ts";
import { type Access, checkAccess } from "./guard.ts";

export interface Listening {
  readonly url: string;
  close(): void;
}

/** Port 0 takes any free one. */
export async function listen(station: Station, access: Access, port: number): Promise<Listening> {
  checkAccess(access);
  await warmUpCharts();
  const { host } = access;
  const server = createServer(getRequestListener(stationApp(station, access).fetch, { overrideGlobalObjects: false }));
  try {
    await once(server.listen(port, host), "listening");
  } catch (error) {
    const cause = codeOf(error) === "EADDRINUSE" ? "it is in use. Give another --port." : messageOf(error);
    throw new InputError(`cannot listen on port ${port} of ${host}: ${cause}`);
  }
  const name = ["0.0.0.0", "::"].includes(host) ? hostname() : isIPv6(host) ? `[${host}]` : host;
  return {
    url: `http://${name}:${(server.address() as AddressInfo).port}/`,
    close() {
      server.close();
      server.closeAllConnections();
    },
  };
}
