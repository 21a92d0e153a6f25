import NRF24 from "../../dist/drivers/nrf24/nrf24.js";
import { Chip } from "../../dist/hosts/simulator/radio/chip.js";
import { Wiring } from "../../dist/hosts/simulator/radio/wiring.js";
import { World } from "../../dist/hosts/simulator/world.js";

export const ADDRESS = [1, 2, 3, 4, 5];

/** Drivers on their own chips, in one air. */
export class Bench extends World {
  /** A chip and its wires, with no driver yet. */
  socket({ profile, wiring = new Wiring(this.timeline, (task) => task()) } = {}) {
    const chip = new Chip(`radio ${this.air.stations.length}`, this.timeline, this.air, profile);
    return { chip, wiring, options: { ...wiring.attach(chip), clock: { now: () => this.nowMs } } };
  }

  radio(options = {}, socket = this.socket()) {
    const radio = Object.assign(new NRF24({ ...socket.options, ...options }), socket);
    this.run(5);
    return radio;
  }

  /** A sender, and a receiver that is listening on pipe 1. */
  pair(options = {}, receiverOptions = {}) {
    const address = ADDRESS.slice(0, options.addressBytes);
    const sender = this.radio({ destination: address, ...options });
    const receiver = this.radio({ pipes: [undefined, { address }], ...options, ...receiverOptions });
    receiver.listen();
    return [sender, receiver];
  }

  frames() {
    const frames = [];
    this.air.observers.add((frame) => frames.push(frame));
    return frames;
  }
}

export function finish(radio) {
  let state;
  while ((state = radio.sendState()) === "sending");
  return state;
}

export function sendAndWait(radio, payload, options) {
  radio.send(payload, options);
  return finish(radio);
}

export function readAll(radio) {
  const payloads = [];
  const buffer = new Uint8Array(32);
  for (let length; (length = radio.read(buffer));) payloads.push([...buffer.subarray(0, length)]);
  return payloads;
}
