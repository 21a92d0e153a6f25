import type { Peer } from "../platform.js";
import { encodeUtf8 } from "./utf8.js";

export interface Url extends Peer {
  /** The host and port as written. */
  authority: string;
  path: string;
}

/** `ports` gives each scheme that is allowed its default port. A scheme that ends in "s" uses TLS. */
export function parseUrl(text: string, ports: readonly (readonly [string, number])[]): Url | undefined {
  const [scheme, defaultPort] = ports.find(([name]) => text.toLowerCase().startsWith(`${name}://`)) ?? [];
  if (!scheme || /[^!-~]/.test(text)) return undefined;
  const rest = text.slice(`${scheme}://`.length);
  const pathAt = `${rest}/`.search(/[/?]/);
  const [authority, path] = [rest.slice(0, pathAt), rest.slice(pathAt)];
  const portText = /:\d{1,5}$/.exec(authority)?.[0] ?? "";
  const host = authority.slice(0, authority.length - portText.length);
  if (!/^[a-z0-9]/i.test(host) || /[^\w.-]/.test(host)) return undefined;
  const port = portText ? Number(portText.slice(1)) : Number(defaultPort);
  if (port < 1 || port > 65535) return undefined;
  return {
    host,
    port,
    isSecure: scheme.endsWith("s"),
    authority,
    path: path[0] === "/" ? path : `/${path}`,
  };
}

export function percentEncode(text: string): string {
  return Array.from(encodeUtf8(text), (byte) => {
    const character = String.fromCharCode(byte);
    return /[\w.~-]/.test(character) ? character : `%${byte.toString(16).toUpperCase().padStart(2, "0")}`;
  }).join("");
}
