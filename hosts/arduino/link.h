// Joining, and where the board listens. It announces itself in a way that both masters understand,
// and the answer shows which protocol to speak.

enum Phase : uint8_t { JOINING, EXTENDED, STOCK_DEFINITION, STOCK_CHANNEL, STOCK };
const uint8_t REGISTRATION_CHANNEL = 10, DEFINITION_CHANNEL = 20, LAST_CHANNEL = 125;
const uint8_t MARKER = 0xE5, VERSION = 1;
const uint16_t FIRST_REQUEST_MS = 1000, REQUEST_MS = 10000;
// SETUP_RETR values: none; three, 0.5 ms apart; fifteen, 2 ms apart, as the original master is slow to listen.
const uint8_t NO_RETRIES = 0x00, FEW_RETRIES = 0x13, STOCK_RETRIES = 0x7F;

Phase phase;
uint16_t nonce;
uint8_t announcements;
// When to announce; or, once joined, when to give the master up.
uint16_t waitFromMs, waitMs;

void wait(uint16_t ms) {
  waitFromMs = millis();
  waitMs = ms;
}

// Boards that start together must not keep colliding, nor fill the air when no master takes them.
void backOff() {
  if (announcements < 40) announcements++;
  wait(8 + (nextRandom() & (announcements < 40 ? 63 : 255)));
}

void moveTo(uint8_t channel, Phase next, uint16_t ms) {
  radio::channel = channel;
  radio::configure();
  phase = next;
  wait(ms);
}

void startJoining() {
  memset(radio::sendAddress, 0xF0, 5);
  memset(radio::listenAddress, 0xF0, 5);
  radio::sendAddress[0] = 0xD2;
  radio::listenAddress[0] = 0xE1;
  nonce = nextRandom();
  announcements = 0;
  moveTo(REGISTRATION_CHANNEL, JOINING, 0);
  backOff();
}

void writeAnnouncement(uint8_t *frame) {
  memset(frame, 0, FRAME_BYTES);
  strcpy_P((char *)frame, BOARD_NAME);
  frame[20] = ITEM_COUNT;
  frame[21] = MARKER;
  frame[22] = VERSION;
  memcpy(frame + 25, &serial, 4);
  memcpy(frame + 29, &nonce, 2);
}
