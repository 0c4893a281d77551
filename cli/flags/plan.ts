/** The flags that make a plan, which every subcommand takes. */
import type { Command, Option } from "commander";
import { readPlanFile, type Report } from "../../lib/files/mod.ts";
import {
  type AnyPlan,
  assertSound,
  caveatOf,
  type ClaimedOptions,
  DESIGN_KINDS,
  EXTRACTOR_KINDS,
  FIELD_KINDS,
  LAYOUTS,
  makePlan,
  PLAN_OPTIONS,
  rateOf,
  streamBlockBits,
  TOOLS,
  weakSeedRate,
} from "../../lib/plan/mod.ts";
import { EntropyError, flagOf, InputError } from "../../lib/support/mod.ts";
import { warn } from "../terminal/text.ts";
import { log2Probability, number, whole } from "./numbers.ts";
import { chosen, grouped, named, parsed, plain } from "./options.ts";
import { sampleBitsOption } from "./source.ts";

const SHORT_FLAGS: Record<string, string> = { minEntropy: "-k", outputBits: "-m" };

/** The values of the flags. The two errors are logarithms. */
export interface PlanFlags extends Partial<Omit<ClaimedOptions, "minEntropy" | "sampleBits">> {
  readonly sampleBits?: number;
  plan?: string;
  entropy?: ClaimedOptions["minEntropy"];
  quiet?: boolean;
}

function planOptions(name: string): Option[] {
  const numbers = [
    parsed(
      "-n, --input-bits <N>",
      "length of the source in bits, or of each block with --stream",
      whole(1),
    ),
    parsed(
      "-k, --entropy <BITS>",
      "min-entropy of the whole source, or of each block, in bits; or the word needed, for the least that gives the output length of -m",
      (text) => text === "needed" ? text : number(text),
    )
      .conflicts(["rate", "sampleEntropy"]),
    parsed("--rate <PER_BIT>", "min-entropy per source bit, from 0 to 1", number).conflicts(
      "sampleEntropy",
    ),
    parsed(
      "--sample-entropy <PER_SAMPLE>",
      "min-entropy per sample, in bits (needs --sample-bits)",
      number,
    ),
    parsed(
      "-m, --output-bits <M>",
      "length of the output in bits (default: as long as the entropy allows; xor and lu take 5% of the entropy)",
      whole(1),
    ),
    parsed(
      "--error <E>",
      "how far the whole output may be from perfectly random (default: 2^-64)",
      log2Probability,
    )
      .conflicts("bitError"),
    parsed(
      "--bit-error <E>",
      "error per output bit, as an alternative to --error",
      log2Probability,
    ),
    chosen(
      "--extractor <KIND>",
      "extraction method (default: rsh, Trevisan's extractor with polynomial hashing). wide is faster and needs less seed, but its proof is our own and has had no peer review. toeplitz and the other hashes are fastest, but need a seed as long as the source. Compare them with trevisan params --compare",
      EXTRACTOR_KINDS,
    ),
    chosen(
      "--layout <LAYOUT>",
      "order in which the seed fills the matrix of toeplitz; choose one to match another program (default: wrapped)",
      LAYOUTS,
    ),
    parsed(
      "--width <B>",
      "output bits that the wide extractor takes from each evaluation (default: chosen to keep the seed short)",
      whole(1),
    ),
    parsed(
      "--seed-rate <R>",
      "min-entropy per seed bit, for a seed that is not uniform; only the hashes, such as toeplitz, accept this (default: 1)",
      number,
    ),
    chosen(
      "--design <KIND>",
      "weak design for Trevisan's extractors, which picks the seed bits for each output bit (default: tight)",
      DESIGN_KINDS,
    ),
    chosen(
      "--field <KIND>",
      "finite field of the weak design: of prime size, or a power of two (default: gfp, the prime)",
      FIELD_KINDS,
    ),
    chosen(
      "--compat <TOOL>",
      "reproduce the output of another Trevisan program, bit for bit",
      TOOLS,
    ),
  ];
  return [
    named(
      "--plan <FILE>",
      "take the lengths, entropy, error and extractor from a plan file (see params --json) or from a report (see extract --report)",
    )
      // verify can check an output against another layout than the plan's.
      .conflicts(
        numbers.map((option) => option.attributeName()).filter((flag) =>
          name !== "verify" || flag !== "layout"
        ),
      ),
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
  return grouped(name, summary, {
    "Plan (give --plan, or state the entropy with -k, --rate or --sample-entropy)": planOptions(
      name,
    ),
    ...groups,
  });
}

/** The claim for each bit, if the flags give it that way. Throws if they make no claim. */
function rateOfFlags(flags: PlanFlags): number | undefined {
  return rateOf(
    { ...flags, minEntropy: flags.entropy },
    (option) => SHORT_FLAGS[option] ?? flagOf(option),
  );
}

/** What the flags ask the planner for, with a source of n bits. */
export function toPlanOptions(flags: PlanFlags, n: number): ClaimedOptions {
  rateOfFlags(flags);
  const { error, bitError, entropy, ...others } = flags;
  return {
    ...Object.fromEntries(Object.entries(others).filter(([name]) => name in PLAN_OPTIONS)),
    inputBits: n,
    minEntropy: entropy,
    log2Error: error,
    log2BitError: bitError,
  };
}

/** n as the flags fix it. Otherwise it is the length of the input. */
export function statedInputBits(flags: PlanFlags): number | undefined {
  const rate = rateOfFlags(flags);
  if (flags.inputBits !== undefined || !flags.stream) return flags.inputBits;
  if (!rate) {
    throw new InputError(
      "--stream needs the length of a block. Give it with -n, or give a --rate above 0.",
    );
  }
  return streamBlockBits(rate);
}

/** The plan that the flags ask for, with a source of n bits. */
export function planOfFlags(flags: PlanFlags, n: number): AnyPlan {
  const { entropy: k = 0, sampleBits = 8 } = flags;
  try {
    return makePlan(toPlanOptions(flags, n));
  } catch (error) {
    if (!(error instanceof EntropyError) || k === "needed" || k === 0 || k > sampleBits) {
      throw error;
    }
    const each = k <= 1
      ? `per bit, use --rate ${k}`
      : `per sample, use --sample-entropy ${k}${flags.sampleBits ? "" : " with --sample-bits"}`;
    throw new EntropyError(
      `too little entropy: -k says that the whole input holds ${k} bits. If you mean ${k} ${each}.`,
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
  if (caveat) warn(caveat);
  if (stored.warning) warn(`${stored.warning}.`);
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
    "--seed-rate describes a seed that comes from a second weak source, but a new seed would come from the " +
      "system's generator. Give that second source with --seed, or leave out --seed-rate.",
  );
}

/** Throws for a missing n, where there is no input to take it from. */
export function missingLength(): never {
  throw new InputError(
    "the length of the source is missing. Give it in bits with -n, or give a plan file with --plan.",
  );
}

/** `--stream` where there is no stream, only its plan. */
export function streamPlanOption(): Option {
  return plain("--stream", "use the block length that extract --stream would choose");
}
