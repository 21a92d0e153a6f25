import type { Application } from "../application.js";
import { Fields } from "../text/fields.js";
import { InputError } from "../text/input-error.js";
import { parseJson } from "../text/json.js";
import { decodeUtf8, joinBytes } from "../text/utf8.js";
import { Limits } from "./limits.js";
import { type BodySink, HttpError, type Reply, type Request, type Response } from "./messages.js";

export interface Call {
  app: Application;
  request: Request;
  /** The path's `{...}` parts, decoded. */
  parts: string[];
  reply: Reply;
}

/** An answer; or a sink for the body; or nothing, if `reply` will be called later. */
export type Result = Response | BodySink | undefined;

export interface Route {
  method: string;
  path: string;
  /** "read" needs the secret only if the owner has closed reading. */
  access: "public" | "read" | "admin";
  handle: (call: Call) => Result;
}

/** Frozen, so that XS leaves routes in flash. */
export function route(methodAndPath: string, access: Route["access"], handle: Route["handle"]): Route {
  const [method, path] = methodAndPath.split(" ");
  return Object.freeze({ method, path, access, handle });
}

/** Collects a JSON body. `names` lists every field name that may stand in it, at any depth. */
export function jsonBody(
  { reply }: Call,
  names: readonly string[],
  use: (body: unknown) => Response | undefined,
): BodySink {
  let bytes: Uint8Array = new Uint8Array(0);
  return {
    maxBytes: Limits.jsonBytes,
    write: (more) => {
      bytes = joinBytes(bytes, more);
    },
    end: () => {
      if (bytes.length === 0)
        throw new InputError(`the body is empty; send a JSON object, such as {"${names[0]}": ...}`);
      const response = use(parseJson(decodeUtf8(bytes), names));
      if (response) reply(response);
    },
  };
}

export function fieldsBody(
  call: Call,
  names: readonly string[],
  use: (fields: Fields) => Response | undefined,
): BodySink {
  return jsonBody(call, names, (body) => use(new Fields(body, "", names)));
}

function partsOf(pattern: string, segments: readonly string[]): string[] | undefined {
  const wanted = pattern.split("/");
  if (wanted.length !== segments.length || wanted.some((want, i) => want[0] !== "{" && want !== segments[i]))
    return undefined;
  try {
    return segments.filter((_, i) => wanted[i][0] === "{").map(decodeURIComponent);
  } catch {
    throw new HttpError(400, "the path has a broken percent escape");
  }
}

export function findRoute(routes: readonly Route[], { method, path }: Request): [Route, string[]] {
  const segments = path.split("/");
  const allowed: string[] = [];
  for (const candidate of routes) {
    const parts = partsOf(candidate.path, segments);
    if (!parts) continue;
    if (candidate.method === (method === "HEAD" ? "GET" : method)) return [candidate, parts];
    allowed.push(candidate.method);
  }
  if (allowed.length === 0)
    throw new HttpError(404, "there is nothing at this path; /api/readings is a good start");
  throw new HttpError(405, `this path takes ${allowed.join(" or ")}`, [`Allow: ${allowed.join(", ")}`]);
}
