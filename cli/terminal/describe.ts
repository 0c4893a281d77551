/** Plans in words. */
import { logBitError, type Plan } from "../../lib/plan/mod.ts";
import { commas, counted, probability } from "../../lib/support/mod.ts";

/** The parts and their integers. */
export function describeParts({ extractor, design, profile }: Plan): string {
  const details = extractor.kind === "rsh"
    ? `polynomial hashing in GF(2^${extractor.fieldBits})`
    : extractor.kind === "xor"
    ? `the XOR of ${counted(extractor.samples, "source bit")}`
    : `${
      counted(extractor.samples, "sample")
    } of an expander walk, ${extractor.stride} steps apart`;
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
