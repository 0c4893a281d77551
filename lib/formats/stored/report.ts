/** The record of a run. It holds nothing derived from the source or the output, which are secret. */
import { logTotalError } from "../../extractors/error.ts";
import { bytesFor } from "../../support/bits.ts";
import type { Range } from "../../support/range.ts";
import { VERSION } from "../../support/version.ts";
import type { AnyPlan } from "../../types/plan.ts";

/** What is known of a run before it starts. */
export interface RunFacts {
  readonly plan: AnyPlan;
  /** The forms that the files were read and written in. */
  readonly forms: { readonly input: string; readonly seed: string; readonly output: string };
  readonly stream: boolean;
  /** The bits of each block's output that were computed. */
  readonly range: Range;
  /** There only if the check of the claim was turned off. */
  readonly claimChecked?: false;
}

/** Returns a function that gives the report's text, once the number of blocks is known. */
export async function reporter(
  facts: RunFacts,
  seed: Uint8Array,
): Promise<(blocks: number) => string> {
  const used = seed.slice(0, bytesFor(facts.plan.seedBits));
  const seedSha256 = new Uint8Array(await crypto.subtle.digest("SHA-256", used)).toHex();
  return (blocks) => {
    const log2TotalError = blocks ? logTotalError(facts.plan, blocks) : null;
    const head = { format: "trevisan-report", version: 1, trevisanVersion: VERSION };
    return JSON.stringify({ ...head, ...facts, seedSha256, blocks, log2TotalError }, null, 2) +
      "\n";
  };
}
