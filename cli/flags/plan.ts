/** The flags that make a plan, which every subcommand takes. */
import { Command, type Option } from "commander";
import { readPlanFile } from "../../lib/files/mod.ts";
import {
  assertSound,
  DESIGN_KINDS,
  EXTRACTOR_KINDS,
  FIELD_KINDS,
  makePlan,
  type Plan,
  type PlanOptions,
  TOOLS,
} from "../../lib/plan/mod.ts";
import { InputError, MAX_SAMPLE_BITS } from "../../lib/support/mod.ts";
import { log2Probability, number, whole } from "./numbers.ts";
import { chosen, parsed, plain } from "./options.ts";

/** The entropy of a stream's block, when its length is left open. */
const STREAM_BLOCK_ENTROPY = 8192;

/** The values of the flags. The two errors are logarithms. */
export interface PlanFlags
  extends Pick<PlanOptions, "outputBits" | "extractor" | "design" | "field" | "compat"> {
  plan?: string;
  inputBits?: number;
  entropy?: number;
  rate?: number;
  sampleEntropy?: number;
  sampleBits?: number;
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
      "length of the output (default: all that rsh can give, or 5% of k)",
      whole(1),
    ),
    parsed(
      "--error <E>",
      "distance of the whole output from uniform (default: 2^-64)",
      log2Probability,
    )
      .conflicts("bitError"),
    parsed("--bit-error <E>", "the error divided by m", log2Probability),
    chosen("--extractor <KIND>", "one-bit extractor; rsh unless named", EXTRACTOR_KINDS),
    chosen("--design <KIND>", "weak design; tight unless named", DESIGN_KINDS),
    chosen("--field <KIND>", "the design's field; gfp unless named", FIELD_KINDS),
    chosen("--compat <TOOL>", "give that tool's bits", TOOLS),
  ];
  return [
    plain("--plan <FILE>", "a plan file or a report, in place of the flags below")
      .conflicts(numbers.map((option) => option.attributeName())),
    ...numbers,
    parsed(
      "--sample-bits <B>",
      "raw input is one sample a byte, in its low B bits (two bytes for B > 8)",
      whole(1, MAX_SAMPLE_BITS),
    ),
  ];
}

/** A subcommand with the plan's flags, its own in groups, and `--quiet`. */
export function subcommand(
  name: string,
  summary: string,
  groups: Record<string, Option[]>,
): Command {
  const command: Command = new Command(name).description(summary);
  for (const [title, options] of Object.entries({ Plan: planOptions(), ...groups })) {
    for (const option of options) command.addOption(option.helpGroup(`${title}:`));
  }
  return command.addOption(plain("-q, --quiet", "print no summary and no progress"));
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
      "say how much min-entropy the source has, with -k, --rate or --sample-entropy, or give --plan; there is no safe default",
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
export function toPlanOptions(flags: PlanFlags, n: number): PlanOptions {
  const { outputBits, extractor, design, field, compat, error: log2Error, bitError: log2BitError } =
    flags;
  return {
    inputBits: n,
    minEntropy: entropyOf(flags, n),
    outputBits,
    log2Error,
    log2BitError,
    extractor,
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

/** The sound plan that the flags give, unless it must wait for the length of the input. */
export async function statedPlan(flags: PlanFlags): Promise<Plan | undefined> {
  if (flags.plan !== undefined) {
    const plan = await readPlanFile(flags.plan);
    assertSound(plan);
    return plan;
  }
  const n = statedInputBits(flags);
  return n === undefined ? undefined : makePlan(toPlanOptions(flags, n));
}

/** Throws for a missing n, where there is no input to take it from. */
export function missingLength(): never {
  throw new InputError("give the length of the source with -n, or a plan file with --plan");
}

/** `--stream` where there is no stream, only its plan. */
export function streamPlanOption(): Option {
  return plain("--stream", "plan for the blocks of extract --stream");
}
