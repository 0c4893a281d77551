/** The discrete Fourier transform of real numbers. The library behind it is loaded only when it is needed. */

/** Transforms `size` numbers into X_f, as real and imaginary parts in turn, for f from 0 to `size` / 2. */
export type Fourier = (values: Float64Array, result: Float64Array) => void;

/** The transform for a power of two. Its result needs room for twice as many numbers. */
export async function fourier(size: number): Promise<Fourier> {
  const { default: FFT } = await import("fft.js");
  const fft = new FFT(size);
  return (values, result) => fft.realTransform(result, values);
}

/** |X_f|² for any f below the size. */
export function powerAt(result: Float64Array, frequency: number): number {
  const f = Math.min(frequency, result.length / 2 - frequency);
  return result[2 * f] ** 2 + result[2 * f + 1] ** 2;
}
