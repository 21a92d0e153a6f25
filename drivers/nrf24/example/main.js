/* global trace */
// Flash this to two boards. Each sends a counter once a second, and prints what it hears.
import NRF24, { POWER_UP_MS } from "drivers/nrf24/nrf24";
import Digital from "embedded:io/digital";
import SPI from "embedded:io/spi";
import Timer from "timer";

const address = [0x68, 0x65, 0x6c, 0x6c, 0x6f];
const radio = new NRF24({
  spi: { io: SPI, port: 2, clock: 18, in: 19, out: 23 },
  csn: { io: Digital, pin: 5 },
  ce: { io: Digital, pin: 4 },
  width: "dynamic",
  destination: address,
  pipes: [undefined, { address }],
});
const buffer = new Uint8Array(32);
let count = 0;

function send() {
  radio.send([count++ & 0xff]);
  while (radio.sendState() === "sending"); // 30 ms at most; a busy program asks from a timer.
  trace(`${radio.sendState()}\n`);
  radio.listen();
}

function receive() {
  while (radio.read(buffer)) trace(`heard ${buffer[0]}\n`);
}

Timer.set(send, POWER_UP_MS, 1000);
Timer.repeat(receive, 10);
