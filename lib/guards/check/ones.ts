/** The code that names how many ones stand at each bit position of a sample, and then which. */
import { bytesFor } from "../../base/bits.ts";
import type { Workspace } from "./workspace.ts";

/** An upper bound on log C(n, c), from Stirling's formula with its error terms. */
export function logBinomial(n: number, c: number): number {
  if (c === 0 || c === n) return 0;
  const rest = n - c;
  return c * Math.log2(n / c) + rest * Math.log2(n / rest) +
    Math.log2(n / (2 * Math.PI * c * rest)) / 2;
}

/** The counts of ones in a string that comes span by span. */
export class OnesCode {
  /** By position modulo the period. */
  readonly ones: Float64Array;
  readonly #workspace: Workspace;
  readonly #sums: number;
  #bits = 0;

  /** The period is at most 128. */
  constructor(workspace: Workspace, period: number) {
    this.#workspace = workspace;
    this.#sums = workspace.allocate(128);
    this.ones = new Float64Array(workspace.bytes.buffer, workspace.allocate(8 * period), period);
  }

  /** Counts the span at hand, which has so many bits. */
  add(bits: number): void {
    const { kernels, span } = this.#workspace;
    const { byteOffset, length } = this.ones;
    kernels.countOnes(
      byteOffset,
      length,
      this.#bits % length,
      span.byteOffset,
      bytesFor(bits),
      this.#sums,
    );
    this.#bits += bits;
  }

  reset(): void {
    this.ones.fill(0);
    this.#bits = 0;
  }

  #lengthAt(position: number): number {
    return Math.ceil((this.#bits - position) / this.ones.length);
  }

  /** Whether it has fewer bits than `limit`. The strings with these counts number the product of the binomials. */
  isBelow(limit: number): boolean {
    let bits = 0;
    for (let position = 0; position < this.ones.length && bits < limit; position++) {
      const length = this.#lengthAt(position);
      bits += logBinomial(length, this.ones[position]) + Math.log2(length + 1);
    }
    return bits < limit;
  }

  /** What it shows, in words. */
  get finding(): string {
    const shares = [...this.ones].map((count, position) =>
      `${Number((100 * count / Math.max(1, this.#lengthAt(position))).toFixed(1))}%`
    );
    if (shares.length === 1) return `${shares} of its bits are ones`;
    return shares.length > 16
      ? "some bits of its samples are biased"
      : `by bit position it has ${shares.join(" ")} ones`;
  }
}
