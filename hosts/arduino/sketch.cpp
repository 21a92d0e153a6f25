// Haklab Status board {{name}}, made by `haklab generate`.
// For an Arduino Uno, Nano or Pro Mini. Open this file in the Arduino IDE and upload it.
//
// Radio (nRF24L01+):  VCC to 3.3V (never 5V), GND to GND, CE to D9, CSN to D10,
//                     MOSI to D11, MISO to D12, SCK to D13. IRQ is not used.
{{wiring}}

#include <SPI.h>
{{includes}}

// In a read function, `return noValue();` says that the sensor failed. So does NAN.
int noValue();

// ================================ Your part ================================
// A read function may take its time and call delay(): the radio is served meanwhile.
// A write function returns the value that it applied.

{{globals}}
// Runs once at power-on, before any other function here.
void setupBoard() {
{{setup}}
}

{{functions}}

// ========================= Nothing to change below =========================

namespace haklab {

{{item}}

const char BOARD_NAME[] PROGMEM = {{nameLiteral}};
const Item ITEMS[] PROGMEM = {
{{items}}
};
const uint8_t ITEM_COUNT = sizeof ITEMS / sizeof ITEMS[0];
const uint16_t VALUE_BYTES = {{valueBytes}};
const uint8_t LARGEST_VALUE = {{largestValue}};

// Calls a sensor's read function, or an actuator's write function with `value`, and keeps the result there.
void callOwner(uint8_t index, Value &value) {
  switch (index) {
{{calls}}
  }
}

void powerOnValue(uint8_t index, Value &value) {
  switch (index) {
{{powerOn}}
    default: (void)value;
  }
}

{{runtime}}

}  // namespace haklab

int noValue() {
  haklab::readFailed = true;
  return 0;
}

void setup() {
  setupBoard();
  haklab::begin();
}

void loop() {
  haklab::applyCommand();
  haklab::sampleNext();
}

// delay() calls this, so a command need not wait for a slow sensor.
void yield() {
  haklab::applyCommand();
}

// Timer 0 already runs for millis(), and passes this compare value once every 1.024 ms.
ISR(TIMER0_COMPB_vect, ISR_NOBLOCK) {
  haklab::tick();
}
