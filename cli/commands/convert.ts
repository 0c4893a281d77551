import type { Command } from "commander";
import type { Chunk } from "../../lib/base/bits.ts";
import { InputError } from "../../lib/base/errors.ts";
import { SOURCE_OPTIONS } from "../../lib/base/options/table.ts";
import { MAX_SAMPLE_BYTES } from "../../lib/base/types/limits.ts";
import { commas, counted } from "../../lib/base/words.ts";
import { assertDistinct } from "../../lib/io/files/paths.ts";
import type { BitSource } from "../../lib/io/formats/bit_source.ts";
import {
  CONVERT_FORMATS,
  Encoder,
  isBinary,
  needsWholeBytes,
  type OutputFormat,
} from "../../lib/io/formats/encode.ts";
import { openSource } from "../files/inputs.ts";
import { assertPrintable, assertUnmixed, formatFor, prepare } from "../files/outputs.ts";
import { defineCommand, READING_FLAGS } from "../flags/define.ts";
import { flag, type Flags, flagsFor, ownFlag, ownSwitch } from "../flags/from_table.ts";
import { summarise } from "../terminal/text.ts";

const VON_NEUMANN_CAUTION =
  "the result is uniform only if the input bits are independent and identically distributed. Nothing here checks that";

/** The bits of the samples that get a word each. Wider ones go into .npy bit by bit. */
function wordBits({ sampleBits }: BitSource, format: OutputFormat): number {
  if (format === "samples" && sampleBits > 8) {
    throw new InputError(
      `samples of ${sampleBits} bits do not fit in one byte each. Write an .npy file, or keep only the low bits of each sample.`,
    );
  }
  return sampleBits > 8 * MAX_SAMPLE_BYTES ? 1 : sampleBits;
}

function assertWholeUnits(bits: number, sampleBits: number, format: OutputFormat): void {
  const unit = needsWholeBytes(format) ? 8 : isBinary(format) ? sampleBits : 1;
  if (bits % unit === 0) return;
  throw new InputError(
    `${commas(bits)} bits do not fill whole ${unit === 8 ? "bytes" : "samples"}, and ${format} ` +
      "output is never padded. Use --output-format bits.",
  );
}

async function run(input: string = "-", flags: Flags & { vonNeumann?: boolean }): Promise<void> {
  const { output: path = "-" } = flags;
  const format = formatFor(path, flags.outputFormat ?? (/\.npy$/i.test(path) ? "npy" : undefined));
  assertDistinct({ input }, { output: path });
  const output = await prepare(path, flags, true);
  assertPrintable(output, isBinary(format), "--output-format bits");
  const source = await openSource(input, flags);
  assertUnmixed(output, isBinary(format), flags);
  const { vonNeumann } = flags;
  const sampleBits = vonNeumann ? 1 : wordBits(source, format);
  const encoder = new Encoder(format, sampleBits);
  // An .npy file begins with its length, which only a named file can be told afterwards.
  if (format === "npy" && !output.rewriteStart) {
    const advice = "Write the .npy output to a file with -o.";
    if (vonNeumann) {
      throw new InputError(`the length of the output is known only at its end. ${advice}`);
    }
    await source.measure(advice);
  }
  if (source.bits !== undefined && !vonNeumann) assertWholeUnits(source.bits, sampleBits, format);

  let bitsIn = 0;
  async function* countedInput(): AsyncGenerator<Chunk> {
    for await (const chunk of source.chunks) {
      bitsIn += chunk.bits;
      yield chunk;
    }
  }
  const chunks = vonNeumann
    ? (await import("../../lib/run/von_neumann.ts")).debiased(countedInput())
    : countedInput();
  let bits = 0;
  await output.write(encoder.header(source.bits ?? 0));
  for await (const chunk of chunks) {
    bits += chunk.bits;
    // A part byte comes last, and so waits for any fault that cut it short.
    if (chunk.bits % 8 && needsWholeBytes(format)) continue;
    for (const piece of encoder.push(chunk)) await output.write(piece);
  }
  // Nobody can choose how many bits von Neumann's method gives, so a last part byte is dropped.
  const dropped = vonNeumann && needsWholeBytes(format) ? bits % 8 : 0;
  assertWholeUnits(bits - dropped, sampleBits, format);
  await output.write(encoder.end());
  output.rewriteStart?.(encoder.header(bits));
  output.publish();

  if (flags.quiet) return;
  const count = Math.floor(bitsIn / source.sampleBits);
  const samples = source.sampleBits > 1 ? ` in ${counted(count, "sample")}` : "";
  const rest = dropped ? `; ${commas(dropped)} more did not fill a byte, and were dropped` : "";
  summarise([
    ["Input", `${commas(bitsIn)} bits${samples}; read as ${source.description}`],
    ["Output", `${counted(bits - dropped, "bit")} as ${format} to ${output.name}${rest}`],
    ...vonNeumann ? [["Caution", VON_NEUMANN_CAUTION] as const] : [],
  ]);
}

/** `trevisan convert`. */
export function command(): Command {
  return defineCommand("convert", {
    summary: "Save the bits of a source in another format",
    description:
      "Read a source exactly as extract would, and write its bits in another format. Use this to check that a file is read as you intend.",
    input: "file to read (default: standard input)",
    examples: [
      "trevisan convert noise.wav -o noise.npy",
      "trevisan convert scope.csv --column 2 --sample-bits 8 -o scope.bin",
    ],
    groups: {
      Source: flagsFor(SOURCE_OPTIONS),
      Output: [
        flag("output"),
        flag("force"),
        ownSwitch(
          "--von-neumann",
          "remove bias with von Neumann's method: write 0 for the pair 01, 1 for 10, and nothing for 00 or 11. It is safe only if the bits are independent and identically distributed",
        ),
        ownFlag("--output-format", {
          type: CONVERT_FORMATS,
          value: "FORMAT",
          default: "raw, or npy if the file name ends in .npy",
          help:
            "format of the output; samples has one sample per byte, as NIST's SP 800-90B tools expect",
        }),
      ],
    },
    common: {
      ...READING_FLAGS,
      "--output": "file to write (default: standard output)",
      "--output-format": "raw, bits, hex, base64, npy or samples",
    },
  }).action(run);
}
