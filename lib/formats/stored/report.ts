/** The record of a run. It holds nothing derived from the bits of the source or the output, which are secret. */
import { logTotalError } from "../../extractors/error.ts";
import { bytesFor } from "../../support/bits.ts";
import type { Range } from "../../support/range.ts";
import { VERSION } from "../../support/version.ts";
import { hex } from "../../support/words.ts";
import type { HealthCutoffs } from "../../types/health.ts";
import type { AnyPlan } from "../../types/plan.ts";
import type { Reported } from "../as_reported.ts";
import { needsVersion2, type SourceOptions } from "../options.ts";

/** What is known of a run before it starts. */
export interface RunFacts {
  readonly plan: AnyPlan;
  /** In words, the forms that the files were read and written in. */
  readonly forms: { readonly input: string; readonly seed: string; readonly output: string };
  /** How the source was read. Some reports have only the words. */
  readonly reading?: SourceOptions;
  /** The size of the source's file if it was raw, when the size tells nothing of its bits. */
  readonly inputBytes?: number;
  readonly stream: boolean;
  /** The bits of each block's output that were computed. */
  readonly range: Range;
  /** There only if the check of the claim was turned off. */
  readonly claimChecked?: false;
  /** There only if the health tests ran. */
  readonly healthTests?: HealthCutoffs;
}

/** A report. */
export interface Report extends RunFacts {
  readonly seedSha256: string;
  readonly blocks: number;
  readonly log2TotalError: number | null;
}

/** The digest of the bytes that hold a seed. */
export async function seedDigest(seed: Uint8Array, plan: AnyPlan): Promise<string> {
  const used = new Uint8Array(seed.subarray(0, bytesFor(plan.seedBits)));
  return hex(new Uint8Array(await crypto.subtle.digest("SHA-256", used)));
}

/** Returns a function that gives the report's text, once the number of blocks is known. */
export async function reporter(
  facts: RunFacts,
  seed: Uint8Array,
): Promise<(blocks: number) => string> {
  const seedSha256 = await seedDigest(seed, facts.plan);
  return (blocks) => {
    const log2TotalError = blocks ? logTotalError(facts.plan, blocks) : null;
    // A release that knows only version 1 must refuse a report that it would not read in the same way.
    const version = needsVersion2(facts.reading ?? {}) ? 2 : facts.plan.version;
    const head = { format: "trevisan-report", version, trevisanVersion: VERSION };
    return JSON.stringify({ ...head, ...facts, seedSha256, blocks, log2TotalError }, null, 2) +
      "\n";
  };
}

/** What a report says of its source's file or of its seed's, if it says anything. */
export function reportedOf(
  report: Partial<Report> | undefined,
  role: "input" | "seed",
): Reported | undefined {
  const { plan, forms, reading, inputBytes: fileBytes, stream, blocks = 1 } = report ?? {};
  if (!plan || !forms) return undefined;
  if (role === "seed") return { form: forms.seed, bits: plan.seedBits, spareBits: 7 };
  const bits = plan.inputBits * (stream ? blocks : 1);
  return {
    form: forms.input,
    reading,
    fileBytes,
    bits,
    spareBits: stream ? plan.inputBits - 1 : 7,
  };
}
