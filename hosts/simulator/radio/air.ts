import type { Random } from "../random.js";
import type { Timeline } from "../timeline.js";

export interface Packet {
  readonly channel: number;
  readonly rateKbps: number;
  /** Hex, most significant byte first. */
  readonly address: string;
  readonly crcBytes: number;
  readonly pid: number;
  readonly noAck: boolean;
  /** The header carries the payload's length. */
  readonly isDynamic: boolean;
  readonly isAck: boolean;
  readonly payload: Uint8Array;
}

export type Reception = "received" | "duplicate" | "FIFO full" | "lost";

export interface Frame extends Packet {
  readonly sender: string;
  readonly startUs: number;
  readonly endUs: number;
  spoiled?: "collided" | "jammed" | "cut short";
  readonly receptions: { by: string; result: Reception }[];
}

export interface Station {
  readonly name: string;
  /** True if it was tuned to this frame, and its address, from the start. */
  hears(frame: Frame): boolean;
  receive(frame: Frame): Reception;
}

export interface Interference {
  from: number;
  to: number;
  /** The share of frames that it destroys, and of carrier samples that it shows in. */
  dutyPercent: number;
  /** Below -64 dBm it still breaks a link, but the carrier detector misses it. */
  isWeak?: boolean;
}

export function airTimeUs(packet: Packet): number {
  const bytes = 1 + packet.address.length / 2 + packet.payload.length + packet.crcBytes;
  return ((8 * bytes + 9) * 1000) / packet.rateKbps;
}

/** A neighbouring channel is barely rejected, and 2 Mbps is twice as wide. */
function overlaps(a: Packet, b: Packet): boolean {
  return Math.abs(a.channel - b.channel) <= (a.rateKbps === 2000 && b.rateKbps === 2000 ? 2 : 1);
}

/** The shared band. Every station is in range of every other, and frames that overlap are both lost. */
export class Air {
  /** The chance that one receiver misses one frame. */
  lossPercent = 0;
  /** Further loss of acknowledgements only. */
  ackLossPercent = 0;
  /** A test's own rule for losing frames. */
  drops: ((frame: Frame, receiver: string) => boolean) | undefined;
  readonly interference = new Set<Interference>();
  /** Told of each frame once its fate is known. */
  readonly observers = new Set<(frame: Frame) => void>();
  readonly stations: Station[] = [];
  /** Constant carriers, by station. */
  readonly carriers = new Map<Station, number>();
  readonly #active: Frame[] = [];
  readonly #timeline: Timeline;
  readonly #random: Random;

  constructor(timeline: Timeline, random: Random) {
    this.#timeline = timeline;
    this.#random = random;
  }

  transmit(sender: string, packet: Packet): Frame {
    const startUs = this.#timeline.nowUs;
    const frame: Frame = {
      channel: packet.channel,
      rateKbps: packet.rateKbps,
      address: packet.address,
      crcBytes: packet.crcBytes,
      pid: packet.pid,
      noAck: packet.noAck,
      isDynamic: packet.isDynamic,
      isAck: packet.isAck,
      payload: packet.payload,
      sender,
      startUs,
      endUs: startUs + airTimeUs(packet),
      spoiled: this.#isDisturbed(packet.channel, true) ? "jammed" : undefined,
      receptions: [],
    };
    for (const other of this.#active) if (overlaps(frame, other)) frame.spoiled = other.spoiled = "collided";
    this.#active.push(frame);
    this.#timeline.after(frame.endUs - startUs, () => this.#finish(frame));
    return frame;
  }

  hasCarrier(channel: number): boolean {
    return this.#active.some((frame) => frame.channel === channel) || this.#isDisturbed(channel, false);
  }

  #isDisturbed(channel: number, countWeak: boolean): boolean {
    for (const carrier of this.carriers.values()) if (carrier === channel) return true;
    for (const { from, to, dutyPercent, isWeak } of this.interference)
      if (channel >= from && channel <= to && (countWeak || !isWeak) && this.#random.chance(dutyPercent))
        return true;
    return false;
  }

  #finish(frame: Frame): void {
    this.#active.splice(this.#active.indexOf(frame), 1);
    if (!frame.spoiled)
      for (const station of this.stations) {
        if (!station.hears(frame)) continue;
        const result = this.#isLost(frame, station.name) ? "lost" : station.receive(frame);
        frame.receptions.push({ by: station.name, result });
      }
    for (const observer of this.observers) observer(frame);
  }

  #isLost(frame: Frame, receiver: string): boolean {
    return (
      this.#random.chance(this.lossPercent) ||
      (frame.isAck && this.#random.chance(this.ackLossPercent)) ||
      this.drops?.(frame, receiver) === true
    );
  }
}
