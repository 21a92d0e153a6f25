import { MAX_PAYLOAD, PIPES } from "./registers.js";

/** Low byte first, as on the SPI bus and in RF24's byte arrays. */
export type Address = ArrayLike<number>;
export type Width = number | "dynamic";
export const POWERS_DBM = Object.freeze([-18, -12, -6, 0] as const);
export type Power = (typeof POWERS_DBM)[number];

export interface Pipe {
  /** Pipe 0 may leave it out, to listen on the destination's address. */
  address?: Address;
  width?: Width;
  autoAck?: boolean;
}

export interface Configuration {
  channel: number;
  dataRateKbps: 250 | 1000 | 2000;
  powerDbm: Power;
  crcBytes: 0 | 1 | 2;
  addressBytes: 3 | 4 | 5;
  destination?: Address;
  /** Indexed by pipe number. A pipe that is left out is closed. */
  pipes: readonly (Pipe | undefined)[];
  /** For sending, and for each pipe that does not set its own. */
  width: Width;
  autoAck: boolean;
  retries: number;
  retryDelayUs: number;
  ackPayloads: boolean;
  noAckSends: boolean;
  interruptOnReceived: boolean;
  interruptOnSent: boolean;
  interruptOnFailed: boolean;
}

export function defaultConfiguration(): Configuration {
  return {
    channel: 76,
    dataRateKbps: 1000,
    powerDbm: 0,
    crcBytes: 2,
    addressBytes: 5,
    destination: undefined,
    pipes: [],
    width: MAX_PAYLOAD,
    autoAck: true,
    retries: 15,
    retryDelayUs: 1500,
    ackPayloads: false,
    noAckSends: false,
    interruptOnReceived: true,
    interruptOnSent: true,
    interruptOnFailed: true,
  };
}

export function checkInteger(name: string, value: unknown, min: number, max: number): void {
  if (typeof value === "number" && value >= min && value <= max && (value | 0) === value) return;
  throw new RangeError(`${name} must be a whole number from ${min} to ${max}, not ${String(value)}`);
}

export function checkRetries(retries: number, delayUs: number): void {
  checkInteger("retries", retries, 0, 15);
  checkInteger("retryDelayUs", delayUs, 250, 4000);
  if (delayUs % 250) throw new RangeError(`retryDelayUs must be a multiple of 250, not ${delayUs}`);
}

export function checkAddress(name: string, address: Address | undefined, length: number): void {
  if (address?.length !== length) throw new RangeError(`${name} must have ${length} bytes`);
  for (let i = 0; i < length; i++) checkInteger(name, address[i], 0, 255);
}

function checkChoice(name: string, value: unknown, choices: readonly unknown[]): void {
  if (!choices.includes(value))
    throw new RangeError(`${name} must be one of ${choices.join(", ")}, not ${String(value)}`);
}

function checkFraming(prefix: string, width: Width, autoAck: boolean, crcBytes: number): void {
  checkChoice(`${prefix}autoAck`, autoAck, [true, false]);
  if (width !== "dynamic") checkInteger(`${prefix}width`, width, 1, MAX_PAYLOAD);
  else if (!autoAck) throw new RangeError(`a dynamic ${prefix}width needs autoAck`);
  if (autoAck && !crcBytes) throw new RangeError(`${prefix}autoAck needs crcBytes of 1 or 2`);
}

function checkPipes({ pipes, width, autoAck, crcBytes, addressBytes }: Configuration): void {
  if (pipes.length > PIPES) throw new RangeError(`there are only ${PIPES} pipes`);
  let sharedBytes: string | undefined;
  pipes.forEach((pipe, number) => {
    if (!pipe) return;
    const prefix = `pipes[${number}].`;
    checkFraming(prefix, pipe.width ?? width, pipe.autoAck ?? autoAck, crcBytes);
    if (number > 0 || pipe.address) checkAddress(`${prefix}address`, pipe.address, addressBytes);
    if (number === 0) return;
    const upperBytes = Array.from(pipe.address ?? [])
      .slice(1)
      .join();
    if (upperBytes !== (sharedBytes ??= upperBytes))
      throw new RangeError(`${prefix}address: pipes 1 to 5 may differ only in their first byte`);
  });
}

/** Returns `current` with `changes` applied, or throws a RangeError that names the option. */
export function reconfigured(current: Configuration, changes: Partial<Configuration>): Configuration {
  for (const name of Object.keys(changes))
    if (!(name in current)) throw new RangeError(`there is no option "${name}"`);
  const next = { ...current, ...changes };
  checkInteger("channel", next.channel, 0, 125);
  checkChoice("dataRateKbps", next.dataRateKbps, [250, 1000, 2000]);
  checkChoice("powerDbm", next.powerDbm, POWERS_DBM);
  checkChoice("crcBytes", next.crcBytes, [0, 1, 2]);
  checkChoice("addressBytes", next.addressBytes, [3, 4, 5]);
  checkRetries(next.retries, next.retryDelayUs);
  checkFraming("", next.width, next.autoAck, next.crcBytes);
  if (next.destination) checkAddress("destination", next.destination, next.addressBytes);
  checkPipes(next);
  for (const name of [
    "ackPayloads",
    "noAckSends",
    "interruptOnReceived",
    "interruptOnSent",
    "interruptOnFailed",
  ] as const)
    checkChoice(name, next[name], [true, false]);
  if (next.ackPayloads && next.width !== "dynamic") throw new RangeError('ackPayloads needs width "dynamic"');
  if (next.autoAck && next.dataRateKbps === 250 && next.retryDelayUs < 500)
    throw new RangeError("retryDelayUs must be 500 or more at 250 kbps, or no acknowledgement fits");
  return next;
}
