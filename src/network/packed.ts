// On XS every property takes a 16-byte slot, and 64 boards' worth would fill the heap. These
// properties look the same, but live in a row of a shared buffer and take only their own size.

export interface Packed {
  readonly cells: DataView;
  /** Where this object's row starts. */
  readonly at: number;
}

type Cell = "bool" | "i8" | "i16" | "u32" | "f32" | "f64";

function accessors(cell: Cell, start: number): [bytes: number, PropertyDescriptor & ThisType<Packed>] {
  const offset = start; // A preloaded closure over a parameter would need a slot in RAM.
  switch (cell) {
    case "bool":
      return [
        1,
        {
          get(): boolean {
            return this.cells.getInt8(this.at + offset) !== 0;
          },
          set(value: boolean): void {
            this.cells.setInt8(this.at + offset, value ? 1 : 0);
          },
        },
      ];
    case "i8":
      return [
        1,
        {
          get(): number {
            return this.cells.getInt8(this.at + offset);
          },
          set(value: number): void {
            this.cells.setInt8(this.at + offset, value);
          },
        },
      ];
    case "i16":
      return [
        2,
        {
          get(): number {
            return this.cells.getInt16(this.at + offset);
          },
          set(value: number): void {
            this.cells.setInt16(this.at + offset, value);
          },
        },
      ];
    case "u32":
      return [
        4,
        {
          get(): number {
            return this.cells.getUint32(this.at + offset);
          },
          set(value: number): void {
            this.cells.setUint32(this.at + offset, value);
          },
        },
      ];
    case "f32":
      return [
        4,
        {
          get(): number {
            return this.cells.getFloat32(this.at + offset);
          },
          set(value: number): void {
            this.cells.setFloat32(this.at + offset, value);
          },
        },
      ];
    case "f64":
      return [
        8,
        {
          get(): number {
            return this.cells.getFloat64(this.at + offset);
          },
          set(value: number): void {
            this.cells.setFloat64(this.at + offset, value);
          },
        },
      ];
  }
}

/** Gives a class the properties that it has declared. Returns where they end in the row. */
export function pack<T extends Packed>(
  prototype: T,
  layout: Partial<Record<keyof T, Cell>>,
  from = 0,
): number {
  let end = from;
  for (const [name, cell] of Object.entries(layout)) {
    const [bytes, descriptor] = accessors(cell as Cell, end);
    Object.defineProperty(prototype, name, descriptor);
    end += bytes;
  }
  return end;
}

export function clearRow({ cells, at }: Packed, bytes: number): void {
  new Uint8Array(cells.buffer, at, bytes).fill(0);
}
