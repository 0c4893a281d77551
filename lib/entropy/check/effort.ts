/** How hard to look at a span. This trades time against missed faults, and has no part in the proof. */
import type { Replays } from "./replays.ts";
import { type Effort, LONGEST_LAG } from "./span_codes.ts";
import { SPAN_BITS } from "./workspace.ts";

/** A lone block of up to this many spans gets a thorough look, and so does the start of a stream. */
const THOROUGH_SPANS = 4;
/** The bits of a probe for each run of bits that a lag is tried on. */
const BITS_A_RUN = 512;

/** What is known of a span before looking at it. */
export interface Situation {
  readonly bits: number;
  readonly blockBits: number;
  readonly claim: number;
  readonly isStream: boolean;
  /** The bits of the run before it. */
  readonly position: number;
}

/** A claim far below the block's length only falls to a gross fault, which a short probe shows. */
function leastProbeBits(rate: number): number {
  if (rate <= 0.55) return 256;
  return rate <= 0.75 ? 768 : 1536;
}

/** The effort for the span that `replays` has loaded. */
export function effortFor(
  { bits, blockBits, claim, isStream, position }: Situation,
  replays: Replays,
): Effort {
  const alone = blockBits <= SPAN_BITS;
  // A span of a longer block must help to make up for the others, however little it saves.
  const rate = alone ? claim / blockBits : 1;
  const thorough = isStream
    ? alone && position < SPAN_BITS
    : blockBits <= THOROUGH_SPANS * SPAN_BITS;
  const probeBits = thorough
    ? Math.min(bits, SPAN_BITS / 4)
    : Math.max(bits >> 6, leastProbeBits(rate));
  const runs = Math.max(1, Math.min(16, Math.floor(probeBits / BITS_A_RUN)));
  const lag = replays.closestLag(runs, thorough ? LONGEST_LAG : LONGEST_LAG / 2);
  // A probe's guess can be too high, so the bar lies somewhat above the claim.
  return thorough
    ? { thorough, probeBits, lag, bar: Math.min(0.995, rate + 0.25), most: 6 }
    : { thorough, probeBits, lag, bar: Math.min(0.97, rate + 0.1), most: alone ? 4 : 2 };
}
