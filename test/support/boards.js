/** The board of test/captures/all-types.tsv. */
export const ALL_TYPES = [
  { name: "text", type: "text", value: "open" },
  { name: "b", type: "bool", value: true },
  { name: "u8", type: "u8", value: 200 },
  { name: "i8", type: "i8", value: -100 },
  { name: "u16", type: "u16", value: 60000 },
  { name: "i16", type: "i16", value: -30000 },
  { name: "u32", type: "u32", value: 4000000000 },
  { name: "i32", type: "i32", value: -2000000000 },
  { name: "f", type: "float", value: 21.3 },
  { name: "d", type: "double", value: 1013.25 },
];

/** The board of test/captures/climate.tsv. */
export const CLIMATE = {
  name: "Climate",
  sensors: [
    { name: "temp", type: "float", value: 21.5 },
    { name: "hum", type: "float", value: 40.25 },
    { name: "door", type: "bool", interrupt: true },
  ],
};

export const LAB = {
  name: "Lab",
  sensors: [
    { name: "temp", type: "float", unit: "°C", value: 21.5 },
    { name: "door", type: "bool", interrupt: true },
  ],
  actuators: [
    { name: "fan", type: "bool" },
    { name: "level", type: "u8", min: 0, max: 100, value: 10 },
  ],
};

export function doorBoards(count, firmware = "stock") {
  return Array.from({ length: count }, (_, i) => ({
    name: `Door${i}`,
    firmware,
    sensors: [{ name: "door", type: "bool", interrupt: true }],
  }));
}
