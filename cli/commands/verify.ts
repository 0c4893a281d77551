import type { Command } from "commander";
import { checkSeed, checkSource } from "../../lib/entropy/claim_check.ts";
import { type BitFile, openBits, readWhole } from "../../lib/files/bit_file.ts";
import { openReader } from "../../lib/files/input_file.ts";
import type { ReadOptions } from "../../lib/formats/form.ts";
import { partsOf } from "../../lib/plain/parts.ts";
import { planChecks } from "../../lib/plan/checks.ts";
import { BlockCutter } from "../../lib/support/block_cutter.ts";
import { EntropyError, InputError } from "../../lib/support/errors.ts";
import { commas } from "../../lib/support/words.ts";
import type { Check, Plan } from "../../lib/types/plan.ts";
import { verifyDesign } from "../../lib/verify/verify_design.ts";
import { defaultSample, verifyOutput } from "../../lib/verify/verify_output.ts";
import { examples } from "../flags/help.ts";
import {
  bitFileOptions,
  checkInputFlags,
  type InputFlags,
  openSource,
  partOptions,
  planFor,
  rangeOf,
  readEnough,
  readSeed,
  sourceOptions,
} from "../flags/input.ts";
import { whole } from "../flags/numbers.ts";
import { parsed, plain } from "../flags/options.ts";
import { assertDistinct, print } from "../flags/output.ts";
import { missingLength, readPlanFile, statedPlan, subcommand } from "../flags/plan.ts";
import { paint, widthOf, wrap } from "../terminal/text.ts";

interface Flags extends InputFlags {
  extracted?: string;
  extractedFormat?: ReadOptions["format"];
  extractedBitOrder?: ReadOptions["bitOrder"];
  sample?: number;
  all?: boolean;
  json?: boolean;
}

/** A check of data against its claim, as a line. */
function claimCheck(name: string, detail: string, test: () => void): Check {
  try {
    test();
    return {
      name,
      ok: true,
      detail: `${detail}; its counts of ones do not refute it, which proves nothing`,
    };
  } catch (error) {
    if (!(error instanceof EntropyError)) throw error;
    return { name, ok: false, detail: error.message };
  }
}

async function* blocksOf(file: BitFile, plan: Plan, most = Infinity): AsyncGenerator<Uint8Array> {
  const cutter = new BlockCutter(plan.inputBits);
  for await (const chunk of file.chunks) {
    for (const block of cutter.cut(chunk)) {
      yield block;
      if (--most === 0) return;
    }
  }
}

async function* checksOf(input: string | undefined, flags: Flags): AsyncGenerator<Check> {
  const stated = flags.plan === undefined
    ? await statedPlan(flags)
    : await readPlanFile(flags.plan);
  const file = input === undefined ? undefined : await openSource(input, flags);
  const { plan, held } = file
    ? await planFor(file, stated, flags)
    : { plan: stated ?? missingLength() };
  const ofPlan = planChecks(plan);
  const sample = flags.all ? Infinity : flags.sample;
  yield* ofPlan;
  if (!ofPlan[0].ok) return;

  let parts = partsOf(plan);
  if (flags.designFile !== undefined) {
    const reader = await openReader(flags.designFile, "design file");
    const { checks, design = parts.design } = await verifyDesign(reader, plan, sample);
    parts = { ...parts, design };
    yield* checks;
  }
  const seed = flags.seed === undefined ? undefined : await readSeed(flags, plan);
  if (seed) {
    yield claimCheck("seed", `read as ${seed.form}`, () => checkSeed(seed.bytes, plan.seedBits));
  }
  if (!file) return;
  const block = flags.stream
    ? undefined
    : (held ?? await readEnough(file, "input", plan.inputBits)).bytes;
  if (block) {
    const detail = `read as ${file.form}, with a claim of ${commas(plan.minEntropy)} bits`;
    yield claimCheck(
      "input",
      detail,
      () => checkSource("the input", block, plan, flags.sampleBits ?? 8),
    );
  }
  if (!seed || flags.extracted === undefined) return;

  const { extractedFormat: format, extractedBitOrder: bitOrder } = flags;
  const output = await openBits(flags.extracted, { role: "extracted", format, bitOrder });
  const [length, ...bits] = await verifyOutput({
    parts,
    seed: seed.bytes,
    sources: block ? [block] : blocksOf(file, plan, flags.maxBlocks),
    extracted: await readWhole(output, "save a part of it to a file"),
    range: rangeOf(flags, plan),
    sample: sample ?? defaultSample(plan),
  });
  yield* [{ ...length, detail: `${length.detail}; read as ${output.form}` }, ...bits];
}

async function run(named: string | undefined, flags: Flags): Promise<void> {
  const { seed, extracted, plan, designFile } = flags;
  const input = named ?? (extracted === undefined ? undefined : "-");
  if (extracted !== undefined && seed === undefined) {
    throw new InputError("--extracted needs the seed that it was made with; add --seed");
  }
  if (flags.stream && input !== undefined && extracted === undefined) {
    throw new InputError("a stream is verified against its output; add --seed and --extracted");
  }
  checkInputFlags(flags, [input, seed, extracted, plan, designFile]);
  assertDistinct({ input, seed });
  const checks: Check[] = [];
  for await (const check of checksOf(input, flags)) {
    const { name, ok, detail } = check;
    checks.push(check);
    if (!ok) Deno.exitCode = 1;
    if (flags.json || ok && flags.quiet) continue;
    await print(
      `${paint(ok ? "ok  " : "FAIL", ok)} ${name.padEnd(10)}${
        wrap(detail, widthOf(Deno.stdout), 15)
      }`,
    );
  }
  if (flags.json) {
    await print(JSON.stringify({ ok: checks.every(({ ok }) => ok), checks }, null, 2));
  }
}

/** `trevisan verify`. */
export const command: Command = subcommand(
  "verify",
  "Check a plan, a design, or an output against its source and seed",
  {
    Source: [...sourceOptions(), ...partOptions()],
    "What to check": [
      ...bitFileOptions("seed", "the seed"),
      ...bitFileOptions("extracted", "an output to recompute with the plain implementation"),
      plain("--design-file <FILE>", "a stored design, or anyone's sets as CSV or .npy"),
      parsed(
        "--sample <N>",
        "check N random bits or sets (default: a few seconds' worth)",
        whole(1, 2 ** 23),
      ).conflicts("all"),
      plain("--all", "check every bit and set"),
      plain("--json", "print the checks as JSON"),
    ],
  },
)
  .argument("[INPUT]", "the source; - for standard input")
  .addHelpText(
    "after",
    examples(
      "trevisan verify --plan plan.json --design-file sets.csv",
      "trevisan verify noise.bin --rate 0.5 --seed seed.bin --extracted key.bin",
    ),
  )
  .action(run);
