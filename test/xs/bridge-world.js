import { Wiring } from "../../dist/hosts/simulator/radio/wiring.js";
import { Layout, Op } from "./bridge-firmware.js";

const TURN_MS = 0.05;

/** The simulator's end of bridge-firmware.js. The result takes a message, and returns its reply if it has one. */
export function bridgeTo(world) {
  let hasInterrupt = false;
  const wires = new Wiring(world.timeline, (task) => task()).attach(world.masterChip);
  const spi = new wires.spi.io({ hz: 4_000_000 });
  const pins = { [Op.csn]: new wires.csn.io({ pin: "csn" }), [Op.ce]: new wires.ce.io({ pin: "ce" }) };
  new wires.irq.io({ pin: "irq", onReadable: () => (hasInterrupt = true) });

  return (bytes) => {
    const message = Buffer.from(bytes);
    const op = message[Layout.op];
    const number = message.readDoubleBE(Layout.number);
    if (pins[op]) return void pins[op].write(message[Layout.length]);
    if (op === Op.transfer)
      spi.transfer(message.subarray(Layout.bytes, Layout.bytes + message[Layout.length]));
    if (op === Op.spin) world.run(number);
    if (op === Op.sleep) {
      do world.run(TURN_MS);
      while (world.nowMs < number && !hasInterrupt);
      message[Layout.length] = Number(hasInterrupt);
      hasInterrupt = false;
    }
    message.writeDoubleBE(world.nowMs, Layout.number);
    return message;
  };
}
