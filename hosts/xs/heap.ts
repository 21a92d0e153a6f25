/** Slots and chunks in use, garbage included. */
export function heapBytes(this: unknown): number {
  return native("xs_haklab_heapBytes").call(this) as number;
}
