// Reading sensors and driving actuators. The owner's functions run in the main loop, where they may
// block; the timer interrupt only copies what they left here.

#define ITEM(index, field) pgm_read_byte(&ITEMS[index].field)

// An on/off interrupt input that reads faster than this is also read from the timer interrupt.
const uint8_t QUICK_US = 60;
// It then ignores its pin for this long after a change, while the contact bounces.
const uint8_t BOUNCE_MS = 10;
enum CommandState : uint8_t { REFUSED, APPLIED, PENDING };

struct ItemState {
  bool isValid, isQuick;
  uint8_t changes;
  uint32_t sampledAtMs;
};

uint8_t values[VALUE_BYTES];
ItemState states[ITEM_COUNT];
volatile bool readFailed;

// Index, id and value, as in the request.
struct {
  uint8_t index, id, value[LARGEST_VALUE];
  volatile CommandState state;
} command;

uint8_t *valueOf(uint8_t index) {
  return values + pgm_read_word(&ITEMS[index].offset);
}

// Runs the owner's function and keeps its result.
void update(uint8_t index, Value &value) {
  const bool outerFailed = readFailed;  // This may have interrupted another read.
  readFailed = false;
  callOwner(index, value);
  const uint8_t type = ITEM(index, type);
  const bool isValid = !readFailed && !((type == FLOAT || type == DOUBLE) && isnan(value.asFloat));
  readFailed = outerFailed;

  ItemState &state = states[index];
  uint8_t *kept = valueOf(index);
  const uint8_t interruptState = SREG;
  noInterrupts();
  const bool hasChanged = isValid && type == BOOL && *kept != value.bytes[0];
  if (hasChanged && ITEM(index, isInterrupt)) state.changes++;
  if (isValid) memcpy(kept, value.bytes, ITEM(index, size));
  state.isValid = isValid;
  if (hasChanged || !state.isQuick) state.sampledAtMs = millis();
  SREG = interruptState;
}

// True if it was quick.
bool sample(uint8_t index) {
  Value value;
  const uint32_t startUs = micros();
  update(index, value);
  return micros() - startUs < QUICK_US;
}

// From the timer interrupt, so that a pulse is seen while the main loop waits for a slow sensor.
void sampleQuickInputs() {
  for (uint8_t index = 0; index < ITEM_COUNT; index++) {
    if (!states[index].isQuick || millis() - states[index].sampledAtMs < BOUNCE_MS) continue;
    const uint32_t startMs = millis();
    sample(index);
    if (millis() - startMs > 3) states[index].isQuick = false;
  }
}

void sampleNext() {
  static uint8_t index;
  if (++index >= ITEM_COUNT) index = 0;
  if (ITEM(index, isActuator) || states[index].isQuick) return;
  if (millis() - states[index].sampledAtMs >= pgm_read_word(&ITEMS[index].everyMs)) sample(index);
}

// Set while the timer interrupt works: the owner's write functions must not run from there.
volatile uint8_t interruptDepth;

void applyCommand() {
  static bool isApplying;  // A write function that calls delay() comes back here.
  if (command.state != PENDING || isApplying || interruptDepth) return;
  isApplying = true;
  Value value = {};
  memcpy(value.bytes, command.value, ITEM(command.index, size));
  update(command.index, value);
  command.state = states[command.index].isValid ? APPLIED : REFUSED;
  isApplying = false;
}

// Hands a command to the main loop, unless it is a repeat. Returns how it stands.
CommandState takeCommand(uint8_t index, uint8_t id, const uint8_t *value) {
  static bool hasCommand;
  if (index >= ITEM_COUNT || !ITEM(index, isActuator)) return REFUSED;
  const uint8_t size = ITEM(index, size);
  if (hasCommand && command.index == index && command.id == id && !memcmp(command.value, value, size)) return command.state;
  if (command.state != PENDING) {
    hasCommand = true;
    command.index = index;
    command.id = id;
    memcpy(command.value, value, size);
    command.state = PENDING;
  }
  return PENDING;
}

void beginValues() {
  for (uint8_t index = 0; index < ITEM_COUNT; index++) {
    if (!ITEM(index, isActuator)) continue;
    Value value = {};
    powerOnValue(index, value);
    update(index, value);
  }
  for (uint8_t index = 0; index < ITEM_COUNT; index++) {
    if (ITEM(index, isActuator)) continue;
    const bool mayBeQuick = ITEM(index, isInterrupt) && ITEM(index, type) == BOOL;
    // Twice, in case an interrupt made the first look slow.
    states[index].isQuick = (sample(index) || (mayBeQuick && sample(index))) && mayBeQuick;
  }
}
