import type { Command } from "commander";
import { type Estimate, estimate, type Figures, structureOf } from "../../lib/entropy/mod.ts";
import { type BitSource, Encoder, flagsOf } from "../../lib/files/mod.ts";
import {
  commas,
  counted,
  FEWEST_ESTIMATED,
  InputError,
  MAX_ESTIMATED,
} from "../../lib/support/mod.ts";
import { openSource } from "../files/inputs.ts";
import { print, printJson } from "../files/outputs.ts";
import { examples } from "../flags/help.ts";
import { whole } from "../flags/numbers.ts";
import { grouped, parsed, plain } from "../flags/options.ts";
import { sampleBitsOption, type SourceFlags, sourceOptions } from "../flags/source.ts";
import { workersOption } from "../flags/work.ts";
import { showProgress } from "../terminal/progress.ts";
import { labelled, say, table, warn, widthOf, wrap } from "../terminal/text.ts";

interface Flags extends SourceFlags {
  maxSamples?: number;
  workers?: number;
  json?: boolean;
}

/** What the standard asks for. */
const ADVISED_SAMPLES = 1_000_000;
const DEFAULT_SAMPLES = 2_000_000;

const TITLES: Record<keyof Figures, string> = {
  mostCommonValue: "most common value",
  collision: "collision",
  markov: "Markov",
  compression: "compression",
  tuple: "t-tuple",
  longestRepeat: "longest repeat",
  multiMcw: "MultiMCW",
  lag: "lag",
  multiMmc: "MultiMMC",
  lz78y: "LZ78Y",
};

const ADVICE =
  "Extract your key from a different recording, because the entropy claim must not depend on the secret data. " +
  "For a stream, add --health-tests, which stops the run if the device fails.";
const CAVEAT =
  "This is only the initial estimate of SP 800-90B. It is no validation, because the restart, IID and conditioning tests are not run. " +
  "An estimate is also no proof: the output of a cipher scores well, and no test can tell what an " +
  "adversary knows. For QKD or a device-independent experiment, take the entropy from its security proof.";

/** Up to `most` samples from the start, one per byte, and whether there are more. */
async function readSamples(
  source: BitSource,
  most: number,
): Promise<{ samples: Uint8Array; more: boolean }> {
  if (source.sampleBits > 8) {
    const words = source.wordBytes ? ` --sample-bytes ${source.wordBytes}` : "";
    throw new InputError(
      `the samples have ${source.sampleBits} bits, but the estimators take 8 at most. Use only their low bits, both here and for extract: ` +
        `give --sample-bits of 8 or less, with --keep-low${words}`,
    );
  }
  const { more, ...chunk } = await source.readUpTo(most * source.sampleBits);
  const samples = new Uint8Array(Math.floor(chunk.bits / source.sampleBits));
  let count = 0;
  for (const piece of new Encoder("samples", source.sampleBits).push(chunk)) {
    samples.set(piece, count);
    count += piece.length;
    piece.fill(0);
  }
  chunk.bytes.fill(0);
  return { samples, more };
}

/** Rounded down, since a claim must never be rounded up. */
function sixDecimals(value: number): string {
  return (Math.floor(value * 1e6) / 1e6).toFixed(6);
}

/** Rounded down to two significant digits. A claim is public, and more would tell of the recording. */
function claimed(value: number): string {
  return /^[0.]*[1-9]\.?\d?/.exec(value.toFixed(12))?.[0] ?? "0";
}

/** Warns if bytes look like wider words or records. */
function warnOfLayout(source: BitSource, samples: Uint8Array, flags: Flags): void {
  const areBytes = source.sampleBits === 8 && source.wordBytes === 1 && !flags.recordBytes;
  const { layout } = areBytes ? structureOf(samples, true) : {};
  if (!layout) return;
  warn(
    `${layout.text}, so this estimate is likely too high. Try ${layout.flags}, and look at the ` +
      "samples with trevisan inspect. The low bits of a signal can look random and still be predictable.",
  );
}

