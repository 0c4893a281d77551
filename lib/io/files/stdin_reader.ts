/** Standard input, as lines and as counted bytes. */
import { InputError } from "../../base/errors.ts";
import { sleep } from "../../base/timing.ts";
import { patientRead } from "./input_file.ts";
import { reasonOf } from "./output.ts";
import { system } from "./platform.ts";

const LINE_FEED = 10;
const USUAL_BYTES = 2 ** 16;

function read(buffer: Uint8Array): number {
  for (;; sleep(1)) {
    try {
      return system.stdin.readSync(buffer) ?? 0;
    } catch (error) {
      if (error instanceof Deno.errors.WouldBlock) continue;
      throw new InputError(
        `cannot read standard input: ${reasonOf(error)}. Check the program that writes to it.`,
      );
    }
  }
}

/** A line's text. */
export type Line = { text: string } | "too long";

/** Something to read. It yields each buffer that it wants filled, and is told how many bytes came. */
type Reading<Result> = Generator<Uint8Array, Result, number>;

/** Reads one thing after another. It clears its own copy of whatever it has handed out. */
export class StdinReader {
  #buffer = new Uint8Array(USUAL_BYTES);
  /** What has been read and not yet handed out. */
  #start = 0;
  #end = 0;

  /** Reads without the event loop, since each hop would add to a reply's wait. */
  now<Result>(reading: Reading<Result>): Result {
    let step = reading.next();
    while (!step.done) step = reading.next(read(step.value));
    return step.value;
  }

  /** Reads while other work goes on. */
  async meanwhile<Result>(reading: Reading<Result>): Promise<Result> {
    let step = reading.next();
    while (!step.done) step = reading.next(await patientRead(system.stdin, step.value) ?? 0);
    return step.value;
  }

  #take(count: number, into?: Uint8Array): void {
    const taken = this.#buffer.subarray(this.#start, this.#start += count);
    into?.set(taken);
    taken.fill(0);
  }

  /** Reads more, into a larger buffer if this one is full. Tells whether there was any. */
  *#readMore(): Reading<boolean> {
    const old = this.#buffer;
    const held = this.#end - this.#start;
    if (held === old.length) {
      (this.#buffer = new Uint8Array(2 * held)).set(old);
      old.fill(0);
    } else if (this.#start > 0) {
      old.copyWithin(0, this.#start, this.#end).fill(0, held, this.#end);
    }
    this.#start = 0;
    this.#end = held + (yield this.#buffer.subarray(held));
    return this.#end > held;
  }

  /** The next line that is not blank, as text. It is "too long" above `most` bytes. The last needs no line feed. */
  *line(most: number): Reading<Line | undefined> {
    for (let searched = 0, dropped = 0;;) {
      const feed = this.#buffer.subarray(this.#start, this.#end).indexOf(LINE_FEED, searched);
      searched = this.#end - this.#start;
      if (feed < 0 && searched > most) {
        this.#take(searched);
        [dropped, searched] = [dropped + searched, 0];
      }
      if (feed < 0 && (yield* this.#readMore())) continue;
      const line = this.#buffer.subarray(
        this.#start,
        feed < 0 ? this.#end : this.#start + feed + 1,
      );
      const isTooLong = dropped + line.length > most + 1;
      const text = !isTooLong && line.some((byte) => byte > 32) && new TextDecoder().decode(line);
      this.#take(line.length);
      if (isTooLong || text) return text ? { text } : "too long";
      if (feed < 0) return undefined;
      searched = 0;
    }
  }

  /** Fills an array with the next bytes. Tells how many there were. */
  *fill(bytes: Uint8Array): Reading<number> {
    let at = Math.min(bytes.length, this.#end - this.#start);
    this.#take(at, bytes);
    for (let count = 1; at < bytes.length && count > 0; at += count) {
      count = yield bytes.subarray(at);
    }
    return at;
  }
}
