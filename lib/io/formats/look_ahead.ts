/** Reads the start of a stream until something can be told from it, and loses none of it. */
import { joinBytes } from "../../base/bits.ts";
import { InputError } from "../../base/errors.ts";
import { option } from "../../base/options/spelling.ts";
import { within } from "../../base/timing.ts";

/** How much of a file is looked at, where that much is at hand. */
export const HEAD_BYTES = 2 ** 16;
/** After this long, a slow device is judged by what it has sent. */
const PATIENCE_MS = 200;
/** It is judged again whenever what it has sent has grown by this factor. */
const GROWTH = 1.125;

/** A stream throws this to be judged by what it has sent, with no word on whether there is more. */
export class Pause extends Error {}

/** Judges the start of a stream, or gives nothing if more must be seen. It must judge a `complete` one. */
type Judge<Verdict> = (head: Uint8Array, complete: boolean) => Promise<Verdict | undefined>;
type Read = Promise<IteratorResult<Uint8Array>>;

interface Judged<Verdict> {
  readonly verdict: Verdict;
  readonly bytes: AsyncGenerator<Uint8Array, void>;
}

async function* rejoined(
  head: Uint8Array,
  input: AsyncIterator<Uint8Array>,
  next?: Read,
): AsyncGenerator<Uint8Array, void> {
  try {
    yield head;
    for (let read = await (next ?? input.next()); !read.done; read = await input.next()) {
      yield read.value;
    }
  } finally {
    head.fill(0);
    input.return?.().catch(() => {});
  }
}

/**
 * Passes on a stream that was judged by its first `judged` bytes, and judges it again as more of its head comes.
 * The last verdict is that of a file with the same bytes.
 */
export async function* judgedAgain<Verdict>(
  input: AsyncIterable<Uint8Array>,
  judge: Judge<Verdict>,
  judged: number,
  onVerdict: (verdict: Verdict) => void,
): AsyncGenerator<Uint8Array, void> {
  const head = new Uint8Array(HEAD_BYTES);
  let length = 0;
  async function again(complete: boolean): Promise<void> {
    judged = length;
    const verdict = await judge(head.subarray(0, length), complete);
    if (verdict !== undefined) onVerdict(verdict);
  }
  try {
    for await (const bytes of input) {
      if (length < HEAD_BYTES) {
        const part = bytes.subarray(0, HEAD_BYTES - length);
        head.set(part, length);
        length += part.length;
        if (length >= Math.min(HEAD_BYTES, GROWTH * judged)) await again(false);
      }
      yield bytes;
    }
    if (length < HEAD_BYTES) await again(true);
  } finally {
    head.fill(0);
  }
}

/**
 * The verdict on the first `most` bytes at most, and all of the stream. If a pause forced that verdict early,
 * `onLater` gets it with each later one, and may throw to stop the stream. So may the judge.
 */
export async function lookAhead<Verdict>(
  input: AsyncIterator<Uint8Array>,
  judge: Judge<Verdict>,
  most: number,
  onLater?: (first: Verdict, later: Verdict) => void,
): Promise<Judged<Verdict>> {
  let parts: Uint8Array[] = [];
  let length = 0;
  let judged = 0;
  let deadline = Infinity;
  const head = (): Uint8Array => {
    const old = parts;
    if (old.length === 1) return old[0];
    parts = [joinBytes(old)];
    for (const part of old) part.fill(0);
    return parts[0];
  };
  const soFar = async (): Promise<Verdict | undefined> => {
    judged = length;
    return await judge(head().subarray(0, HEAD_BYTES), false) ??
      (length > HEAD_BYTES ? await judge(head(), false) : undefined);
  };
  const settle = (verdict: Verdict, next?: Read): Judged<Verdict> => {
    const bytes = rejoined(head(), input, next);
    if (!onLater || length >= HEAD_BYTES) return { verdict, bytes };
    return {
      verdict,
      bytes: judgedAgain(bytes, judge, length, (later) => onLater(verdict, later)),
    };
  };
  try {
    for (;;) {
      const next = input.next();
      // What came before a fault is judged, so that it can be used.
      const settled = next.catch(() => undefined);
      let read = deadline === Infinity
        ? await settled
        : await within(deadline - performance.now(), settled);
      if (!read) {
        const refused = async (error: unknown): Promise<never> => {
          // The fault may be the reason for a refusal, and is then the better message.
          await within(0, next.catch((fault) => fault instanceof Pause || Promise.reject(fault)));
          throw error;
        };
        const verdict = length > judged ? await soFar().catch(refused) : undefined;
        if (verdict !== undefined) return settle(verdict, next);
        read = await next;
      }
      if (read.done && length === 0) {
        throw new InputError("it is empty. Check the program that should have written it.");
      }
      if (read.done) {
        return { verdict: (await judge(head(), true))!, bytes: rejoined(head(), input, next) };
      }
      parts.push(read.value.slice());
      length += read.value.length;
      deadline = Math.min(deadline, performance.now() + PATIENCE_MS);
      const isDue = length < HEAD_BYTES
        ? performance.now() >= deadline
        : length >= Math.min(most, 2 * judged);
      const verdict = isDue ? await soFar() : undefined;
      if (verdict !== undefined) return settle(verdict);
      if (length > most) {
        throw new InputError(
          `there is no data near its start. Check the file, and any ${option("column")} that ` +
            "you gave.",
        );
      }
      if (length >= HEAD_BYTES) deadline = performance.now() + PATIENCE_MS;
    }
  } catch (error) {
    for (const part of parts) part.fill(0);
    throw error;
  }
}
