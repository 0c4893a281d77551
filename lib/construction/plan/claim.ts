/** The ways to state an entropy claim, and the min-entropy of a block that each one comes to. */
import { assertWhole } from "../../base/arguments.ts";
import { InputError } from "../../base/errors.ts";
import { option, tool } from "../../base/options/spelling.ts";
import { MAX_SAMPLE_BITS } from "../../base/types/limits.ts";
import type { Plan } from "../../base/types/plan.ts";

/**
 * What you claim about your source. Give exactly one of `minEntropy`, `rate` and `sampleEntropy`.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { type EntropyClaim, makePlan } from "@trevisan/trevisan";
 *
 * const claim: EntropyClaim = { sampleBits: 12, sampleEntropy: 9 };
 * assert.equal(makePlan({ inputBits: 12000, ...claim }).minEntropy, 9000);
 * ```
 */
export interface EntropyClaim {
  /**
   * The min-entropy of the whole source, or of each block of a stream, in bits. `"needed"` stands for the
   * least whole number that gives `outputBits`. The output is safe only if the source really has that much.
   */
  minEntropy?: number | "needed";
  /** The min-entropy per source bit, from 0 to 1. */
  rate?: number;
  /** The min-entropy per sample, in bits. It needs `sampleBits`. */
  sampleEntropy?: number;
  /** The number of bits in one sample. */
  sampleBits?: number;
  /** Turns on the monitor, which stops a run if the noise fades or clips. Take it from `estimate` with `noise`. */
  monitor?: Plan["monitor"];
  /** Set this if the plan is for a stream, whose blocks may begin in the middle of a sample. */
  stream?: boolean;
}

/** The claim per bit, unless the claim is for the whole source. */
export function rateOf(
  claim: EntropyClaim & { outputBits?: number },
): number | undefined {
  const { rate, sampleEntropy, sampleBits } = claim;
  const ways = ["minEntropy", "rate", "sampleEntropy"] as const;
  const given = ways.filter((way) => claim[way] !== undefined);
  if (given.length > 1) {
    throw new InputError(`give only one of ${given.map((way) => option(way)).join(" and ")}`);
  }
  if (given.length === 0) {
    throw new InputError(
      "the entropy claim is missing, and there is no safe default. Say how much min-entropy the source has with " +
        `${option(ways[0])}, ${option(ways[1])} or ${option(ways[2])}, or give a plan. ` +
        (claim.outputBits === undefined
          ? `To get a figure for a recording, run ${tool("estimate")}.`
          : `If a security proof gave you the output length, as in QKD, set ${option(ways[0])} ` +
            `to needed. For a hardware generator, get a figure from ${tool("estimate")}.`),
    );
  }
  if (claim.minEntropy === "needed" && claim.outputBits === undefined) {
    throw new InputError(
      `${option("minEntropy")} can be "needed" only if the length of the output is known. ` +
        `Give it with ${option("outputBits")}.`,
    );
  }
  const isWithin = (value: number, most: number): boolean =>
    typeof value === "number" && value >= 0 && value <= most;
  if (rate !== undefined) {
    if (isWithin(rate, 1)) return rate;
    throw new InputError(
      `${option("rate")} is the min-entropy per bit, so it can be at most 1, not ${rate}. ` +
        `For a figure per sample, use ${option("sampleEntropy")}.`,
    );
  }
  if (sampleEntropy === undefined) return undefined;
  const [entropy, bits] = [option("sampleEntropy"), option("sampleBits")];
  if (sampleBits === undefined) {
    throw new InputError(`${entropy} needs ${bits}. Add it to say how many bits one sample has.`);
  }
  assertWhole(bits, sampleBits, 1, MAX_SAMPLE_BITS);
  if (isWithin(sampleEntropy, sampleBits)) return sampleEntropy / sampleBits;
  throw new InputError(
    `${entropy} is ${sampleEntropy}, but it can be at most ${sampleBits}, the value of ${bits}. Correct one of the two.`,
  );
}

/**
 * k for n bits. A claim about samples says nothing of the parts of samples at a block's ends. For `"needed"`
 * it is n, from which the planner searches downwards.
 */
export function entropyOf(claim: EntropyClaim, n: number): number {
  const rate = rateOf(claim);
  if (claim.minEntropy === "needed") return n;
  const width = claim.sampleBits!;
  if (claim.sampleEntropy === undefined) return claim.minEntropy ?? rate! * n;
  const starts = Array.from(
    { length: claim.stream ? width : 1 },
    (_, block) => block * (n % width) % width,
  );
  const fewest = Math.min(
    ...starts.map((start) => Math.floor((n - (width - start) % width) / width)),
  );
  return Math.max(0, fewest) * claim.sampleEntropy;
}

/** The entropy of a stream's block, when its length is left open. */
const STREAM_BLOCK_ENTROPY = 8192;

/** The usual length of a stream's block, for a min-entropy per bit. */
export function streamBlockBits(rate: number): number {
  return 2 ** Math.ceil(Math.log2(STREAM_BLOCK_ENTROPY / rate));
}
