/** The flags and the reading that `extract` and `verify` share. */
import type { Option } from "commander";
import {
  type BitFile,
  type HeldBits,
  openBits,
  readStart,
  readWhole,
} from "../../lib/files/bit_file.ts";
import { isStdin } from "../../lib/files/input_file.ts";
import { INPUT_FORMATS, type ReadOptions } from "../../lib/formats/form.ts";
import { makePlan } from "../../lib/plan/make_plan.ts";
import { assertLength } from "../../lib/support/arguments.ts";
import { InputError } from "../../lib/support/errors.ts";
import { MAX_INPUT_BITS } from "../../lib/support/limits.ts";
import { partOfRange, type Range } from "../../lib/support/range.ts";
import { commas } from "../../lib/support/words.ts";
import type { Plan } from "../../lib/types/plan.ts";
import { say } from "../terminal/text.ts";
import { shard, span, whole } from "./numbers.ts";
import { chosen, parsed, plain } from "./options.ts";
import { type PlanFlags, toPlanOptions } from "./plan.ts";

/** After this long, someone who waits on a pipe is told why. */
const HINT_AFTER_MS = 5000;
const HINT = "still reading to the end of the pipe; one that never ends needs --stream or -n";

/** The values of the flags. */
export interface InputFlags
  extends PlanFlags, Pick<ReadOptions, "bitOrder" | "byteOrder" | "column"> {
  inputFormat?: ReadOptions["format"];
  seed?: string;
  seedFormat?: ReadOptions["format"];
  seedBitOrder?: ReadOptions["bitOrder"];
  designFile?: string;
  range?: Range;
  shard?: { index: number; count: number };
  maxBlocks?: number;
}

/** The flags for how the source is stored. */
export function sourceOptions(): Option[] {
  return [
    chosen(
      "--input-format <FORM>",
      "form of the source; auto tells it from the content",
      INPUT_FORMATS,
    ),
    chosen("--bit-order <ORDER>", "which bit of a byte or sample is first; msb unless named", [
      "msb",
      "lsb",
    ]),
    chosen("--byte-order <ORDER>", "of two-byte samples; little unless named", ["little", "big"]),
    parsed("--column <N>", "the column of a text table to read, from 1", whole(1)),
  ];
}

/** The flags for a seed or an output to read. */
export function bitFileOptions(role: "seed" | "extracted", description: string): Option[] {
  const forms = INPUT_FORMATS.filter((format) => format !== "decimal");
  return [
    plain(`--${role} <FILE>`, description),
    chosen(`--${role}-format <FORM>`, "its form; auto tells it from the content", forms),
    chosen(`--${role}-bit-order <ORDER>`, "which bit of its bytes is first; msb unless named", [
      "msb",
      "lsb",
    ]),
  ];
}

/** The flags that pick blocks and bits. */
export function partOptions(): Option[] {
  return [
    plain("--stream", "cut the input into blocks of n bits, each with the same seed"),
    parsed("--max-blocks <N>", "end a stream after N blocks", whole(1)),
    parsed("--range <FROM:TO>", "only the output bits from FROM up to but not including TO", span)
      .conflicts(["shard", "stream"]),
    parsed("--shard <I/N>", "only part I, from 1, of N parts that join to the whole", shard)
      .conflicts("stream"),
  ];
}

/** Refuses flags that would otherwise have no effect, and two files on standard input. */
export function checkInputFlags(flags: InputFlags, paths: readonly (string | undefined)[]): void {
  if (flags.maxBlocks && !flags.stream) {
    throw new InputError("--max-blocks is for streams; add --stream");
  }
  if (flags.byteOrder && !(flags.sampleBits! > 8)) {
    throw new InputError("--byte-order is for two-byte samples; add --sample-bits from 9 to 16");
  }
  if (paths.filter((path) => path !== undefined && isStdin(path)).length > 1) {
    throw new InputError("only one file can come from standard input; name a file for the others");
  }
}

/** The output bits that the flags pick. */
export function rangeOf({ range, shard }: InputFlags, { outputBits }: Plan): Range {
  const all = { from: 0, to: outputBits };
  if (range && range.to > outputBits) {
    throw new InputError(
      `--range ends at ${commas(range.to)}, past the output's ${
        commas(outputBits)
      } bits; shorten it`,
    );
  }
  return range ?? (shard ? partOfRange(all, shard.index - 1, shard.count) : all);
}

/** Opens the source. */
export function openSource(path: string, flags: InputFlags): Promise<BitFile> {
  const { inputFormat: format, sampleBits, bitOrder, byteOrder, column } = flags;
  return openBits(path, { role: "input", format, sampleBits, bitOrder, byteOrder, column });
}

/** The plan for a source that is one block: `stated`, or else one for all of it, which may take reading it. */
export async function planFor(
  file: BitFile,
  stated: Plan | undefined,
  flags: InputFlags,
): Promise<{ plan: Plan; held?: HeldBits }> {
  if (stated) return { plan: stated };
  if (file.bits) return { plan: makePlan(toPlanOptions(flags, file.bits)) };
  const hint = file.kind === "pipe" && !flags.quiet
    ? setTimeout(say, HINT_AFTER_MS, HINT)
    : undefined;
  try {
    const held = await readWhole(file, "give -n for one block, or --stream for many");
    if (held.bits === 0) {
      throw new InputError(`${file.name} holds no bits; check the file and its form`);
    }
    return { plan: makePlan(toPlanOptions(flags, held.bits)), held };
  } finally {
    clearTimeout(hint);
  }
}

/** The first `bits` bits of a source or seed, which must have as many. */
export async function readEnough(
  file: BitFile,
  role: "input" | "seed",
  bits: number,
): Promise<HeldBits> {
  if (file.bits !== undefined) assertLength(role, file.bits, bits);
  if (bits > MAX_INPUT_BITS) {
    throw new InputError(
      `the ${role} is past the limit of ${commas(MAX_INPUT_BITS)} bits; plan for shorter blocks`,
    );
  }
  const held = await readStart(file, bits);
  assertLength(role, held.bits, bits);
  return held;
}

/** The seed that `--seed` names, and its form. */
export async function readSeed(
  flags: InputFlags,
  plan: Plan,
): Promise<{ bytes: Uint8Array; form: string }> {
  const file = await openBits(flags.seed!, {
    role: "seed",
    format: flags.seedFormat,
    bitOrder: flags.seedBitOrder,
  });
  return { bytes: (await readEnough(file, "seed", plan.seedBits)).bytes, form: file.form };
}
