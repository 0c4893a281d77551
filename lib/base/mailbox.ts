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

  /** The oldest item, or nothing once the box is closed and empty. It keeps its place for now. */
  async first(): Promise<{ item: Item } | undefined> {
    while (this.#items.length === 0 && !this.closed) await this.#changed.promise;
    return this.#items.length > 0 ? { item: this.#items[0] } : undefined;
  }

  /** Frees the place of the oldest item. */
  drop(): void {
    this.#items.shift();
    this.#signal();
  }

  /** Both of those at once. */
  async take(): Promise<{ item: Item } | undefined> {
    const next = await this.first();
    this.drop();
    return next;
  }

  close(): void {
    this.closed = true;
    this.#signal();
  }
}
