import type { Packet } from "./air.js";

/** The packet's CRC, over its address, control field and payload (datasheet 7.3.5). */
export function crcOf(packet: Packet): number {
  const width = packet.crcBytes === 1 ? 8 : 16;
  const polynomial = width === 8 ? 0x07 : 0x1021;
  const mask = (1 << width) - 1;
  let crc = mask;
  const feed = (value: number, bits: number): void => {
    for (let bit = bits - 1; bit >= 0; bit--)
      crc = ((crc << 1) & mask) ^ (((crc >> (width - 1)) ^ (value >> bit)) & 1 ? polynomial : 0);
  };
  for (let i = 0; i < packet.address.length; i += 2) feed(parseInt(packet.address.slice(i, i + 2), 16), 8);
  feed((packet.payload.length << 3) | (packet.pid << 1) | (packet.noAck ? 1 : 0), 9);
  for (const byte of packet.payload) feed(byte, 8);
  return crc;
}
