/** How unlike bytes are to those some lag before them, for all lags up to a limit (kernels/period.ts). */
import type { Workspace } from "./workspace.ts";

/** The longest lag. */
export const LONGEST_PERIOD = 8192;
/** No distance has a larger standard deviation. */
export const MOST_DEVIATION = 7.5;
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

  /**
   * For lags from 1 to half the length at most, the summed distance over a multiple of 16 probes in the
   * `length` bytes at an address. Element 0 is that of lag 1. It is valid until the next call.
   */
  distances(at: number, length: number, probes: number): Int32Array {
    const lags = Math.min(LONGEST_PERIOD, length >> 5 << 4);
    const sums = this.#sums.subarray(0, lags).fill(0);
    for (let probe = 0; probe < probes && lags > 0; probe++) {
      // These spread evenly, and with their jitter keep step with no period.
      const jitter = Math.imul(probe * probe + 1, 0x9e3779b1) >>> 26;
      const place = Math.floor(probe * GOLDEN_RATIO % 1 * (length - lags)) + jitter;
      this.#probes[probe % 16] = at + lags + place % (length - lags);
      if (probe % 16 < 15) continue;
      this.#workspace.kernels.addDistances(
        sums.byteOffset,
        this.#probes.byteOffset,
        lags,
        this.#partial,
      );
    }
    return sums.reverse();
  }
}

/** The lags that stand out from the sums: the best, and the shortest that is nearly as good. */
export function likelyLags(distances: Int32Array): number[] {
  let sum = 0;
  let best = 0;
  for (let i = 0; i < distances.length; i++) {
    sum += distances[i];
    if (distances[i] < distances[best]) best = i;
  }
  const mean = sum / distances.length;
  const bar = mean - 0.75 * (mean - distances[best]);
  let shortest = 0;
  while (distances[shortest] > bar) shortest++;
  return distances.length ? [...new Set([shortest + 1, best + 1])] : [];
}
