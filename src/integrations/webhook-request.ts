import type { Platform } from "../platform.js";
import { LineReader } from "../text/line-reader.js";
import { encodeUtf8, joinBytes } from "../text/utf8.js";
import { VERSION } from "../version.js";
import { type Webhook, webhookUrl } from "./webhook-settings.js";
import { type Filling, fillTemplate } from "./webhook-template.js";

export interface Failure {
  problem: string;
  mayPass: boolean;
}

const LIMIT_MS = 9000;
const TYPES = Object.freeze({
  json: "application/json",
  form: "application/x-www-form-urlencoded",
  text: "text/plain; charset=utf-8",
});

function judge(statusLine: string): Failure | undefined {
  const status = Number(/^HTTP\/1\.\d (\d{3})/.exec(statusLine)?.[1]);
  if (status >= 200 && status < 300) return undefined;
  if (!status) return { problem: "the answer is not HTTP", mayPass: true };
  return {
    problem: `the server answered ${status}`,
    mayPass: status >= 500 || status === 408 || status === 429,
  };
}

/**
 * Sends one request and reads only the status line, so no server can fill the heap.
 * `key` is the same on a retry, which lets Mastodon drop a repeat.
 */
export function sendWebhook(
  platform: Platform,
  hook: Webhook,
  filling: Filling,
  key: string,
  done: (failure?: Failure) => void,
): void {
  const url = webhookUrl(fillTemplate(hook.url, "form", filling));
  if (!url) return done({ problem: "it has no URL; enter it again", mayPass: false });
  if (platform.wifi.address === undefined) return done({ problem: "Wi-Fi is down", mayPass: true });
  const body = encodeUtf8(hook.method === "GET" ? "" : fillTemplate(hook.body, hook.format, filling));
  const head = [
    `${hook.method} ${url.path} HTTP/1.1`,
    `Host: ${url.authority}`,
    `User-Agent: haklab-status/${VERSION}`,
    `Idempotency-Key: ${key}`,
    "Connection: close",
  ];
  if (hook.authorization) head.push(`Authorization: ${hook.authorization}`);
  if (hook.method !== "GET")
    head.push(`Content-Type: ${TYPES[hook.format]}`, `Content-Length: ${body.length}`);
  let output = joinBytes(encodeUtf8(`${head.join("\r\n")}\r\n\r\n`), body);

  const reader = new LineReader(128);
  const stream = platform.connect(url);
  const finish = (failure?: Failure): void => {
    timer.stop();
    stream.onReady = undefined;
    stream.close();
    done(failure);
  };
  const timer = platform.clock.timer(() =>
    finish({ problem: "the server did not answer in time", mayPass: true }),
  );
  timer.start(LIMIT_MS);
  stream.onReady = () => {
    const count = Math.min(output.length, stream.writable);
    if (count > 0) stream.write(output.subarray(0, count));
    output = output.subarray(count);
    const input = stream.read(256);
    if (input) reader.feed(input);
    if (reader.line !== undefined || reader.isTooLong) finish(judge(reader.line ?? ""));
    else if (stream.isEnded)
      finish({
        problem: `no connection to the server${url.isSecure ? ", or its certificate is not trusted" : ""}`,
        mayPass: true,
      });
  };
}
