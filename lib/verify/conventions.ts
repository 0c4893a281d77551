/**
 * When an output does not match, this looks for the convention under which it does: another layout of the
 * Toeplitz matrix, or another order of the bits in the source, the seed or the output.
 */
import { makeJob } from "../engine/job.ts";
import { oneBlock } from "../extraction/one_block.ts";
import { flagsOf, type SourceOptions } from "../formats/options.ts";
import { withLayout } from "../plan/make_plan.ts";
import { bitAt, type Chunk } from "../support/bits.ts";
import { InputError } from "../support/errors.ts";
import type { Range } from "../support/range.ts";
import { commas } from "../support/words.ts";
import { type AnyPlan, type Check, layoutOf, LAYOUTS } from "../types/plan.ts";
import type { VerifyOptions } from "./options.ts";

/** A candidate is dropped at its first wrong bit among this many, which are computed together. */
const PROBE_BITS = 64;
/** No match is claimed unless chance would give one with less than this probability. */
const LOG2_CHANCE = -20;
/** The search may take this long, or half as long as the check itself did. */
const LEAST_SECONDS = 5;
/** A longer source is not held in memory once for each order of its bits. */
const MOST_SOURCE_BITS = 2 ** 29;

/** Options to add to the user's own. */
type Changes = Partial<VerifyOptions>;

/** The failed verification, and how to read its files again. Each reader throws if the options do not fit its file. */
export interface Mismatch {
  readonly plan: AnyPlan;
  readonly range: Range;
  readonly options: VerifyOptions & { sampleEntropy?: number };
  /** How the source was read, which may be the report's word. */
  readonly reading: SourceOptions;
  readonly isText: boolean;
  readonly hasFixedLayout: boolean;
  readonly outputBits: number;
  readonly seconds: number;
  source(changes: Changes): Promise<Uint8Array>;
  seed(changes: Changes): Promise<Uint8Array>;
  output(changes: Changes): Promise<Chunk>;
  /** The check of the bits with these changes, if the length is right too. */
  confirm(changes: Changes): Promise<Check | undefined>;
}

/** The five ways to store bits in bytes. Words that are read from their lowest bit are the second again. */
const PACKINGS = [[1, "msb"], [1, "lsb"], [2, "msb"], [4, "msb"], [8, "msb"]] as const;

function packingsOf(role: "seed" | "extracted", options: VerifyOptions): Changes[] {
  const [words, order] = [`${role}WordBytes`, `${role}BitOrder`] as const;
  return PACKINGS.map(([bytes, first]) => ({
    ...bytes !== (options[words] ?? 1) && { [words]: bytes },
    ...first !== (options[order] ?? "msb") && { [order]: first },
  }));
}

function sourcePackings({ options, reading, isText }: Mismatch): Changes[] {
  const { sampleBits = 8, bitOrder = "msb" } = reading;
  // Another width would change what a claim for each sample means.
  const isFree = [8, 16, 32, 64].includes(sampleBits) && options.sampleEntropy === undefined &&
    !reading.sampleBytes;
  const ways = isFree ? PACKINGS : [[sampleBits / 8, "msb"], [sampleBits / 8, "lsb"]] as const;
  return ways.map(([bytes, first]) => {
    const own = {
      ...8 * bytes !== sampleBits && { sampleBits: 8 * bytes, ...isText && { sampleBytes: bytes } },
      ...first !== bitOrder && { bitOrder: first },
    };
    // Any input flag takes the place of a report's whole reading.
    return Object.keys(own).length > 0 && !flagsOf(options) ? { ...reading, ...own } : own;
  });
}

