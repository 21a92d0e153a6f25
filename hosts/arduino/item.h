#ifndef TIMER0_COMPB_vect
#error "This sketch needs an AVR board such as the Uno, Nano or Pro Mini."
#endif

enum Type : uint8_t { BOOL, U8, I8, U16, I16, U32, I32, FLOAT, DOUBLE, TEXT };
const uint8_t NAME_BYTES = 20, UNIT_BYTES = 12, TEXT_BYTES = 26, FRAME_BYTES = 32;

// A sensor or an actuator. The fields are in the order of the frames that describe it.
struct Item {
  uint8_t type, isActuator, isInterrupt, kind;
  char name[NAME_BYTES + 1];
  char unit[UNIT_BYTES + 1];
  uint8_t range[9];  // Minimum, maximum, and whether they apply.
  uint8_t size;
  uint16_t offset;   // Where its value is kept.
  uint16_t everyMs;
};

union Value {
  uint8_t bytes[TEXT_BYTES + 1];
  char text[TEXT_BYTES + 1];
  bool asBool;
  uint8_t asU8;
  int8_t asI8;
  uint16_t asU16;
  int16_t asI16;
  uint32_t asU32;
  int32_t asI32;
  float asFloat;

  // Text that is too long is cut between two UTF-8 characters.
  void setText(const char *source) {
    if (!source) {
      noValue();
      return;
    }
    uint8_t length = strnlen(source, TEXT_BYTES);
    while (length > 0 && (source[length] & 0xC0) == 0x80) length--;
    memmove(text, source, length);
    memset(text + length, 0, sizeof text - length);
  }
};
