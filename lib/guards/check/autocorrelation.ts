/** How unlike bytes are to those some lag before them, for all lags up to a limit (kernels/period.ts). */
import type { Workspace } from "./workspace.ts";

/** The longest lag. */
export const LONGEST_PERIOD = 8192;
/** No distance has a larger standard deviation. */
export const MOST_DEVIATION = 7.5;
export const CHANCE_PROMINENCE = 20;
const COMPARED_LAGS = 64;
const GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2;

/** Room for the sums. */
export class Autocorrelation {
  readonly #workspace: Workspace;
  readonly #sums: Int32Array;
  readonly #probes: Int32Array;
  readonly #partial: number;

  constructor(workspace: Workspace) {
    this.#workspace = workspace;
    this.#sums = workspace.words(LONGEST_PERIOD);
    this.#probes = workspace.words(16);
    this.#partial = workspace.allocate(LONGEST_PERIOD);
  }

  /** For lags up to half the length, the longest first: the distances summed over a multiple of 16 probes. */
  #sum(at: number, length: number, probes: number): Int32Array {
    const { kernels, native, bytes } = this.#workspace;
    const lags = Math.min(LONGEST_PERIOD, length >> 5 << 4);
    const sums = this.#sums.subarray(0, lags).fill(0);
    for (let probe = 0; probe < probes && lags > 0; probe++) {
      // These spread evenly, and with their jitter keep step with no period.
      const jitter = Math.imul(probe * probe + 1, 0x9e3779b1) >>> 26;
      const place = Math.floor(probe * GOLDEN_RATIO % 1 * (length - lags)) + jitter;
      this.#probes[probe % 16] = at + lags + place % (length - lags);
      if (probe % 16 < 15) continue;
      const [to, from] = [sums.byteOffset, this.#probes.byteOffset];
      if (native) native.add_distances(bytes, to, from, lags, this.#partial);
      else kernels.addDistances(to, from, lags, this.#partial);
    }
    return sums;
  }

  /** Those sums for the `length` bytes at an address. Element 0 is that of lag 1. It is valid until the next call. */
  distances(at: number, length: number, probes: number): Int32Array {
    return this.#sum(at, length, probes).reverse();
  }

  /**
   * How far the best lag stands out from long ones that differ from it by multiples of `period`, in
   * units of the root of the probes. By chance it is seldom above `CHANCE_PROMINENCE`.
   */
  prominence(at: number, length: number, probes: number, period: number): number {
    const sums = this.#sum(at, length, probes);
    if (sums.length < period) return 0;
    const best = sums.length -
      (this.#workspace.kernels.likelyLags(sums.byteOffset, sums.length) & 0xffff);
    const count = Math.min(COMPARED_LAGS, Math.floor(sums.length / period));
    let others = 0;
    for (let i = 0; i < count; i++) others += sums[best % period + i * period];
    return (others / count - sums[best]) / Math.sqrt(probes);
  }

  /** The lags that stand out from them: the shortest that is nearly as good as the best, and the best. */
  likelyLags(at: number, length: number, probes: number): number[] {
    const sums = this.#sum(at, length, probes);
    if (sums.length === 0) return [];
    const both = this.#workspace.kernels.likelyLags(sums.byteOffset, sums.length);
    return [...new Set([both >>> 16, both & 0xffff])];
  }
}
