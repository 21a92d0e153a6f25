import assert from "node:assert/strict";
import fs from "node:fs";
import Ajv from "ajv/dist/2020.js";
import addFormats from "ajv-formats";
import YAML from "yaml";

export const openApi = YAML.parse(
  fs.readFileSync(new URL("../../docs/openapi.yaml", import.meta.url), "utf8"),
);
const ajv = addFormats(new Ajv({ strict: false })).addSchema(openApi, "api");

const resolve = (node) =>
  node.$ref
    ? node.$ref
        .split("/")
        .slice(1)
        .reduce((parent, key) => parent[key], openApi)
    : node;
const validators = new Map();

/** Throws unless the file allows this answer to this request. */
export function checkAgainstOpenApi(method, path, { status, headers, json }) {
  const pattern = Object.keys(openApi.paths).find((each) =>
    new RegExp(`^${each.replace(/\{\w+\}/g, "[^/]*")}$`).test(path.split("?")[0]),
  );
  const responses = openApi.paths[pattern]?.[method.toLowerCase()]?.responses ?? {};
  if (status === 302) return;
  const described = responses[status] ?? (status >= 400 && openApi.components.responses.Error);
  assert(described, `${method} ${path} answered ${status}, which openapi.yaml does not list`);
  const { content } = resolve(described);
  const type = headers["content-type"]?.split(";")[0];
  assert(content ? type in content : type === undefined, `${method} ${path} answered with ${type}`);
  if (json === undefined) return;
  const { schema } = content[type];
  if (!validators.has(schema))
    validators.set(schema, ajv.compile(JSON.parse(JSON.stringify(schema).replaceAll('"#/', '"api#/'))));
  const validate = validators.get(schema);
  assert(validate(json), `${method} ${path}: ${ajv.errorsText(validate.errors)}`);
}
