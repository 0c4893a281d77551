/** The record of a run. It holds nothing derived from the bits of the source or the output, which are secret. */
import { bytesFor } from "../../base/bits.ts";
import { hex } from "../../base/text_codes.ts";
import type { AnyPlan } from "../../base/types/plan.ts";
import type { Reported } from "../formats/as_reported.ts";
import type { Format } from "../formats/form.ts";
import { type SeedOptions, seedReadingOf, type SourceOptions } from "../formats/options.ts";
import { formInWords, readingsInWords, seedReadingInWords } from "./old_reports.ts";

/** Up to this length, a seed's digest is tried with every value of the spare bits of its last byte. */
const SHORT_SEED_BYTES = 2 ** 22;

/** How a run can have ended, or that it has not. */
export const OUTCOMES = [
  "running",
  "complete",
  "limit",
  "refused",
  "interrupted",
  "failed",
] as const;

/**
 * The record of a run. `JSON.stringify` gives the report file, which `verify` and the option `plan` take.
 *
 * @example
 * ```ts
 * import type { Report } from "@trevisan/trevisan";
 *
 * const endedWell = ({ outcome }: Report): boolean => outcome === "complete" || outcome === "limit";
 * ```
 */
export interface Report {
  /** Marks the file. */
  readonly format: "trevisan-report";
  /** The version of the file format. */
  readonly version: number;
  /** The release that made the run. */
  readonly trevisanVersion: string;
  /** The plan. */
  readonly plan: AnyPlan;
  /** The least min-entropy of a block for which the proof covers the plan. Reports have it from version 4. */
  readonly neededEntropy?: number;
  /** Set if the one-bit extractor was in a module. It says what the guarantee then rests on. */
  readonly caution?: string;
  /** The user's own words, such as where the entropy claim comes from. Nothing checks them. */
  readonly note?: string;
  /** In words, the forms that the source and the seed were read in; and the format of the output. */
  readonly forms: { readonly input: string; readonly seed: string; readonly output: string };
  /** The format that the source turned out to have, and the bits of one of its samples. */
  readonly inputForm: { readonly format: string; readonly sampleBits: number };
  /** The options that the source was read with. */
  readonly reading: SourceOptions;
  /** Those of the seed, if there were any. */
  readonly seedReading?: {
    readonly seedFormat?: SourceOptions["inputFormat"];
    readonly seedBitOrder?: SourceOptions["bitOrder"];
    readonly seedWordBytes?: number;
  };
  /** The size of the source's file if it was raw, when the size tells nothing of its bits. */
  readonly inputBytes?: number;
  /** Whether the run was a stream. */
  readonly stream: boolean;
  /** The bits of each block's output that were computed. */
  readonly range: { readonly from: number; readonly to: number };
  /** There only if the check of the claim was turned off. */
  readonly claimChecked?: false;
  /** The cutoffs of the health tests, if they ran. */
  readonly healthTests?: {
    readonly sampleEntropy: number;
    readonly log2Alpha: number;
    readonly repetitionCutoff: number;
    readonly proportionCutoff: number;
    readonly window: number;
  };
  /** The SHA-256 of the bytes that hold the seed. */
  readonly seedSha256: string;
  /** The blocks whose output was handed over. */
  readonly blocks: number;
  /** The logarithm of their summed error, or null if there are none. */
  readonly log2TotalError: number | null;
  /**
   * How the run ended: it used all that it was to use, reached a limit that was set, was refused by a guard,
   * was stopped from outside, or could not read or write.
   */
  readonly outcome: "running" | "complete" | "limit" | "refused" | "interrupted" | "failed";
  /** Why, in words. */
  readonly reason: string;
  /** When it began, in ISO 8601 and UTC. */
  readonly startTime: string;
  /** When it ended, or null while it runs. */
  readonly endTime: string | null;
}

/** The digest of the bytes that hold a seed. */
export async function seedDigest(seed: Uint8Array, plan: AnyPlan): Promise<string> {
  const used = new Uint8Array(seed.subarray(0, bytesFor(plan.seedBits)));
  return hex(new Uint8Array(await crypto.subtle.digest("SHA-256", used)));
}

/** Whether a seed has a digest. That covers bits past the seed's end, which another form of it need not keep. */
export async function hasDigest(seed: Uint8Array, plan: AnyPlan, digest: string): Promise<boolean> {
  const copy = new Uint8Array(seed.subarray(0, bytesFor(plan.seedBits)));
  const spare = 2 ** (8 * copy.length - plan.seedBits);
  const last = copy.at(-1)!;
  const count = copy.length > SHORT_SEED_BYTES ? 1 : spare;
  const others = Array.from({ length: count }, (_, bits) => last - last % spare + bits);
  for (const byte of new Set([last, ...others])) {
    copy[copy.length - 1] = byte;
    if (await seedDigest(copy, plan) === digest.toLowerCase()) return true;
  }
  return false;
}

/** What a report says of its source's file, if it says anything. */
export function reportedOf(report: Partial<Report> = {}): Reported | undefined {
  const { plan, forms, reading, inputBytes: fileBytes, stream, blocks = 1 } = report;
  if (!plan || !forms) return undefined;
  const { format, sampleBits } = report.inputForm ?? formInWords(forms.input);
  const readings = reading ? [reading] : readingsInWords(forms.input);
  return {
    form: forms.input,
    format: format as Format,
    sampleBits,
    // Single bits may have been saved one to a byte, or packed.
    readings: format === "memory" && sampleBits === 1
      ? [...readings, { sampleBits, packed: true }]
      : readings,
    fileBytes,
    bits: plan.inputBits * (stream ? blocks : 1),
    spareBits: stream ? plan.inputBits - 1 : 7,
  };
}

/** How a report's seed was read. */
export function reportedSeedReading(
  { version = 1, seedReading, forms }: Partial<Report> = {},
): SeedOptions {
  return seedReadingOf(seedReading ?? (version < 3 && forms ? seedReadingInWords(forms.seed) : {}));
}