/** The flags that have `extract` read the source in the same way, with the estimate as its claim. */
function extractFlags(
  source: BitSource,
  { minEntropy, sampleBits }: Estimate,
  flags: Flags,
): string {
  const claim = source.isText && !flags.sampleBits
    ? `--rate ${claimed(minEntropy / sampleBits)}`
    : `--sample-bits ${sampleBits} --sample-entropy ${claimed(minEntropy)}`;
  return `${flagsOf({ ...source.reading, sampleBits: undefined })} ${claim}`.trimStart();
}

function describe(found: Estimate, used: string, toGive: string): string {
  const { literal, bitstring, minEntropy, sampleBits } = found;
  const width = Math.min(80, widthOf(Deno.stdout));
  const names = Object.keys(TITLES) as (keyof Figures)[];
  const columns = bitstring ? [literal, bitstring] : [literal];
  const rows = names.map((
    name,
  ) => [TITLES[name], ...columns.map((each) => each[name]?.toFixed(6) ?? "-")]);
  const bySamples = names.find((name) => literal[name] === minEntropy);
  const byBits = names.find((name) => sampleBits * (bitstring?.[name] ?? NaN) === minEntropy);
  const decider = bySamples
    ? `the ${TITLES[bySamples]} estimate`
    : `the ${TITLES[byBits ?? "collision"]} estimate per bit, times ${sampleBits}`;
  return [
    table(["estimator", "per sample", ...bitstring ? ["per bit"] : []], rows, width),
    labelled([
      ["Input", used],
      [
        "Min-entropy",
        `${sixDecimals(minEntropy)} bits per sample, from ${decider}, which is the lowest`,
      ],
    ], width) + "\n" + labelled([["For extract", toGive]], Infinity),
    wrap(ADVICE, width),
    wrap(CAVEAT, width),
  ].join("\n\n");
}

async function run(input: string = "-", flags: Flags): Promise<void> {
  const source = await openSource(input, flags, { infersWidth: true });
  const { samples, more } = await readSamples(source, flags.maxSamples ?? DEFAULT_SAMPLES);
  warnOfLayout(source, samples, flags);
  const sampleBits = source.isText || flags.sampleBits || flags.bitOrder
    ? source.sampleBits
    : undefined;
  const progress = await showProgress(!flags.quiet);
  const found = await estimate(samples, {
    sampleBits,
    workers: flags.workers,
    onProgress: progress.update,
  })
    .finally(() => {
      progress.stop();
      samples.fill(0);
    });

  const used = `${more ? "the first" : "all"} ${commas(found.samples)} samples of ` +
    `${counted(found.sampleBits, "bit")}${
      more ? " (--max-samples reads more)" : ""
    }; read as ${source.description}`;
  if (found.samples < ADVISED_SAMPLES) {
    warn(
      `SP 800-90B asks for ${commas(ADVISED_SAMPLES)} samples, but this estimate uses only ${
        commas(found.samples)
      }`,
    );
  }
  const toGive = extractFlags(source, found, flags);
  if (!flags.json) {
    const hopeless = Number(sixDecimals(found.minEntropy / found.sampleBits)) === 0;
    return await print(
      describe(found, used, hopeless ? "no flags, because there is no entropy to claim" : toGive),
    );
  }
  if (more && !flags.quiet) say(`Used ${used}`);
  await printJson({ ...found, truncated: more, flags: toGive });
}

/** `trevisan estimate`. */
export const command: Command = grouped(
  "estimate",
  "Estimate how much min-entropy a recording holds",
  {
    Source: [
      sampleBitsOption(),
      ...sourceOptions(),
      parsed(
        "--max-samples <N>",
        `maximum number of samples to read (default: ${commas(DEFAULT_SAMPLES)})`,
        whole(FEWEST_ESTIMATED, MAX_ESTIMATED),
      ),
    ],
    Output: [plain("--json", "print the figures as JSON")],
    Resources: [workersOption()],
  },
)
  .description(
    "Estimate the min-entropy of a recording with the ten estimators of NIST SP 800-90B, and print the flags to give to extract. Min-entropy measures how hard the data is to guess.",
  )
  .argument("[INPUT]", "file to read (default: standard input)")
  .addHelpText(
    "after",
    examples(
      "trevisan estimate noise.bin",
      "trevisan estimate jitter.csv --column 2 --sample-bits 4 --keep-low",
    ),
  )
  .action(run);
