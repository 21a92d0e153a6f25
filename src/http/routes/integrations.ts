import { metricLines } from "../../integrations/prometheus.js";
import { spaceApi } from "../../integrations/spaceapi.js";
import { quote } from "../../text/fields.js";
import { failure, HttpError, json } from "../messages.js";
import { route } from "../router.js";

const ANY_ORIGIN = "Access-Control-Allow-Origin: *";

export const INTEGRATION_ROUTES = Object.freeze([
  route("GET /metrics", "read", ({ app }) => ({
    status: 200,
    type: "text/plain; version=0.0.4; charset=utf-8",
    body: metricLines(app),
  })),
  // Public even while reading is closed: it holds only what the owner picked for it.
  route("GET /spaceapi.json", "public", ({ app }) => ({ ...json(spaceApi(app)), headers: [ANY_ORIGIN] })),
  route("OPTIONS /spaceapi.json", "public", () => ({
    status: 204,
    headers: [ANY_ORIGIN, "Access-Control-Allow-Headers: *"],
  })),
  route("POST /api/webhooks/{name}/test", "admin", ({ app, parts: [name], reply }) => {
    const hook = app.settings.webhooks.find((each) => each.name === name);
    if (!hook) throw new HttpError(404, `no webhook is named ${quote(name)}`);
    app.webhooks.test(hook, (problem) =>
      reply(problem ? failure(502, `the webhook failed: ${problem}`) : { status: 204 }),
    );
    return undefined;
  }),
]);
