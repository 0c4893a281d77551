/** The extractors, line by line. This shares no arithmetic with the engine. */
import { assertBytes, assertLength } from "../../base/arguments.ts";
import { bytesFor, flipBit, viewBits } from "../../base/bits.ts";
import { EntropyError, InputError } from "../../base/errors.ts";
import { type OutputOptions, outputRange, presentOutput } from "../../base/range.ts";
import type { Bits, WeakDesign } from "../../base/types/parts.ts";
import { bitsPerSet, familyOf, type UniversalPlan } from "../../base/types/plan.ts";
import { commas } from "../../base/words.ts";
import { ROUNDING } from "../extractors/bound.ts";
import { razBits } from "../hashes/raz.ts";
import { universalBit } from "../hashes/universal.ts";
import { assertSound } from "../plan/assert_sound.ts";
import type { Parts } from "./parts.ts";

/** Sub-seed i: the bits of the seed at the positions of set i. */
export function subSeed(design: WeakDesign, seed: Uint8Array, i: number): Bits {
  const y = viewBits(seed, design.seedBits);
  const positions = design.set(i);
  const z = new Uint8Array(bytesFor(design.setSize));
  for (let a = 0; a < design.setSize; a++) flipBit(z, a, y.bit(positions[a]));
  return viewBits(z, design.setSize);
}

/**
 * The output of set i: the extractor on sub-seed i. That is one bit, or for `wide` several. A
 * universal hash has no sets, and gives its bit i. Raz's extractor gives all of its bits.
 */
export function setBits(
  parts: Parts | UniversalPlan,
  source: Uint8Array,
  seed: Uint8Array,
  i: number,
): number[] {
  if (!parts.design) {
    const [x, y] = [viewBits(source, parts.inputBits), viewBits(seed, parts.seedBits)];
    const { raz } = familyOf(parts);
    return raz ? razBits(raz.extractor, raz.outputBits, x, y) : [universalBit(parts, x, y, i)];
  }
  const { extractor, design } = parts;
  const x = viewBits(source, extractor.inputBits);
  const z = subSeed(design, seed, i);
  return extractor.wide?.bits(x, z) ?? [extractor.bit(x, z)];
}

function assertFit({ extractor, design, minEntropy }: Parts): void {
  if (design.setSize !== extractor.seedBits) {
    throw new InputError(
      `the design's sets have ${design.setSize} positions, but the extractor takes ` +
        `${extractor.seedBits} seed bits. Make the two equal.`,
    );
  }
  if (!(minEntropy <= extractor.inputBits)) {
    throw new InputError(`minEntropy must be at most the input's ${extractor.inputBits} bits`);
  }
  const spent = extractor.wide
    ? extractor.wide.width * Math.max(design.setCount - 1, design.overlap)
    : Math.max(design.setCount, design.overlap);
  const needed = extractor.requiredEntropy + spent;
  if (!(minEntropy + ROUNDING >= needed)) {
    throw new EntropyError(
      `too little entropy: these parts need ${commas(needed)} bits, but the claim is ` +
        `${commas(minEntropy)}. Use fewer sets.`,
    );
  }
}

/** n, d, m and the bits of a set, once the claim is known to cover them. */
function soundSizes(parts: Parts | UniversalPlan): Record<"n" | "d" | "m" | "b", number> {
  if (!parts.design) {
    assertSound(parts);
    return { n: parts.inputBits, d: parts.seedBits, m: parts.outputBits, b: bitsPerSet(parts) };
  }
  assertFit(parts);
  const { extractor, design, outputBits = Infinity } = parts;
  const b = extractor.wide?.width ?? 1;
  return {
    n: extractor.inputBits,
    d: design.seedBits,
    m: Math.min(b * design.setCount, outputBits),
    b,
  };
}

/**
 * Extracts with the plain implementation: slow, short enough to audit, and open to parts of your own.
 * It checks k >= k1 + max(m, overlap), or k >= k1 + b overlap, with the figures that the parts state. It does not test the
 * data against the claim, so it also serves for test patterns.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { extract, extractPlain, makePlan, makeSeed, planParts } from "@trevisan/trevisan";
 *
 * const plan = makePlan({ inputBits: 1024, minEntropy: 512 });
 * const source = crypto.getRandomValues(new Uint8Array(128));
 * const seed = makeSeed(plan);
 * assert.deepEqual(extractPlain(planParts(plan), source, seed), await extract(plan, source, seed));
 * ```
 *
 * @param parts The one-bit extractor, the design and the claim; or the plan of a universal hash.
 * @param source The source, most significant bit first.
 * @param seed The seed, most significant bit first.
 * @param options Which bits to return, and how.
 * @returns The output.
 */
export function extractPlain(
  parts: Parts | UniversalPlan,
  source: Uint8Array,
  seed: Uint8Array,
  options: OutputOptions = {},
): Uint8Array<ArrayBuffer> {
  const { n, d, m, b } = soundSizes(parts);
  assertBytes("the source", source);
  assertBytes("the seed", seed);
  assertLength("input", 8 * source.length, n);
  assertLength("seed", 8 * seed.length, d);
  const { from, to } = outputRange(m, options);
  const output = new Uint8Array(bytesFor(to - from));
  let bits: number[] = [];
  for (let i = from; i < to; i++) {
    if (i === from || i % b === 0) bits = setBits(parts, source, seed, Math.floor(i / b));
    const bit = bits[i % b];
    if (bit !== 0 && bit !== 1) throw new InputError(`an extractor must give 0 or 1, not ${bit}`);
    flipBit(output, i - from, bit);
  }
  return presentOutput(output, to - from, options);
}
