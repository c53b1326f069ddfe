import { type AddressInfo, createServer } from "node:net";
import { createInterface } from "node:readline";
import { onTestFinished } from "vitest";

/** The least SCPI instrument, on loopback until the test ends. `reading` answers every query of its own. */
export async function serveScpi(reading: () => string): Promise<string> {
  const fixed: Record<string, string> = { "*IDN?": "Maker,Model,0,1", "SYST:ERR?": '+0,"No error"' };
  const server = createServer((socket) => {
    createInterface(socket)
      .on("line", (line) => line.includes("?") && socket.write(`${fixed[line] ?? reading()}\n`))
      .on("error", () => {});
  });
  await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
  onTestFinished(() => void server.close());
  return `tcp://127.0.0.1:${(server.address() as AddressInfo).port}`;
}
