/** Seeded sources, sound and broken, as packed bytes. */
import { shake } from "../support.ts";

/** A function that gives one number from 0 to 1 after another. */
export function uniform(name) {
  let round = 0;
  let words = new Uint32Array();
  let at = 0;
  return () => {
    if (at === words.length) {
      [words, at] = [new Uint32Array(shake(`${name} ${round++}`, 2 ** 19).buffer), 0];
    }
    return (words[at++] + 0.5) / 2 ** 32;
  };
}

export const normal = (next) => Math.sqrt(-2 * Math.log(next())) * Math.cos(2 * Math.PI * next());

/** `size` bytes of samples of some width; `sample` gets the index and the sample before. */
export function packed(size, width, sample, littleEndian = false) {
  const bytes = new Uint8Array(size);
  for (let i = 0, at = 0, value = 0; at < 8 * size; i++) {
    value = Math.round(sample(i, value));
    for (let j = 0; j < width; j++, at++) {
      const place = littleEndian ? (j | 7) - j % 8 : width - 1 - j;
      bytes[at >> 3] |= (value >> place & 1) << (~at & 7);
    }
  }
  return bytes;
}

const tone = (next, height, step, noise) => (i) =>
  height * Math.sin(step * i) + noise * normal(next);
const cycle = (next, period, width) => {
  const values = Array.from({ length: period }, () => Math.floor(2 ** width * next()));
  return (i) => values[i % period];
};

/** By name: the stated width, a rate that the data shows to be false, and the bytes. */
export const BROKEN = {
  "skewed bytes": [8, 0.7, (n, next) => packed(n, 8, () => 128 + 8 * normal(next))],
  "a few values": [
    8,
    0.35,
    (n, next) => packed(n, 8, () => [0x3c, 0xc3, 0x5a, 0xa5][Math.floor(4 * next())]),
  ],
  "skewed 12-bit samples": [12, 0.7, (n, next) => packed(n, 12, () => 2048 + 40 * normal(next))],
  "skewed words, read as bytes": [
    8,
    0.7,
    (n, next) => packed(n, 16, () => 200 * normal(next), true),
  ],
  "sticky bits": [1, 0.52, (n, next) => packed(n, 1, (_, bit) => bit ^ next() < 0.1)],
  "sticky bits, read as bytes": [8, 0.8, (n, next) => packed(n, 1, (_, bit) => bit ^ next() < 0.2)],
  "a slow signal": [8, 0.5, (n, next) => packed(n, 8, (_, x) => x + 2 * normal(next))],
  "a tone": [8, 0.5, (n, next) => packed(n, 8, tone(next, 120, 0.83, 1))],
  "a tone in 16 bits": [16, 0.5, (n, next) => packed(n, 16, tone(next, 30000, 0.31, 8))],
  "a tone in words, read as bytes": [
    8,
    0.5,
    (n, next) => packed(n, 16, tone(next, 30000, 0.31, 8), true),
  ],
  "two tones in 12 bits": [
    12,
    0.5,
    (n, next) => packed(n, 12, (i) => 2048 + 900 * Math.sin(1.3 * i) + tone(next, 900, 0.4, 3)(i)),
  ],
  "a byte counter": [8, 0.1, (n) => packed(n, 8, (i) => 37 * i)],
  "a 10-bit counter": [10, 0.1, (n) => packed(n, 10, (i) => i)],
  "a 32-bit counter": [8, 0.2, (n) => packed(n, 32, (i) => 123456789 + 1001 * i, true)],
  "doubled bytes": [8, 0.6, (n, next) => packed(n, 8, (i, x) => i % 2 ? x : 256 * next())],
  "doubled bits": [1, 0.6, (n, next) => packed(n, 1, (i, x) => i % 2 ? x : next() < 0.5)],
  "doubled 12-bit samples": [
    12,
    0.6,
    (n, next) => packed(n, 12, (i, x) => i % 2 ? x : 4096 * next()),
  ],
  "doubled 32-bit words": [
    8,
    0.65,
    (n, next) => packed(n, 32, (i, x) => i % 2 ? x : 2 ** 32 * next()),
  ],
  "a period of 7 bytes": [8, 0.1, (n, next) => packed(n, 8, cycle(next, 7, 8))],
  "a period of 1,021 bits": [1, 0.25, (n, next) => packed(n, 1, cycle(next, 1021, 1))],
  "a period of 300 bytes": [8, 0.4, (n, next) => packed(n, 8, cycle(next, 300, 8))],
  "a noisy period": [1, 0.5, (n, next) => {
    const clean = cycle(next, 37, 1);
    return packed(n, 1, (i) => clean(i) ^ next() < 0.02);
  }],
};

const byte = (next) => Math.floor(256 * next());
const bytesOf = (n, sample) => new Uint8Array(n).map((_, i) => Math.round(sample(i)));
const wordsOf = (n, sample) =>
  new Uint8Array(new Int16Array(n / 2).map((_, i) => Math.round(sample(i))).buffer);

/** Sources with a period. By name: the stated width, a false rate, some periods, and the bytes. */
export const PERIODIC = {
  "buffers sent twice": [8, 0.9, [160, 192, 37, 3001], (n, next, period) => {
    const buffer = [];
    return bytesOf(
      n,
      (i) => i % (2 * period) < period ? buffer[i % period] = byte(next) : buffer[i % period],
    );
  }],
  "a noisy loop": [8, 0.9, [1000, 7777], (n, next, period) => {
    const clean = cycle(next, period, 8);
    return bytesOf(n, (i) => clean(i) ^ next() < 0.1);
  }],
  "a camera": [8, 0.75, [640, 4096], (n, next, period) => {
    const pattern = cycle(next, period, 7);
    return bytesOf(n, (i) => 20 + 1.7 * pattern(i) + normal(next));
  }],
  "a camera of 12 bits": [12, 0.75, [641], (n, next, period) => {
    const pattern = cycle(next, period, 12);
    return packed(n, 12, (i) => pattern(i) + 3 * normal(next));
  }],
  "stamped records": [8, 0.9, [32, 28, 500], (n, next, period) =>
    bytesOf(n, (i) => {
      const stamp = 1.7e15 + 1000 * Math.floor(i / period);
      return i % period < period / 4
        ? Math.floor(stamp / 256 ** (i % period % 8)) % 256
        : byte(next);
    })],
  "three tones": [
    8,
    0.75,
    [1, 2.3],
    (n, next, slowness) =>
      wordsOf(n, (i) =>
        [0.31, 1.13, 2.41].reduce(
          (sum, step) => sum + 9000 * Math.sin(step * i / slowness),
          2 * normal(next),
        )),
  ],
  "two channels": [
    8,
    0.75,
    [1, 1.7],
    (n, next, slowness) =>
      wordsOf(
        n,
        (i) => 25000 * Math.sin((i % 2 ? 0.37 : 1.21) * (i >> 1) / slowness) + 2 * normal(next),
      ),
  ],
};
