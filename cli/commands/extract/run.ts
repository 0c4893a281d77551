/** What one block and a stream share: all that was settled beforehand, and the record afterwards. */
import {
  checkingOf,
  describeCutoffs,
  kernelOf,
  type RunOptions,
  type SeededExtractor,
} from "../../../lib/extraction/mod.ts";
import { type BitSource, ClosedPipe, reporter } from "../../../lib/files/mod.ts";
import type { Seed } from "../../../lib/run/mod.ts";
import { commas, type Range } from "../../../lib/support/mod.ts";
import { resourcesOf } from "../../flags/work.ts";
import { describeWeakSeed, neededRows } from "../../terminal/describe.ts";
import { summarise } from "../../terminal/text.ts";
import type { ExtractFlags } from "./flags.ts";
import type { Targets } from "./targets.ts";

/** A run that is ready to start. */
export interface Run {
  readonly flags: ExtractFlags;
  readonly targets: Targets;
  readonly source: BitSource;
  readonly range: Range;
  readonly seed: Seed;
  readonly extractor: SeededExtractor;
}

/** What a run did, in words for the summary. */
export interface Outcome {
  readonly blocks: number;
  readonly input: string;
  readonly output: string;
  readonly more: readonly [string, string][];
}

/** How the flags say to run. */
export function runOptions({ flags, source }: Run): RunOptions & { sampleEntropy?: number } {
  const { check, healthTests, healthAlpha } = flags;
  // A form's own width may not be the stated one that the claim is for.
  const sampleEntropy = flags.sampleBits === source.sampleBits ? flags.sampleEntropy : undefined;
  return {
    ...resourcesOf(flags),
    check,
    healthTests,
    healthAlpha,
    sampleEntropy,
    sampleBits: source.sampleBits,
  };
}

/** The reader of the extracted bits may leave when it has enough. That ends the run well, and quietly. */
export function forgiveClosedPipe(error: unknown, flags: ExtractFlags): void {
  if (!(error instanceof ClosedPipe)) throw error;
  flags.quiet = true;
}

/** Returns a function that writes the report and prints the summary, even as the program ends. */
export async function recorder(run: Run): Promise<(outcome: Outcome) => void> {
  const { flags, targets, source, range, seed, extractor: { plan } } = run;
  const forms = { input: source.form, seed: seed.form, output: targets.format };
  const { health } = checkingOf(plan, runOptions(run));
  const reportText = targets.report &&
    await reporter({
      plan,
      forms,
      reading: source.reading,
      ...Object.keys(seed.reading ?? {}).length > 0 && { seedReading: seed.reading },
      inputBytes: source.rawBytes,
      stream: !!flags.stream,
      range,
      ...flags.check ? {} : { claimChecked: false },
      healthTests: health,
    }, seed.bytes);
  const origin = targets.seed
    ? `from the system's generator, saved to ${targets.seed.name}`
    : `read as ${seed.form}`;

  const weak = describeWeakSeed(plan);
  const kernel = kernelOf(plan, flags, flags.stream);

  return ({ blocks, input, output, more }) => {
    targets.report?.writeNow(new TextEncoder().encode(reportText!(blocks)));
    targets.report?.publish();
    if (flags.quiet) return;
    summarise([
      ["Input", `${input}; read as ${source.description}`],
      ...neededRows(plan, flags),
      ...source.caveat ? [["Caution", source.caveat] as const] : [],
      ...flags.check ? [] : [
        [
          "Check",
          "none: the source was not checked against the entropy claim (--no-check)",
        ] as const,
      ],
      ...health ? [["Health tests", describeCutoffs(health)] as const] : [],
      ["Seed", `${commas(plan.seedBits)} bits, ${origin}`],
      ...weak ? [["Assumed", weak] as const] : [],
      ["Output", `${output} to ${targets.output.name}`],
      ...more,
      ["Kernel", kernel === "wasm" ? "WebAssembly" : `native (${kernel.toUpperCase()})`],
    ]);
  };
}
