import { crc32 } from "./crc32.js";
import { encodeUtf8 } from "./utf8.js";

/** A name as it may stand in a URL, an MQTT topic or a file name. Other names get a checksum after "--". */
export function safeName(name: string): string {
  if (/^[A-Za-z0-9]+([_-][A-Za-z0-9]+)*$/.test(name)) return name;
  const letters = name.replace(/[^A-Za-z0-9]+/g, "-").replace(/^-|-$/g, "");
  const checksum = crc32(encodeUtf8(name)).toString(16).padStart(8, "0");
  return `${letters || "x"}--${checksum.slice(0, 6)}`;
}

export function firstFree(name: string, isTaken: (name: string) => boolean): string {
  let candidate = name;
  for (let number = 2; isTaken(candidate); number++) candidate = `${name}-${number}`;
  return candidate;
}

/** For a terminal or a line-based format, where a control character or a line break would act. */
export function printable(text: string): string {
  // eslint-disable-next-line no-control-regex
  return text.replace(/[\u0000-\u001f\u007f-\u009f\u2028\u2029]/g, "?");
}
