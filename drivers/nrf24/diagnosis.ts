import type { Bus } from "./bus.js";
import { RadioFault } from "./fault.js";
import { ACTIVATE_KEY, Command, Feature, holdsAddress, Register, RfSetup } from "./registers.js";

/** Writes two patterns and reads them back. It overwrites a pipe address. */
export function checkWiring(bus: Bus): void {
  const echo = (pattern: number): number => {
    bus.write(Register.RX_ADDR_P5, pattern);
    return bus.read(Register.RX_ADDR_P5);
  };
  const found = (echo(0xa5) << 8) | echo(0x5a);
  if (found === 0xa55a) return;
  throw new RadioFault(found === 0 ? "miso-low" : found === 0xffff ? "miso-high" : "garbled");
}

/** Only the plus chip keeps the 250 kbps bit. It overwrites RF_SETUP. */
export function detectPlus(bus: Bus): boolean {
  bus.write(Register.RF_SETUP, RfSetup.RF_DR_LOW);
  return (bus.read(Register.RF_SETUP) & RfSetup.RF_DR_LOW) !== 0;
}

/** ACTIVATE toggles, and its state outlives a processor reset, so send it only if FEATURE is locked. */
export function unlockFeatures(bus: Bus): void {
  bus.write(Register.FEATURE, Feature.EN_DPL);
  if (bus.read(Register.FEATURE) === 0) bus.exchange(Command.ACTIVATE, ACTIVATE_KEY);
}

export function dumpRegisters(bus: Bus): string {
  const bit = (value: number, number: number): number => (value >> number) & 1;
  const pipes = (mask: number): string =>
    `pipes ${[0, 1, 2, 3, 4, 5].filter((n) => bit(mask, n)).join() || "none"}`;
  const named = (value: number, names: string): string =>
    names
      .split(" ")
      .filter((name, index) => name !== "-" && bit(value, 7 - index))
      .join(" ");
  const meaning = (register: number, value: number): string => {
    switch (register) {
      case Register.CONFIG:
        return named(value, "- MASK_RX_DR MASK_TX_DS MASK_MAX_RT EN_CRC CRCO PWR_UP PRIM_RX");
      case Register.EN_AA:
      case Register.EN_RXADDR:
      case Register.DYNPD:
        return pipes(value);
      case Register.SETUP_AW:
        return `${value + 2} bytes`;
      case Register.SETUP_RETR:
        return `${value & 15} retries, ${250 * ((value >> 4) + 1)} µs apart`;
      case Register.RF_CH:
        return `channel ${value}, ${2400 + value} MHz`;
      case Register.RF_SETUP:
        return `${bit(value, 5) ? 250 : bit(value, 3) ? 2000 : 1000} kbps, ${6 * ((value >> 1) & 3) - 18} dBm ${named(value, "CONT_WAVE - - PLL_LOCK")}`;
      case Register.STATUS:
        return named(value, "- RX_DR TX_DS MAX_RT - - - TX_FULL");
      case Register.OBSERVE_TX:
        return `${value >> 4} lost, ${value & 15} retries`;
      case Register.FIFO_STATUS:
        return named(value, "- TX_REUSE TX_FULL TX_EMPTY - - RX_FULL RX_EMPTY");
      case Register.FEATURE:
        return named(value, "- - - - - EN_DPL EN_ACK_PAY EN_DYN_ACK");
      default:
        return "";
    }
  };
  const addressBytes = (bus.read(Register.SETUP_AW) & 3) + 2;
  return Object.entries(Register)
    .map(([name, register]) => {
      const bytes = new Uint8Array(holdsAddress(register) ? addressBytes : 1);
      bus.receive(register, bytes, bytes.length);
      const hex = Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join(" ");
      return `${name.padEnd(12)}${hex}  ${meaning(register, bytes[0])}`.trimEnd();
    })
    .join("\n");
}
