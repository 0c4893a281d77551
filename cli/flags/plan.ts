/** The flags that make a plan, which every subcommand takes. */
import type { Command, Option } from "commander";
import { readPlanFile, type Report } from "../../lib/files/mod.ts";
import {
  type AnyPlan,
  type AnyPlanOptions,
  assertSound,
  caveatOf,
  DESIGN_KINDS,
  EXTRACTOR_KINDS,
  FIELD_KINDS,
  makePlan,
  TOOLS,
  weakSeedRate,
} from "../../lib/plan/mod.ts";
import { EntropyError, InputError } from "../../lib/support/mod.ts";
import { say } from "../terminal/text.ts";
import { log2Probability, number, whole } from "./numbers.ts";
import { chosen, grouped, named, parsed, plain } from "./options.ts";
import { sampleBitsOption } from "./source.ts";

/** The entropy of a stream's block, when its length is left open. */
const STREAM_BLOCK_ENTROPY = 8192;

/** The values of the flags. The two errors are logarithms. */
export interface PlanFlags extends
  Pick<
    AnyPlanOptions,
    "outputBits" | "extractor" | "width" | "design" | "field" | "compat" | "seedRate"
  > {
  plan?: string;
  inputBits?: number;
  entropy?: number;
  rate?: number;
  sampleEntropy?: number;
  readonly sampleBits?: number;
  error?: number;
  bitError?: number;
  stream?: boolean;
  quiet?: boolean;
}

function planOptions(): Option[] {
  const numbers = [
    parsed("-n, --input-bits <N>", "length of the source, or of a stream's block", whole(1)),
    parsed("-k, --entropy <BITS>", "min-entropy of all n bits: your claim, with no default", number)
      .conflicts(["rate", "sampleEntropy"]),
    parsed("--rate <PER_BIT>", "the same, for each bit", number).conflicts("sampleEntropy"),
    parsed("--sample-entropy <PER_SAMPLE>", "the same, for each sample", number),
    parsed(
      "-m, --output-bits <M>",
      "length of the output (default: all that is sound; for wide that of rsh; for xor and lu 5% of k)",
      whole(1),
    ),
    parsed(
      "--error <E>",
      "distance of the whole output from uniform (default: 2^-64)",
      log2Probability,
    )
      .conflicts("bitError"),
    parsed("--bit-error <E>", "the error divided by m", log2Probability),
    chosen(
      "--extractor <KIND>",
      "rsh unless named; wide is faster with a shorter seed, but its bound is our own and has had no peer review; the last three are fastest, with a seed as long as the source",
      EXTRACTOR_KINDS,
    ),
    parsed(
      "--width <B>",
      "output bits of one set, for wide (default: chosen for a short seed)",
      whole(1),
    ),
    parsed(
      "--seed-rate <R>",
      "for a weak seed, independent of the source: its min-entropy a bit; only with the Toeplitz and circulant hashes",
      number,
    ),
    chosen(
      "--design <KIND>",
      "weak design, of which those three have none; tight unless named",
      DESIGN_KINDS,
    ),
    chosen("--field <KIND>", "the design's field; gfp unless named", FIELD_KINDS),
    chosen("--compat <TOOL>", "give that tool's bits", TOOLS),
  ];
  return [
    named(
      "--plan <FILE>",
      "a plan file, in place of the flags below; or a report, which also says how to read the source",
    )
      .conflicts(numbers.map((option) => option.attributeName())),
    ...numbers,
    sampleBitsOption(),
  ];
}

/** A subcommand with the plan's flags, and its own in groups. */
export function subcommand(
  name: string,
  summary: string,
  groups: Record<string, Option[]>,
): Command {
  return grouped(name, summary, { Plan: planOptions(), ...groups });
}

