/**
 * The discrete Fourier transform of real numbers. It uses no library, so that a web page needs no further entry
 * in its import map to call `estimate`.
 *
 * Identity: take the numbers in pairs as complex ones, with the transform Z. Then those at even places have the
 * transform E = (Z_f + Z*_(-f)) / 2, those at odd places O = (Z_f - Z*_(-f)) / 2i, and X_f = E + w^f O.
 */

/** Transforms of one size, which is a power of two from 4 up. Complex numbers are their two parts in turn. */
export class Fourier {
  readonly #size: number;
  /** w^f = e^(-2πi f / size), for f up to half the size. */
  readonly #roots: Float64Array;
  readonly #pairs: Float64Array;
  /** X_f, for f up to half the size. */
  readonly #result: Float64Array;

  constructor(size: number) {
    this.#size = size;
    this.#roots = new Float64Array(size + 2);
    this.#pairs = new Float64Array(size);
    this.#result = new Float64Array(size + 2);
    for (let at = 0; at <= size; at += 2) {
      this.#roots[at] = Math.cos(Math.PI * at / size);
      this.#roots[at + 1] = -Math.sin(Math.PI * at / size);
    }
  }

  /** Writes the transform of `count` pairs, which lie `step` numbers apart from `from` on. */
  #transformPairs(
    values: Float64Array,
    from: number,
    step: number,
    to: number,
    count: number,
  ): void {
    const z = this.#pairs;
    if (count === 1) {
      z[to] = values[from];
      z[to + 1] = values[from + 1];
      return;
    }
    this.#transformPairs(values, from, 2 * step, to, count / 2);
    this.#transformPairs(values, from + step, 2 * step, to + count, count / 2);
    const roots = this.#roots;
    for (let even = to, root = 0; even < to + count; even += 2, root += 2 * step) {
      const odd = even + count;
      const real = roots[root] * z[odd] - roots[root + 1] * z[odd + 1];
      const imaginary = roots[root] * z[odd + 1] + roots[root + 1] * z[odd];
      z[odd] = z[even] - real;
      z[odd + 1] = z[even + 1] - imaginary;
      z[even] += real;
      z[even + 1] += imaginary;
    }
  }

  /** Transforms some numbers, for `real` and `power` to read. */
  transform(values: Float64Array): void {
    const [size, z, roots, x] = [this.#size, this.#pairs, this.#roots, this.#result];
    this.#transformPairs(values, 0, 2, 0, size / 2);
    for (let at = 0; at <= size; at += 2) {
      const own = at % size;
      const mirror = (size - at) % size;
      const oddReal = z[own + 1] + z[mirror + 1];
      const oddImaginary = z[mirror] - z[own];
      x[at] = (z[own] + z[mirror] + roots[at] * oddReal - roots[at + 1] * oddImaginary) / 2;
      x[at + 1] =
        (z[own + 1] - z[mirror + 1] + roots[at] * oddImaginary + roots[at + 1] * oddReal) / 2;
    }
  }

  /** The real part of X_f, for f up to half the size. */
  real(f: number): number {
    return this.#result[2 * f];
  }

  /** |X_f|², for any f below the size. */
  power(f: number): number {
    const at = 2 * Math.min(f, this.#size - f);
    return this.#result[at] * this.#result[at] + this.#result[at + 1] * this.#result[at + 1];
  }

  /** Forgets the numbers. */
  clear(): void {
    this.#pairs.fill(0);
    this.#result.fill(0);
  }
}
