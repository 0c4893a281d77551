/** What `extract` sets up and records, for one block and for a stream alike. */
import type { Job } from "../../../lib/engine/job.ts";
import { prepareJob } from "../../../lib/extraction/extract.ts";
import { makeSeed } from "../../../lib/extraction/make_seed.ts";
import type { BitFile } from "../../../lib/files/bit_file.ts";
import { openReader } from "../../../lib/files/input_file.ts";
import { isStdout, type Output } from "../../../lib/files/output_file.ts";
import type { OutputFormat } from "../../../lib/formats/encode.ts";
import { assertRunnable } from "../../../lib/plan/assert_sound.ts";
import { InputError } from "../../../lib/support/errors.ts";
import type { Range } from "../../../lib/support/range.ts";
import { commas } from "../../../lib/support/words.ts";
import type { Plan } from "../../../lib/types/plan.ts";
import { checkInputFlags, type InputFlags, rangeOf, readSeed } from "../../flags/input.ts";
import {
  assertDistinct,
  assertPrintable,
  encoded,
  type OutputFlags,
  prepare,
  writeAll,
} from "../../flags/output.ts";
import { labelled, say, widthOf } from "../../terminal/text.ts";

/** The values of the flags of `extract`. The error is a logarithm. */
export interface ExtractFlags extends InputFlags, OutputFlags {
  newSeed?: string;
  workers?: number;
  report?: string;
  maxTotalError?: number;
}

/** The files that a run writes. None has its name yet. */
export interface Targets {
  readonly output: Output;
  readonly format: OutputFormat;
  readonly seed?: Output;
  readonly report?: Output;
}

/** A run that is ready to start. */
export interface Extraction {
  readonly job: Job;
  readonly range: Range;
  /** Puts a new seed safely on disk. It comes before any output. */
  saveSeed(): Promise<void>;
  /** Writes the report, and prints the summary with these lines around the seed's. */
  record(blocks: number, input: string, output: string, rest: readonly [string, string][]): void;
}

function checkFlags(input: string, flags: ExtractFlags): void {
  const { seed, newSeed, plan, designFile, report, output = "-" } = flags;
  if (seed === undefined && newSeed === undefined) {
    throw new InputError("give a seed with --seed FILE, or make one with --new-seed FILE");
  }
  if (flags.maxTotalError && !flags.stream) {
    throw new InputError("--max-total-error is for streams; add --stream, or use --error");
  }
  if (newSeed !== undefined && (flags.shard?.count ?? 1) > 1) {
    throw new InputError(
      "all shards need the same seed; make it first with trevisan seed, then give --seed",
    );
  }
  if (newSeed !== undefined && (isStdout(newSeed) || flags.seedFormat === "npy")) {
    throw new InputError("--new-seed writes a file of raw, bits, hex or base64; name one");
  }
  if (report !== undefined && isStdout(report)) {
    throw new InputError("--report writes a file; name one");
  }
  checkInputFlags(flags, [input, seed, plan, designFile]);
  assertDistinct({ input, seed, plan, "design file": designFile }, {
    output,
    "new seed": newSeed,
    report,
  });
}

/** Checks the flags, and that every file can be written, before anything is read. */
export function prepareTargets(input: string, flags: ExtractFlags): Targets {
  checkFlags(input, flags);
  const { outputFormat: format = "raw" } = flags;
  const output = prepare(flags.output ?? "-", flags, true);
  assertPrintable(output, format === "raw", "--output-format hex");
  const seed = flags.newSeed === undefined ? undefined : prepare(flags.newSeed, flags, true);
  return {
    output,
    format,
    seed,
    report: flags.report === undefined ? undefined : prepare(flags.report, flags, false),
  };
}

async function storedSets(path: string, plan: Plan): Promise<Uint16Array> {
  const { loadStoredSets } = await import("../../../lib/formats/stored/design_file.ts");
  return await loadStoredSets(await openReader(path, "design file"), plan);
}

/** Reads or makes the seed, and loads any stored design. */
export async function setUp(
  plan: Plan,
  source: BitFile,
  targets: Targets,
  flags: ExtractFlags,
): Promise<Extraction> {
  assertRunnable(plan);
  const range = rangeOf(flags, plan);
  const bits = range.to - range.from;
  if (bits % 8 && targets.format !== "bits") {
    throw new InputError(
      `${
        commas(bits)
      } output bits do not fill whole bytes, and ${targets.format} output is never padded; ` +
        "take a multiple of 8, or use --output-format bits",
    );
  }
  const seedFormat = (flags.seedFormat ?? "auto").replace("auto", "raw") as OutputFormat;
  const seed = targets.seed
    ? { bytes: makeSeed(plan), form: `new, ${seedFormat}` }
    : await readSeed(flags, plan);
  const sets = flags.designFile === undefined
    ? undefined
    : await storedSets(flags.designFile, plan);
  const job = prepareJob(plan, seed.bytes, sets);
  const forms = { input: source.form, seed: seed.form, output: targets.format };
  const reportText = targets.report &&
    await (await import("../../../lib/formats/stored/report.ts")).reporter({
      plan,
      forms,
      stream: !!flags.stream,
      range,
    }, seed.bytes);

  return {
    job,
    range,
    async saveSeed() {
      if (targets.seed) {
        await writeAll(targets.seed, encoded(seed.bytes, 8 * seed.bytes.length, seedFormat));
      }
    },
    record(blocks, input, output, rest) {
      targets.report?.writeNow(new TextEncoder().encode(reportText!(blocks)));
      targets.report?.publish();
      if (flags.quiet) return;
      const origin = targets.seed
        ? `from the system's generator, saved to ${targets.seed.name}`
        : `read as ${seed.form}`;
      say(labelled([
        ["Input", `${input}; read as ${source.form}`],
        ["Seed", `${commas(plan.seedBits)} bits, ${origin}`],
        ["Output", `${output} to ${targets.output.name}`],
        ...rest,
      ], widthOf(Deno.stderr)));
    },
  };
}