/** Some changes as words for the command line. */
function flagsFor(changes: Changes): string[] {
  return Object.entries(changes).flatMap(([name, value]) => {
    const flag = `--${name.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`)}`;
    return value === true ? [flag] : [flag, String(value)];
  });
}

/** Reads a file once for each candidate, and gives nothing for one that does not fit it. */
function cached<Value>(
  read: (changes: Changes) => Promise<Value>,
  held: Map<Changes, Value | undefined>,
) {
  return async (changes: Changes): Promise<Value | undefined> => {
    if (!held.has(changes)) held.set(changes, await read(changes).catch(unlessBadInput));
    return held.get(changes);
  };
}

function unlessBadInput(error: unknown): undefined {
  if (!(error instanceof InputError)) throw error;
}

const sizeOf = (...parts: Changes[]): number =>
  parts.reduce((sum, part) => sum + Object.keys(part).length, 0);

/** What the search found, as a line of the verification, and the flags of a match. */
export async function findConvention(
  mismatch: Mismatch,
): Promise<{ check: Check; flags?: string[] }> {
  const { plan, range, options, outputBits } = mismatch;
  const result = (detail: string, flags?: string[]) => ({
    check: { name: "search", ok: false, detail },
    flags,
  });
  const layouts: Changes[] = plan.extractor.kind !== "toeplitz" || mismatch.hasFixedLayout
    ? [{}]
    : LAYOUTS.map((layout) => layout === layoutOf(plan) ? {} : { layout });
  const [sources, seeds] = [sourcePackings(mismatch), packingsOf("seed", options)];
  const outputs = packingsOf("extracted", options).sort((a, b) => sizeOf(a) - sizeOf(b));
  // The likeliest come first, in case the time runs out.
  const candidates = sources.flatMap((source) =>
    seeds.flatMap((seed) => layouts.map((layout) => [layout, source, seed]))
  )
    .sort((a, b) => sizeOf(...a) - sizeOf(...b));
  const total = candidates.length * outputs.length;
  if (Math.log2(total) - outputBits > LOG2_CHANCE) {
    return result(
      "no other conventions were tried, because an output this short could match one by chance",
    );
  }
  if (plan.inputBits > MOST_SOURCE_BITS) {
    return result(
      "no other conventions were tried, because the source is too long. Try a shorter one",
    );
  }

  const held = {
    sources: new Map<Changes, Uint8Array | undefined>(),
    outputs: new Map<Changes, Chunk | undefined>(),
  };
  const sourceBy = cached(mismatch.source, held.sources);
  const seedBy = cached(mismatch.seed, new Map());
  const outputBy = cached(mismatch.output, held.outputs);
  const probe = { from: range.from, to: Math.min(range.to, range.from + PROBE_BITS) };
  const deadline = performance.now() + 1000 * Math.max(LEAST_SECONDS, mismatch.seconds / 2);
  try {
    for (const [tried, [layout, sourceWay, seedWay]] of candidates.entries()) {
      if (performance.now() > deadline) {
        return result(
          `the output matches none of the ${
            commas(tried * outputs.length)
          } likeliest conventions. The others would take too long. Try a shorter source`,
        );
      }
      const [source, seed] = [await sourceBy(sourceWay), await seedBy(seedWay)];
      if (!source || !seed) continue;
      const job = makeJob(withLayout(plan, layout.layout), seed, { seedIsFixed: true });
      const run = { kernel: options.kernel, signal: options.signal, workers: 0, check: false };
      const { output: due } = await oneBlock(job, source, probe, run);
      for (const outputWay of outputs) {
        const changes = { ...layout, ...sourceWay, ...seedWay, ...outputWay };
        const given = await outputBy(outputWay);
        let right = 0;
        while (
          given && right < probe.to - probe.from && bitAt(due, right) === bitAt(given.bytes, right)
        ) right++;
        if (right < probe.to - probe.from || sizeOf(changes) === 0) continue;
        const confirmed = await mismatch.confirm(changes).catch(unlessBadInput);
        if (!confirmed?.ok) continue;
        const flags = flagsFor(changes);
        due.fill(0);
        return result(
          `${confirmed.warning ? "a sample of " : ""}the output matches with these flags: ${
            flags.join(" ")
          }`,
          flags,
        );
      }
      due.fill(0);
    }
    return result(
      "the output does not match under any other layout or order of the bits that fits these files",
    );
  } finally {
    for (const source of held.sources.values()) source?.fill(0);
    for (const output of held.outputs.values()) output?.bytes.fill(0);
  }
}
