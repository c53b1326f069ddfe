import { once } from "node:events";
import { connect } from "node:net";
import { realClock } from "../core/clock.ts";
import { codeOf, messageOf, RigError } from "../core/errors.ts";
import { addressOf, labelOf, type OpenPort } from "./port.ts";

const CONNECT_TIMEOUT_MS = 5000;
const KEEP_ALIVE_MS = 2000;

const CAUSES: Record<string, string> = {
  ECONNREFUSED: "the connection was refused. Is it switched on, and is the port number right?",
  ENOTFOUND: "no host has that name",
  ABORT_ERR: `no answer in ${CONNECT_TIMEOUT_MS / 1000} s`,
};

export const openTcp: OpenPort = async (spec, events) => {
  const url = new URL(addressOf(spec).replace(/^\w+/, "tcp"));
  const socket = connect({ host: url.hostname.replace(/^\[|\]$/g, ""), port: Number(url.port), noDelay: true });
  const deadline = new AbortController();
  const cancel = realClock().after(CONNECT_TIMEOUT_MS / 1000, () => deadline.abort());
  try {
    await once(socket, "connect", { signal: deadline.signal }).finally(cancel);
  } catch (error) {
    socket.destroy();
    throw new RigError(`cannot open ${labelOf(spec)}: ${CAUSES[codeOf(error) ?? ""] ?? messageOf(error)}`);
  }
  let open = true;
  const lose = (cause: string): void => {
    if (open) events.lost(cause);
    open = false;
  };
  socket.setKeepAlive(true, KEEP_ALIVE_MS);
  socket.on("data", events.data);
  socket.on("error", (error) => lose(error.message));
  socket.on("close", () => lose("the other end closed the connection"));
  return {
    write: (bytes) =>
      new Promise((resolve, reject) => socket.write(bytes, (error) => (error ? reject(error) : resolve()))),
    async close() {
      open = false;
      socket.destroy();
    },
  };
};
