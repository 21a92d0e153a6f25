import type { Application } from "../application.js";
import { type Handler, HttpError, type Request } from "./messages.js";
import { findRoute, type Route } from "./router.js";
import { APPLIANCE_ROUTES } from "./routes/appliance.js";
import { BOARD_ROUTES } from "./routes/boards.js";
import { HISTORY_ROUTES } from "./routes/history.js";
import { INTEGRATION_ROUTES } from "./routes/integrations.js";
import { STATUS_ROUTES } from "./routes/status.js";

export const ROUTES: readonly Route[] = Object.freeze([
  ...BOARD_ROUTES,
  ...HISTORY_ROUTES,
  ...STATUS_ROUTES,
  ...APPLIANCE_ROUTES,
  ...INTEGRATION_ROUTES,
]);

/** The secret travels in a header that no other site can make a browser send. This is a second lock. */
function refuseOtherSites({ method, headers }: Request): void {
  const origin = headers.get("origin");
  if (["GET", "HEAD", "OPTIONS"].includes(method) || origin === undefined) return;
  if (origin.split("://")[1] !== headers.get("host"))
    throw new HttpError(403, "a page from another site may not change anything");
}

function requireSecret(app: Application, { headers, peer }: Request): void {
  const { access } = app;
  const challenge = ["WWW-Authenticate: Bearer"];
  if (!access.hasSecret)
    throw new HttpError(403, "no admin secret is set yet; hold the BOOT button for 5 s and finish set-up");
  const authorization = headers.get("authorization") ?? "";
  if (!/^bearer /i.test(authorization))
    throw new HttpError(401, 'this needs the admin secret, as "Authorization: Bearer SECRET"', challenge);
  const waitS = Math.ceil(access.lockedForMs(peer) / 1000);
  if (waitS > 0)
    throw new HttpError(429, `too many wrong secrets; try again in ${waitS} s`, [`Retry-After: ${waitS}`]);
  if (!access.check(authorization.slice("bearer ".length).trim(), peer))
    throw new HttpError(401, "the admin secret is wrong", challenge);
}

export function createHandler(app: Application, extraRoutes: readonly Route[]): Handler {
  const routes = extraRoutes.length > 0 ? [...ROUTES, ...extraRoutes] : ROUTES;
  return (request, reply) => {
    // On the set-up network every name leads here. Sending them all to one host is what makes a
    // phone show the page, and it keeps another site's scripts from passing as ours.
    const portal = app.setup.portalHost;
    if (portal !== undefined && request.headers.get("host") !== portal) {
      reply({ status: 302, headers: [`Location: http://${portal}/`] });
      return undefined;
    }
    const [route, parts] = findRoute(routes, request);
    refuseOtherSites(request);
    if (route.access === "admin" || (route.access === "read" && app.settings.readingNeedsSecret))
      requireSecret(app, request);
    const result = route.handle({ app, request, parts, reply });
    if (!result || "maxBytes" in result) return result;
    reply(result);
    return undefined;
  };
}