/** The claim for each bit, if the flags give it that way. */
function rateOf({ entropy, rate, sampleEntropy, sampleBits }: PlanFlags): number | undefined {
  if (entropy !== undefined) return undefined;
  if (rate !== undefined) {
    if (rate <= 1) return rate;
    throw new InputError(
      `--rate is the min-entropy of one bit, so at most 1, not ${rate}; for samples use --sample-entropy`,
    );
  }
  if (sampleEntropy === undefined) {
    throw new InputError(
      "say how much min-entropy the source has, with -k, --rate or --sample-entropy, or give --plan; there is no safe default, but trevisan estimate gives a figure for a recording",
    );
  }
  if (sampleBits === undefined) {
    throw new InputError("--sample-entropy needs --sample-bits; add it");
  }
  if (sampleEntropy <= sampleBits) return sampleEntropy / sampleBits;
  throw new InputError(
    `--sample-entropy can be at most the ${sampleBits} of --sample-bits, not ${sampleEntropy}`,
  );
}

/** k for n bits. A claim about samples says nothing of the parts of samples at a block's ends. */
function entropyOf(flags: PlanFlags, n: number): number {
  const rate = rateOf(flags);
  const width = flags.sampleBits!;
  if (flags.sampleEntropy === undefined) return flags.entropy ?? rate! * n;
  const starts = Array.from(
    { length: flags.stream ? width : 1 },
    (_, block) => block * (n % width) % width,
  );
  const fewest = Math.min(
    ...starts.map((start) => Math.floor((n - (width - start) % width) / width)),
  );
  return Math.max(0, fewest) * flags.sampleEntropy;
}

/** What the flags ask the planner for, with a source of n bits. */
export function toPlanOptions(flags: PlanFlags, n: number): AnyPlanOptions {
  const { outputBits, extractor, design, field, compat, error: log2Error, bitError: log2BitError } =
    flags;
  return {
    inputBits: n,
    minEntropy: entropyOf(flags, n),
    outputBits,
    log2Error,
    log2BitError,
    extractor,
    width: flags.width,
    seedRate: flags.seedRate,
    design,
    field,
    compat,
  };
}

/** n as the flags fix it. Otherwise it is the length of the input. */
export function statedInputBits(flags: PlanFlags): number | undefined {
  const rate = rateOf(flags);
  if (flags.inputBits !== undefined || !flags.stream) return flags.inputBits;
  if (!rate) {
    throw new InputError("--stream needs the length of a block; give -n, or a --rate above 0");
  }
  return 2 ** Math.ceil(Math.log2(STREAM_BLOCK_ENTROPY / rate));
}

/** The plan that the flags ask for, with a source of n bits. */
export function planOfFlags(flags: PlanFlags, n: number): AnyPlan {
  const { entropy: k = 0, sampleBits = 8 } = flags;
  try {
    return makePlan(toPlanOptions(flags, n));
  } catch (error) {
    if (!(error instanceof EntropyError) || k === 0 || k > sampleBits) throw error;
    const each = k <= 1
      ? `each bit, say --rate ${k}`
      : `each sample, say --sample-entropy ${k}${flags.sampleBits ? "" : " with --sample-bits"}`;
    throw new EntropyError(
      `too little entropy: ${k} bits in the whole input; if you mean ${k} in ${each}`,
    );
  }
}

/** The sound plan in a file, and the rest of the file if it is a report. */
export async function storedPlan(
  path: string,
): Promise<{ plan: AnyPlan; report?: Partial<Report> }> {
  const stored = await readPlanFile(path);
  assertSound(stored.plan);
  const caveat = caveatOf(stored.plan);
  if (caveat) say(`warning: ${caveat}`);
  return stored;
}

/** The sound plan that the flags give, unless it must wait for the length of the input. */
export async function statedPlan(flags: PlanFlags): Promise<AnyPlan | undefined> {
  if (flags.plan !== undefined) return (await storedPlan(flags.plan)).plan;
  const n = statedInputBits(flags);
  return n === undefined ? undefined : planOfFlags(flags, n);
}

/** Throws if a seed is to be made for a plan that claims a weak one. */
export function assertUniformSeed(plan: AnyPlan): void {
  if (weakSeedRate(plan) === undefined) return;
  throw new InputError(
    "a seed rate is a claim about a second source, and a new seed would come from the system's " +
      "generator; give that source with --seed, or leave out --seed-rate",
  );
}

/** Throws for a missing n, where there is no input to take it from. */
export function missingLength(): never {
  throw new InputError("give the length of the source with -n, or a plan file with --plan");
}

/** `--stream` where there is no stream, only its plan. */
export function streamPlanOption(): Option {
  return plain("--stream", "plan for the blocks of extract --stream");
}
