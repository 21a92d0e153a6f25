export type FaultCode = "miso-low" | "miso-high" | "garbled" | "lost-settings" | "ce";

const ADVICE = Object.freeze({
  "miso-low": "The radio does not answer (SPI reads all 0x00). Check its 3.3 V, ground and MISO wires.",
  "miso-high":
    "The radio does not answer (SPI reads all 0xFF). Check that it is plugged in, and its CSN and MISO wires.",
  garbled:
    "The radio does not return what was written to it. Check the MOSI, SCK and CSN wires, shorten them, or lower the SPI clock.",
  "lost-settings":
    "The radio lost its settings, as it does when its supply dips. Put a 10 to 100 µF capacitor across its 3.3 V pins, or lower the radio power.",
  ce: "The radio answers on SPI but does not transmit. Check the CE wire.",
});

export class RadioFault extends Error {
  // A field, because built-in prototypes are frozen on XS and assigning `name` would throw.
  override readonly name = "RadioFault";
  readonly code: FaultCode;

  constructor(code: FaultCode) {
    super(ADVICE[code]);
    this.code = code;
  }
}
