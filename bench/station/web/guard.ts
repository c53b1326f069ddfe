/** The station moves machinery, so it answers only its own page, and off loopback only a holder of the token. */
import { isIP } from "node:net";
import { hostname } from "node:os";
import type { MiddlewareHandler } from "hono";
import { getCookie, setCookie } from "hono/cookie";
import { timingSafeEqual } from "hono/utils/buffer";
import { InputError } from "../../core/errors.ts";

const MIN_TOKEN_LENGTH = 12;
const HEADERS = {
  "Content-Security-Policy":
    "default-src 'none'; script-src 'self'; connect-src 'self'; style-src 'unsafe-inline'; img-src data:; " +
    "form-action 'self'; frame-ancestors 'none'; base-uri 'none'",
  "Cache-Control": "no-store",
  "Referrer-Policy": "same-origin",
  "X-Content-Type-Options": "nosniff",
};

export interface Access {
  /** The address or name to listen on. */
  readonly host: string;
  readonly token?: string | undefined;
}

function isLoopback(host: string): boolean {
  return host === "localhost" || host === "::1" || (isIP(host) === 4 && host.startsWith("127."));
}

export function checkAccess({ host, token }: Access): void {
  if (token === undefined && !isLoopback(host))
    throw new InputError(`--host ${host} lets other machines work the rig, so it needs --token or BSNBENCH_TOKEN`);
  if (token !== undefined && token.length < MIN_TOKEN_LENGTH)
    throw new InputError(`--token: a token has at least ${MIN_TOKEN_LENGTH} characters`);
}

/** Another site can point a name of its own at this machine, and would then be the page's own origin. */
function isOwnName(header: string, { host }: Access): boolean {
  const name = header
    .toLowerCase()
    .replace(/:\d+$/, "")
    .replace(/^\[(.*)\]$/, "$1");
  if (isLoopback(name) || isLoopback(host)) return isLoopback(name);
  return isIP(name) !== 0 || [host, hostname(), `${hostname()}.local`].some((own) => own.toLowerCase() === name);
}

export function guard(access: Access): MiddlewareHandler {
  const { token } = access;
  return async (context, next) => {
    const { req } = context;
    for (const [name, value] of Object.entries(HEADERS)) context.header(name, value);
    const host = req.header("host") ?? "";
    if (!isOwnName(host, access)) return context.text("The station does not answer to this host name.", 403);
    const isOwnOrigin =
      [undefined, `http://${host}`].includes(req.header("origin")) &&
      [undefined, "same-origin", "none"].includes(req.header("sec-fetch-site"));
    const isLink = req.method === "GET" && req.header("sec-fetch-dest") === "document";
    if (!isOwnOrigin && !isLink) return context.text("The station takes requests only from its own page.", 403);
    if (token === undefined) return next();

    // A browser sends a host's cookies to all its ports, and each may be a station.
    const cookie = `bsnbench-${/:(\d+)$/.exec(host)?.[1] ?? 80}`;
    const inAddress = req.method === "GET" ? req.query("token") : undefined;
    if (!(await timingSafeEqual(token, inAddress ?? getCookie(context, cookie) ?? "")))
      return context.text("The station needs its token. Open /?token=TOKEN once in this browser.", 401);
    if (inAddress === undefined) return next();
    setCookie(context, cookie, token, { httpOnly: true, sameSite: "Lax" });
    return context.redirect("/");
  };
}
