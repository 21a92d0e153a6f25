import { InputError } from "../../../src/text/input-error.js";

export const FLASH_BYTES = 32 * 1024;

/** An Intel HEX file as an ATmega328P's flash. Throws an InputError that names the line. */
export function readIntelHex(text: string): Uint16Array {
  const flash = new Uint8Array(FLASH_BYTES).fill(0xff);
  let base = 0;
  let hasData = false;
  for (const [index, rawLine] of text.split(/\r\n|\r|\n/).entries()) {
    const line = rawLine.trim();
    if (!line) continue;
    const fail = (problem: string): never => {
      throw new InputError(`line ${index + 1} ${problem}`);
    };
    if (!/^:([0-9a-f]{2}){5,}$/i.test(line)) fail("is not an Intel HEX record");
    const bytes = (line.slice(1).match(/../g) ?? []).map((pair) => parseInt(pair, 16));
    const [length, high, low, type] = bytes;
    const data = bytes.slice(4, -1);
    if (data.length !== length) fail("has the wrong length");
    if (bytes.reduce((sum, byte) => sum + byte) & 0xff) fail("has a wrong checksum");
    if (type === 1)
      return hasData ? new Uint16Array(flash.buffer) : fail("ends a file that holds no program");
    if (type === 2 || type === 4) base = ((data[0] << 8) | data[1]) * (type === 2 ? 16 : 65536);
    if (type !== 0) continue;
    const address = base + ((high << 8) | low);
    if (address + length > FLASH_BYTES) fail("lies beyond the Uno's 32 KB of flash");
    flash.set(data, address);
    hasData = true;
  }
  throw new InputError("the end-of-file record is missing, so the file is empty or cut short");
}
