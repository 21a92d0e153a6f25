// The radio is served from a timer interrupt, so that a slow sensor never makes the board miss a poll.

void serveRadio() {
  static uint8_t ticks;
  if (++ticks % 128 == 0 && !radio::hasSettings()) radio::configure();

  uint8_t request[FRAME_BYTES], reply[FRAME_BYTES];
  if (!radio::receive(request)) {
    if (uint16_t(millis() - waitFromMs) < waitMs) return;
    if (phase != JOINING) return startJoining();
    writeAnnouncement(reply);
    radio::send(reply, NO_RETRIES);
    return backOff();
  }
  if (phase == JOINING) {
    writeAnnouncement(reply);
    return memcmp(request, reply, FRAME_BYTES) ? considerOffer(request) : followEcho(reply);
  }
  memset(reply, 0, FRAME_BYTES);
  if (phase == EXTENDED) answerExtended(request, reply);
  else if (phase == STOCK) answerStock(request[0], reply);
  else answerDefinition(request[0], reply);
}

// Interrupts stay on, so a tick can interrupt a tick. Each job is left to the one that started it.
void tick() {
  static volatile bool isSampling, isServing;
  interruptDepth++;
  if (!isSampling) {
    isSampling = true;
    sampleQuickInputs();
    isSampling = false;
  }
  if (!isServing) {
    isServing = true;
    serveRadio();
    isServing = false;
  }
  interruptDepth--;
}

void begin() {
  radio::begin();
  beginValues();
  beginIdentity();
  startJoining();
  TIMSK0 |= _BV(OCIE0B);
}
