// The original master's protocol: byte 0 is an index or a command.

enum StockCommand : uint8_t { ASSIGN = 0xF0, SWITCH_ON, SWITCH_OFF, CONNECT = 0xFF };
// The original master keeps eight bytes of a value, and overruns its memory if told of more.
const uint8_t STOCK_VALUE_BYTES = 8;
uint8_t stockChannel;

bool sayOk(uint8_t *reply) {
  memset(reply, 0, FRAME_BYTES);
  reply[0] = 1;
  return radio::send(reply, STOCK_RETRIES);
}

void followEcho(uint8_t *reply) {
  moveTo(DEFINITION_CHANNEL, STOCK_DEFINITION, FIRST_REQUEST_MS);
  if (!sayOk(reply)) startJoining();
}

void answerDefinition(uint8_t request, uint8_t *reply) {
  wait(FIRST_REQUEST_MS);
  if (phase == STOCK_CHANNEL) {
    stockChannel = request;
    phase = STOCK_DEFINITION;
    sayOk(reply);
  } else if (request == ASSIGN) {
    phase = STOCK_CHANNEL;
    sayOk(reply);
  } else if (request == CONNECT) {
    moveTo(stockChannel, STOCK, REQUEST_MS);
  } else if (request < ITEM_COUNT) {
    memcpy_P(reply, ITEMS[request].name, NAME_BYTES);
    reply[20] = ITEM(request, type);
    reply[21] = reply[20] >= DOUBLE ? STOCK_VALUE_BYTES : ITEM(request, size);
    reply[22] = ITEM(request, isActuator);
    reply[23] = request;
    reply[24] = ITEM(request, isInterrupt);
    radio::send(reply, STOCK_RETRIES);
  }
}

// These commands name no actuator, so they go to the first that is not text.
void switchFirstActuator(bool on) {
  for (uint8_t index = 0; index < ITEM_COUNT; index++) {
    const uint8_t type = ITEM(index, type);
    if (!ITEM(index, isActuator) || type == TEXT) continue;
    Value value = {};
    if (pgm_read_byte(ITEMS[index].range + 8)) memcpy_P(value.bytes, ITEMS[index].range + (on ? 4 : 0), 4);
    else if (type >= FLOAT) value.asFloat = on ? 1.0f : 0.0f;
    else value.bytes[0] = on;
    takeCommand(index, command.id + 1, value.bytes);
    return;
  }
}

void answerStock(uint8_t request, uint8_t *reply) {
  wait(REQUEST_MS);
  if (request == SWITCH_ON || request == SWITCH_OFF) switchFirstActuator(request == SWITCH_ON);
  if (request >= ITEM_COUNT) return;
  memcpy(reply, valueOf(request), ITEM(request, size));
  reply[FRAME_BYTES - 1] = nextRandom();  // Or the master's radio might take it for a retry of another.
  radio::send(reply, STOCK_RETRIES);
}
