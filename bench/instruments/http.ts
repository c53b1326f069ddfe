import { get } from "node:http";
import type { Socket } from "node:net";
import { Duplex } from "node:stream";
import { text } from "node:stream/consumers";
import { type Clock, sleep } from "../core/clock.ts";
import { messageOf } from "../core/errors.ts";
import { addressOf, type OpenPort, type Port } from "../ports/port.ts";

/**
 * Makes a port of a web server: each command line goes out as `GET /command`, and the body comes back as a line.
 * Each request has a TCP port of its own from `open`, so this works wherever those do.
 */
export function overHttp(open: OpenPort, clock: Clock): OpenPort {
  return async (spec, events) => {
    const url = new URL(addressOf(spec));
    const tcp = { ...spec, port: `tcp://${url.hostname}:${url.port || 80}` };
    const ports = new Set<Port>();
    /** Only the latest request is listened to. */
    let latest: Duplex | undefined;

    const request = async (command: string): Promise<void> => {
      const socket = new Duplex({
        read() {},
        write: (bytes, _, done) => void port.write(bytes).then(() => done(), done),
        destroy(error, done) {
          ports.delete(port);
          void port.close().then(() => done(error));
        },
      });
      const arrive = (bytes: Buffer | null): void => {
        socket.push(bytes);
        // A virtual clock stops when a wait ends. Without one it would skip to the time-out before the parser ran.
        void sleep(clock, 0);
      };
      const port = await open(tcp, { data: arrive, lost: () => arrive(null) });
      ports.add(port);
      latest = socket;
      const end = (report: () => void): void => {
        if (latest !== socket) return;
        latest = undefined;
        report();
      };
      const answer = (line: string): void => end(() => events.data(Buffer.from(`${line.trim()}\n`)));
      const lose = (error: unknown): void => end(() => events.lost(messageOf(error)));
      // The path is given apart from the host, because a URL would lose the "?" that ends a query.
      const path = `${url.pathname.replace(/\/$/, "")}/${encodeURI(command)}`;
      get({ path, headers: { host: url.host }, createConnection: () => socket as Socket }, (response) => {
        const { statusCode, statusMessage } = response;
        text(response).then((body) => answer(statusCode === 200 ? body : `HTTP ${statusCode} ${statusMessage}`), lose);
      }).on("error", lose);
    };

    return {
      write: (bytes) => request(Buffer.from(bytes).toString().trim()),
      async close() {
        latest = undefined;
        await Promise.all([...ports].map((port) => port.close()));
      },
    };
  };
}
