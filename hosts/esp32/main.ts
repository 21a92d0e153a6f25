import Digital from "embedded:io/digital";
import Serial from "embedded:io/serial";
import SPI from "embedded:io/spi";
import Time from "time";
import { POWERS_DBM } from "../../drivers/nrf24/configuration.js";
import type { PinOptions, Wires } from "../../drivers/nrf24/io.js";
import { Application } from "../../src/application.js";
import type { Clock } from "../../src/clock.js";
import type { Platform, Stream } from "../../src/platform.js";
import { toHex } from "../../src/text/utf8.js";
import { IoStream } from "../xs/io-stream.js";
import { xsServices } from "../xs/services.js";
import { listen } from "../xs/sockets.js";
import { XsTimer } from "../xs/timer.js";
import { numberSetting, textSetting } from "./settings.js";
import { spareSlot } from "./update-slot.js";
import { Esp32Wifi } from "./wifi.js";

const HTTP_PORT = 80;
const CONSOLE_BAUD = 57_600;

function esp32Clock(): Clock {
  // From esp_timer_get_time, which has 64 bits and so does not wrap.
  const time = Time as unknown as { microseconds: number };
  return {
    now: () => time.microseconds / 1000,
    timer: (callback) => new XsTimer(callback),
    spin(ms) {
      const end = time.microseconds + ms * 1000;
      while (time.microseconds < end);
    },
  };
}

/** On the ESP32, Math.random is 31 bits from the hardware generator, which is truly random once Wi-Fi is on. */
function random(): number {
  return (((Math.random() * 0x10000) << 16) | (Math.random() * 0x10000)) >>> 0;
}

function radioWires(): Wires {
  const pin = (name: string): PinOptions => ({ io: Digital, pin: numberSetting(name) });
  return {
    spi: {
      io: SPI,
      port: numberSetting("spiPort"),
      hz: numberSetting("spiHz"),
      clock: numberSetting("sck"),
      in: numberSetting("miso"),
      out: numberSetting("mosi"),
    },
    csn: pin("csn"),
    ce: pin("ce"),
    irq: numberSetting("irq") < 0 ? undefined : pin("irq"),
  };
}

/** A debug build owns UART 0, and then has no console there. */
function serialConsole(): Stream | undefined {
  const stream = new IoStream();
  const options = {
    port: numberSetting("consolePort"),
    transmit: numberSetting("consoleTx"),
    receive: numberSetting("consoleRx"),
    baud: CONSOLE_BAUD,
    format: "buffer",
  };
  if (options.port >= 0)
    stream.open(({ onReadable, onWritable }) => new Serial({ ...options, onReadable, onWritable } as never));
  return options.port < 0 || stream.isBroken ? undefined : stream;
}

export default function main(): void {
  const wifi = new Esp32Wifi();
  const button = new Digital({ pin: numberSetting("button"), mode: Digital.InputPullUp });
  const ssid = textSetting("ssid");
  const platform: Platform = {
    ...xsServices(),
    clock: esp32Clock(),
    wires: radioWires(),
    random,
    // Not the MAC address, which the SDK cannot give until the Wi-Fi driver's task has started.
    id: toHex(new Uint8Array(6).map(random)),
    wifi,
    isButtonDown: () => button.read() === 0,
    updateSlot: spareSlot(),
    restart: () => System.restart(),
    console: serialConsole(),
    defaults: {
      wifi: ssid ? { ssid, password: textSetting("password") } : undefined,
      secret: textSetting("secret") || undefined,
      powerDbm: POWERS_DBM.find((dbm) => dbm >= numberSetting("power")),
    },
  };
  const { server } = new Application(platform);
  listen(HTTP_PORT, (stream, peer) => server.accept(stream, peer));
}
