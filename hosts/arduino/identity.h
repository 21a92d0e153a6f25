// The serial number that tells this board from another with the same name.

// The last four bytes of the EEPROM.
uint32_t *const SERIAL_IN_EEPROM = (uint32_t *)(E2END - 3);
uint32_t serial, randomState;

uint32_t nextRandom() {
  randomState = (randomState + micros()) * 1664525UL + 1013904223UL;
  return randomState ^ (randomState >> 16);
}

void pickSerial() {
  serial = nextRandom() & 0x7FFFFFFFUL;
  eeprom_update_dword(SERIAL_IN_EEPROM, serial);
}

void beginIdentity() {
  for (uint8_t i = 0; i < 64; i++) {
    randomState += analogRead(i % 8);  // The lowest bits are noise.
    nextRandom();
  }
  serial = eeprom_read_dword(SERIAL_IN_EEPROM);
  if (serial == 0xFFFFFFFFUL || serial == 0) pickSerial();
  randomState ^= serial;
}
