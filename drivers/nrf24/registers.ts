// nRF24L01+ Product Specification v1.0, sections 8.3.1 (commands) and 9.1 (registers).

export const Command = Object.freeze({
  R_REGISTER: 0x00,
  W_REGISTER: 0x20,
  ACTIVATE: 0x50,
  R_RX_PL_WID: 0x60,
  R_RX_PAYLOAD: 0x61,
  W_TX_PAYLOAD: 0xa0,
  W_ACK_PAYLOAD: 0xa8,
  W_TX_PAYLOAD_NOACK: 0xb0,
  FLUSH_TX: 0xe1,
  FLUSH_RX: 0xe2,
  REUSE_TX_PL: 0xe3,
  NOP: 0xff,
});

export const Register = Object.freeze({
  CONFIG: 0x00,
  EN_AA: 0x01,
  EN_RXADDR: 0x02,
  SETUP_AW: 0x03,
  SETUP_RETR: 0x04,
  RF_CH: 0x05,
  RF_SETUP: 0x06,
  STATUS: 0x07,
  OBSERVE_TX: 0x08,
  RPD: 0x09,
  RX_ADDR_P0: 0x0a,
  RX_ADDR_P1: 0x0b,
  RX_ADDR_P2: 0x0c,
  RX_ADDR_P3: 0x0d,
  RX_ADDR_P4: 0x0e,
  RX_ADDR_P5: 0x0f,
  TX_ADDR: 0x10,
  RX_PW_P0: 0x11,
  RX_PW_P1: 0x12,
  RX_PW_P2: 0x13,
  RX_PW_P3: 0x14,
  RX_PW_P4: 0x15,
  RX_PW_P5: 0x16,
  FIFO_STATUS: 0x17,
  DYNPD: 0x1c,
  FEATURE: 0x1d,
});

export const Config = Object.freeze({ EN_CRC: 0x08, CRCO: 0x04, PWR_UP: 0x02, PRIM_RX: 0x01 });

/** CONFIG masks each interrupt with the bit that reports it here. */
export const Status = Object.freeze({
  RESERVED: 0x80,
  RX_DR: 0x40,
  TX_DS: 0x20,
  MAX_RT: 0x10,
  RX_P_NO: 0x0e,
  TX_FULL: 0x01,
});

export const RfSetup = Object.freeze({
  CONT_WAVE: 0x80,
  RF_DR_LOW: 0x20,
  PLL_LOCK: 0x10,
  RF_DR_HIGH: 0x08,
  LNA_HCURR: 0x01,
});

export const FifoStatus = Object.freeze({ TX_EMPTY: 0x10 });
export const Feature = Object.freeze({ EN_DPL: 0x04, EN_ACK_PAY: 0x02, EN_DYN_ACK: 0x01 });

export const ACTIVATE_KEY = 0x73;
export const MAX_PAYLOAD = 32;
export const PIPES = 6;

export function holdsAddress(register: number): boolean {
  return (
    register === Register.RX_ADDR_P0 || register === Register.RX_ADDR_P1 || register === Register.TX_ADDR
  );
}

/** The registers that hold settings, in the order to write them: FEATURE before DYNPD, power-up last. */
export function settingRegisters(): number[] {
  const reports: number[] = [Register.STATUS, Register.OBSERVE_TX, Register.RPD, Register.FIFO_STATUS];
  return Object.values(Register)
    .filter((register) => !reports.includes(register))
    .reverse();
}
