import type { Peer } from "../platform.js";
import { encodeUtf8 } from "./utf8.js";

export interface Url extends Peer {
  /** The host and port as written. */
  authority: string;
  path: string;
}

/** `ports` gives each scheme that is allowed its default port. A scheme that ends in "s" uses TLS. */
export function parseUrl(text: string, ports: readonly (readonly [string, number])[]): Url | undefined {
  const match = /^([a-z]+):\/\/([a-z0-9][a-z0-9._-]*)(:\d{1,5})?([/?][!-~]*)?$/i.exec(text);
  const [scheme, defaultPort] = ports.find(([name]) => name === match?.[1].toLowerCase()) ?? [];
  if (!match || !scheme) return undefined;
  const [, , host, portText = "", path = "/"] = match as (string | undefined)[] as [
    string,
    string,
    string,
    string?,
    string?,
  ];
  const port = portText ? Number(portText.slice(1)) : Number(defaultPort);
  if (port < 1 || port > 65535) return undefined;
  return {
    host,
    port,
    isSecure: scheme.endsWith("s"),
    authority: host + portText,
    path: path[0] === "/" ? path : `/${path}`,
  };
}

export function percentEncode(text: string): string {
  return Array.from(encodeUtf8(text), (byte) => {
    const character = String.fromCharCode(byte);
    return /[\w.~-]/.test(character) ? character : `%${byte.toString(16).toUpperCase().padStart(2, "0")}`;
  }).join("");
}
