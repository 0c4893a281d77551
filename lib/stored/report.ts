/** The record of a run. It holds nothing derived from the bits of the source or the output, which are secret. */
import { logTotalError } from "../extractors/error.ts";
import { bytesFor } from "../support/bits.ts";
import type { Range } from "../support/range.ts";
import { VERSION } from "../support/version.ts";
import { hex } from "../support/words.ts";
import type { HealthCutoffs } from "../types/health.ts";
import type { AnyPlan } from "../types/plan.ts";
import type { Reported } from "../formats/as_reported.ts";
import { SIZE_NAMES } from "../formats/binary.ts";
import {
  needsVersion2,
  readingOf,
  type SeedOptions,
  seedReadingOf,
  type SourceOptions,
} from "../formats/options.ts";

/** Up to this length, a seed's digest is tried with every value of the spare bits of its last byte. */
const SHORT_SEED_BYTES = 2 ** 22;

/** What is known of a run before it starts. */
export interface RunFacts {
  readonly plan: AnyPlan;
  /** In words, the forms that the files were read and written in. */
  readonly forms: { readonly input: string; readonly seed: string; readonly output: string };
  /** How the source was read. Some reports have only the words. */
  readonly reading?: SourceOptions;
  /** There only if the seed was read with flags. Some reports have only the words. */
  readonly seedReading?: SeedOptions;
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
async function seedDigest(seed: Uint8Array, plan: AnyPlan): Promise<string> {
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

/** For a report that has words alone: their reading with the format told from the content, and with it named. */
function readingsInWords(form: string): SourceOptions[] {
  const number = (pattern: RegExp): number | undefined =>
    Number(pattern.exec(form)?.[1]) || undefined;
  const size = /(one(?= a byte)|\w+(?= bytes))/.exec(form.replace("raw bytes", ""))?.[1] ?? "";
  const reading = readingOf({
    sampleBits: number(/(\d+)-bit /),
    sampleBytes: SIZE_NAMES.indexOf(size) + 1 || undefined,
    byteOrder: form.includes("big-endian") ? "big" : undefined,
    keepLow: form.includes("low bits kept"),
    bitOrder: form.includes("lowest bit first") ? "lsb" : undefined,
    column: number(/(?:column|channel) (\d+)/),
  });
  const named = /bits|hex|base64|decimal|npy|wav/.exec(
    form.replace(/0\/1|binary/, "bits").replace("low bits", "").toLowerCase(),
  );
  const inputFormat = named?.[0] ?? (form.startsWith("gzip") ? "auto" : "raw");
  return [reading, { ...reading, inputFormat } as SourceOptions];
}

/** What a report says of its source's file, if it says anything. */
export function reportedOf(report: Partial<Report> = {}): Reported | undefined {
  const { plan, forms, reading, inputBytes: fileBytes, stream, blocks = 1 } = report;
  return plan && forms && {
    form: forms.input,
    readings: reading ? [reading] : readingsInWords(forms.input),
    fileBytes,
    bits: plan.inputBits * (stream ? blocks : 1),
    spareBits: stream ? plan.inputBits - 1 : 7,
  };
}

/** How a report's seed was read. */
export function reportedSeedReading({ seedReading, forms }: Partial<Report> = {}): SeedOptions {
  const [{ sampleBits = 8, bitOrder }] = readingsInWords(forms?.seed ?? "");
  return seedReadingOf(
    seedReading ?? {
      seedFormat: forms?.seed.startsWith("1-bit samples") ? "bits" : undefined,
      seedBitOrder: bitOrder,
      seedWordBytes: Math.ceil(sampleBits / 8),
    },
  );
}
