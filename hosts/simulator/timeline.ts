export interface Scheduled {
  readonly atUs: number;
  readonly order: number;
  /** Set it to undefined to cancel. */
  action: (() => void) | undefined;
}

function precedes(a: Scheduled, b: Scheduled): boolean {
  return a.atUs < b.atUs || (a.atUs === b.atUs && a.order < b.order);
}

/** Virtual time, in microseconds, and everything that is due to happen. */
export class Timeline {
  nowUs: number;
  readonly #heap: Scheduled[] = [];
  #order = 0;

  constructor(startUs = 0) {
    this.nowUs = startUs;
  }

  after(delayUs: number, action: () => void): Scheduled {
    const event = { atUs: this.nowUs + Math.max(delayUs, 0), order: this.#order++, action };
    const heap = this.#heap;
    let index = heap.length;
    while (index > 0 && precedes(event, heap[(index - 1) >> 1])) {
      heap[index] = heap[(index - 1) >> 1];
      index = (index - 1) >> 1;
    }
    heap[index] = event;
    return event;
  }

  /** An action may call this too: that is how the firmware's SPI calls take time. */
  advance(us: number): void {
    const endUs = this.nowUs + us;
    const heap = this.#heap;
    while (heap.length > 0 && heap[0].atUs <= endUs) {
      const event = this.#takeFirst();
      if (event.atUs > this.nowUs) this.nowUs = event.atUs;
      event.action?.();
    }
    if (endUs > this.nowUs) this.nowUs = endUs;
  }

  #takeFirst(): Scheduled {
    const heap = this.#heap;
    const first = heap[0];
    const last = heap.pop() as Scheduled;
    if (last === first) return first;
    let index = 0;
    for (let child = 1; child < heap.length; child = 2 * index + 1) {
      if (child + 1 < heap.length && precedes(heap[child + 1], heap[child])) child++;
      if (!precedes(heap[child], last)) break;
      heap[index] = heap[child];
      index = child;
    }
    heap[index] = last;
    return first;
  }
}

export function cancel(event: Scheduled | undefined): void {
  if (event) event.action = undefined;
}
