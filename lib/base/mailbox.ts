import { deferred } from "./timing.ts";

/** A queue between one producer and one consumer, each of which can wait for the other. */
export class Mailbox<Item> {
  closed = false;
  readonly #items: Item[] = [];
  readonly #capacity: number;
  #changed = deferred<void>();

  constructor(capacity: number) {
    this.#capacity = capacity;
  }

  #signal(): void {
    this.#changed.resolve();
    this.#changed = deferred();
  }

  /** Whether the producer should wait for `room`. */
  get full(): boolean {
    return this.#items.length >= this.#capacity && !this.closed;
  }

  async room(): Promise<void> {
    while (this.full) await this.#changed.promise;
  }

  put(item: Item): void {
    this.#items.push(item);
    this.#signal();
  }

  /** The oldest item, or nothing once the box is closed and empty. */
  async take(): Promise<{ item: Item } | undefined> {
    while (this.#items.length === 0 && !this.closed) await this.#changed.promise;
    const next = this.#items.length > 0 ? { item: this.#items.shift()! } : undefined;
    this.#signal();
    return next;
  }

  close(): void {
    this.closed = true;
    this.#signal();
  }
}
