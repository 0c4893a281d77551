/** The XOR of source bits at random places. */
import type { Bits } from "../../base/types/parts.ts";
import type { XorSpec } from "../../base/types/plan.ts";
import { binaryEntropy, type Bound, logBias } from "./bound.ts";

/**
 * The paper's lemma on the XOR code (after Impagliazzo, Jaiswal and Kabanets) at the classical error
 * c, which is ε against quantum side information once the bias of the L draws is paid for:
 *
 *     c = (ε / (bias^L (1+√2)))^2      p = ln(2/c) / L      k1 = h(p) n + 3 log(1/c) + log(4/3)
 */
export function xorBound(spec: XorSpec, n: number, logEpsilon: number): Bound {
  const { samples: L, indexBits: b } = spec;
  const logC = 2 * (logEpsilon - L * logBias(n, b) - Math.log2(1 + Math.SQRT2));
  const p = (1 - logC) * Math.LN2 / L;
  return {
    seedBits: L * b,
    requiredEntropy: binaryEntropy(p) * n - 3 * logC + Math.log2(4 / 3),
    conditions: [
      { formula: "p <= 1/2", value: p, limit: 0.5 },
      { formula: "L <= n", value: L, limit: n },
    ],
  };
}

/** The XOR of the source bits at the L numbers in z, each mod n. */
export function xorBit({ samples, indexBits }: XorSpec, x: Bits, z: Bits): number {
  let sum = 0;
  for (let j = 0; j < samples; j++) {
    sum ^= x.bit(Number(z.number(j * indexBits, indexBits) % BigInt(x.length)));
  }
  return sum;
}
