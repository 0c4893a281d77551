/** Plans in words. */
import { logBitError, type Plan } from "../../lib/plan/mod.ts";
import { commas, counted, probability } from "../../lib/support/mod.ts";

/** What is said wherever `wide` is offered. */
export const WIDE_CAVEAT = "The bound of wide is this project's own and has had no peer review.";

function describeExtractor(extractor: Plan["extractor"]): string {
  switch (extractor.kind) {
    case "rsh":
      return `polynomial hashing in GF(2^${extractor.fieldBits})`;
    case "wide":
      return `${
        counted(extractor.width, "bit")
      } of each polynomial hash in GF(2^${extractor.fieldBits})`;
    case "xor":
      return `the XOR of ${counted(extractor.samples, "source bit")}`;
    case "lu":
      return `${
        counted(extractor.samples, "sample")
      } of an expander walk, ${extractor.stride} steps apart`;
  }
}

/** The parts and their integers. */
export function describeParts({ extractor, design, profile }: Plan): string {
  const details = describeExtractor(extractor);
  return `${extractor.kind} (${details}) on the ${design.kind} design (${
    counted(design.blocks.length, "block")
  } ` +
    `over GF(${design.order}), sets of ${commas(design.setSize)})${
      profile === "native" ? "" : `, as ${profile} does it`
    }`;
}

/** A total error, with a warning if it is so large as to promise nothing. */
export function describeError(log2Error: number): string {
  return probability(log2Error) +
    (log2Error >= 0 ? ". WARNING: an error of 1 or more guarantees nothing" : "");
}

/** The error of one bit. */
export function describeBitError(plan: Plan): string {
  return probability(logBitError(plan, plan.outputBits));
}
