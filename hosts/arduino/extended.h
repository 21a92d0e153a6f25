// The extended protocol. A reply starts with the first four bytes of its request.

enum Op : uint8_t { READ = 1, DESCRIBE, SET, MOVE, OFFER = 0xE1, REPLY = 0x80 };
const uint8_t NEW_SERIAL = 0x01, VALUES_AT = 6, AGE_UNIT_MS = 50;

void considerOffer(const uint8_t *offer) {
  if (offer[0] != OFFER || memcmp(offer + 1, &serial, 4) || memcmp(offer + 5, &nonce, 2)) return;
  if (offer[16] & NEW_SERIAL) return pickSerial();
  memcpy(radio::sendAddress, offer + 8, 5);
  memcpy(radio::listenAddress, offer + 8, 5);
  moveTo(offer[7], EXTENDED, FIRST_REQUEST_MS);
}

void writeValues(uint8_t *reply, uint8_t first, uint8_t count) {
  uint8_t at = VALUES_AT;
  for (uint8_t i = 0; i < count && i < 8 && first + i < ITEM_COUNT; i++) {
    const uint8_t index = first + i, size = ITEM(index, size);
    if (at + size > FRAME_BYTES) return;
    noInterrupts();
    const ItemState state = states[index];
    memcpy(reply + at, valueOf(index), size);
    interrupts();
    if (ITEM(index, type) == BOOL) reply[at] |= state.changes << 1;
    if (state.isValid) reply[4] |= 1 << i;
    at += size;
    if (ITEM(index, isInterrupt) || ITEM(index, isActuator)) continue;
    const uint32_t ageMs = millis() - state.sampledAtMs;
    const uint8_t age = ageMs < 255UL * AGE_UNIT_MS ? uint16_t(ageMs) / AGE_UNIT_MS : 255;
    if (age > reply[5]) reply[5] = age;
  }
}

void writeDescription(uint8_t *reply, uint8_t index, uint8_t part) {
  reply[4] = part;
  if (part == 0) {
    memcpy_P(reply + 5, &ITEMS[index], 4 + NAME_BYTES);
  } else {
    memcpy_P(reply + 5, ITEMS[index].unit, UNIT_BYTES);
    memcpy_P(reply + 5 + UNIT_BYTES, ITEMS[index].range, sizeof ITEMS[0].range);
  }
}

void answerExtended(const uint8_t *request, uint8_t *reply) {
  const uint8_t op = request[0], index = request[3], argument = request[4];
  memcpy(reply, request, 4);
  reply[0] |= REPLY;
  if (op == READ) {
    writeValues(reply, index, argument);
  } else if (op == DESCRIBE && index < ITEM_COUNT) {
    writeDescription(reply, index, argument);
  } else if (op == SET) {
    reply[4] = takeCommand(index, argument, request + VALUES_AT);
    if (reply[4] == APPLIED) memcpy(reply + VALUES_AT, valueOf(index), ITEM(index, size));
  } else if (op != MOVE || index > LAST_CHANNEL) {
    return;
  }
  wait(REQUEST_MS);
  radio::send(reply, FEW_RETRIES);
  if (op == MOVE) moveTo(index, EXTENDED, FIRST_REQUEST_MS);
}
