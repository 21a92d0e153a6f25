import assert from "node:assert/strict";

/** The HTTP responses in a stream of bytes. It throws if they are not well formed. */
export function parseResponses(bytes) {
  let rest = Buffer.from(bytes);
  const take = (length) => {
    assert(length >= 0 && length <= rest.length, "the response is cut short");
    const taken = rest.subarray(0, length);
    rest = rest.subarray(length);
    return taken;
  };
  const line = () =>
    take(rest.indexOf("\r\n") < 0 ? -1 : rest.indexOf("\r\n") + 2)
      .toString()
      .slice(0, -2);
  const responses = [];
  while (rest.length > 0) {
    const status = Number(/^HTTP\/1\.1 (\d{3}) \w/.exec(line())[1]);
    const headers = {};
    for (let text; (text = line());)
      headers[text.split(": ", 1)[0].toLowerCase()] = text.slice(text.indexOf(": ") + 2);
    const pieces = [];
    if (headers["transfer-encoding"]) {
      for (let size; (size = parseInt(line(), 16)) > 0; line()) pieces.push(take(size));
      line();
    } else if (status !== 204 && status !== 100) {
      pieces.push(take(Number(headers["content-length"] ?? rest.length)));
    }
    const body = Buffer.concat(pieces);
    const text = body.toString();
    responses.push({
      status,
      headers,
      body,
      text,
      json: headers["content-type"]?.includes("json") ? JSON.parse(text) : undefined,
    });
  }
  return responses;
}
