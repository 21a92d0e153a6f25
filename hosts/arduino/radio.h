// The nRF24L01+: 1 Mbps, CRC-16, 5-byte addresses, 32-byte frames.
namespace radio {

const uint8_t CE_PIN = 9, CSN_PIN = 10;
enum : uint8_t {
  CONFIG = 0x00, EN_AA, EN_RXADDR, SETUP_AW, SETUP_RETR, RF_CH, RF_SETUP, STATUS,
  RX_ADDR_P0 = 0x0A, RX_ADDR_P1, TX_ADDR = 0x10, RX_PW_P0, RX_PW_P1, DYNPD = 0x1C, FEATURE,
  WRITE = 0x20, READ_PAYLOAD = 0x61, WRITE_PAYLOAD = 0xA0, FLUSH_TX = 0xE1, FLUSH_RX, NO_OPERATION = 0xFF
};
const uint8_t SENT = 0x20, FAILED = 0x10, ALL_FLAGS = 0x70, RX_PIPE = 0x0E;
const uint8_t AS_SENDER = 0x0E, AS_LISTENER = 0x0F;

uint8_t channel;
uint8_t sendAddress[5], listenAddress[5];

// Returns STATUS. The bytes that come back replace `data` if `keep` is set.
uint8_t transfer(uint8_t command, uint8_t *data = nullptr, uint8_t length = 0, bool keep = false) {
  SPI.beginTransaction(SPISettings(4000000, MSBFIRST, SPI_MODE0));
  digitalWrite(CSN_PIN, LOW);
  const uint8_t status = SPI.transfer(command);
  for (uint8_t i = 0; i < length; i++) {
    const uint8_t returned = SPI.transfer(data[i]);
    if (keep) data[i] = returned;
  }
  digitalWrite(CSN_PIN, HIGH);
  SPI.endTransaction();
  return status;
}

void write(uint8_t address, uint8_t value) {
  transfer(WRITE | address, &value, 1);
}

// A dip in the supply resets this register to 0.
bool hasSettings() {
  uint8_t width = 0;
  transfer(RX_PW_P1, &width, 1, true);
  return width == FRAME_BYTES;
}

// Pipe 0 is closed, or the board would acknowledge other boards' announcements.
void listen() {
  transfer(FLUSH_TX);
  write(STATUS, ALL_FLAGS);
  write(EN_RXADDR, 0x02);
  write(CONFIG, AS_LISTENER);
  digitalWrite(CE_PIN, HIGH);
}

void configure() {
  digitalWrite(CE_PIN, LOW);
  // First, so that a reset part-way through shows as lost settings.
  write(RX_PW_P1, FRAME_BYTES);
  write(RX_PW_P0, FRAME_BYTES);
  write(EN_AA, 0x03);
  write(SETUP_AW, 0x03);
  write(RF_CH, channel);
  write(RF_SETUP, 0x06);
  write(DYNPD, 0);
  write(FEATURE, 0);
  transfer(WRITE | TX_ADDR, sendAddress, 5);
  transfer(WRITE | RX_ADDR_P0, sendAddress, 5);
  transfer(WRITE | RX_ADDR_P1, listenAddress, 5);
  transfer(FLUSH_RX);
  listen();
}

void begin() {
  digitalWrite(CSN_PIN, HIGH);
  pinMode(CSN_PIN, OUTPUT);
  pinMode(CE_PIN, OUTPUT);
  SPI.begin();
  SPI.usingInterrupt(255);  // Keeps the timer interrupt out of other SPI devices' transactions.
}

bool receive(uint8_t *frame) {
  if ((transfer(NO_OPERATION) & RX_PIPE) != 1 << 1) return false;
  transfer(READ_PAYLOAD, frame, FRAME_BYTES, true);
  delayMicroseconds(120);  // Lets the acknowledgement finish.
  return true;
}

// `retries` is a SETUP_RETR value. True if the frame was acknowledged.
bool send(uint8_t *frame, uint8_t retries) {
  digitalWrite(CE_PIN, LOW);
  write(CONFIG, AS_SENDER);
  write(EN_RXADDR, 0x01);
  write(SETUP_RETR, retries);
  transfer(WRITE_PAYLOAD, frame, FRAME_BYTES);
  uint8_t status = 0;
  if (hasSettings()) {  // A chip that was reset would send on channel 2.
    digitalWrite(CE_PIN, HIGH);
    const uint16_t startMs = millis();
    while (!(status & (SENT | FAILED)) && uint16_t(millis() - startMs) < 50) status = transfer(NO_OPERATION);
    digitalWrite(CE_PIN, LOW);
  }
  // The master has one request out at a time, so anything queued is stale, or stuck.
  transfer(FLUSH_RX);
  listen();
  return status & SENT;
}

}  // namespace radio
