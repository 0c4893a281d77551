import type { Command } from "commander";
import { BitFile, openReader, type ReadOptions, readPlanFile } from "../../lib/files/mod.ts";
import { bitsPerSet, caveatOf, type Check, planChecks } from "../../lib/plan/mod.ts";
import { type Chunk, InputError } from "../../lib/support/mod.ts";
import {
  defaultSample,
  needsOnePass,
  partsOf,
  plainSeconds,
  SourceCheck,
  verifyDesign,
  verifyOutput,
  verifySeed,
} from "../../lib/verify/mod.ts";
import { openSource, planForAll, readSeed } from "../files/inputs.ts";
import { assertDistinct, print } from "../files/outputs.ts";
import { examples } from "../flags/help.ts";
import {
  bitFileOptions,
  checkInputFlags,
  checkOption,
  type InputFlags,
  partOptions,
  rangeOf,
} from "../flags/input.ts";
import { whole } from "../flags/numbers.ts";
import { named, parsed, plain } from "../flags/options.ts";
import { missingLength, statedPlan, subcommand } from "../flags/plan.ts";
import { sourceOptions } from "../flags/source.ts";
import { type Progress, showProgress } from "../terminal/progress.ts";
import { duration, paint, say, widthOf, wrap } from "../terminal/text.ts";

interface Flags extends InputFlags {
  extracted?: string;
  extractedFormat?: ReadOptions["format"];
  extractedBitOrder?: ReadOptions["bitOrder"];
  sample?: number;
  all?: boolean;
  json?: boolean;
}

/** A bar on a terminal. Elsewhere a long wait gets a line, so that it is not taken for a hang. */
function showWait(seconds: number, { quiet }: Flags): Promise<Progress> {
  if (!quiet && seconds > 5 && !Deno.stderr.isTerminal()) {
    say(`Recomputing on the plain path, which takes about ${duration(seconds)}`);
  }
  return showProgress(!quiet && seconds > 0.5);
}

function markOf({ ok, warning }: Check): string {
  if (!ok) return paint("FAIL", "red");
  return warning ? paint("warn", "yellow") : paint("ok  ", "green");
}

async function* checksOf(input: string | undefined, flags: Flags): AsyncGenerator<Check> {
  const stated = flags.plan === undefined
    ? await statedPlan(flags)
    : await readPlanFile(flags.plan);
  const file = input === undefined ? undefined : await openSource(input, flags);
  const plan = stated ?? (file ? await planForAll(file, flags) : missingLength());
  const ofPlan = planChecks(plan);
  const sample = flags.all ? Infinity : flags.sample;
  yield* ofPlan;
  if (!ofPlan[0].ok) return;
  const caveat = caveatOf(plan);
  if (caveat) yield { name: "profile", ok: true, warning: true, detail: caveat };

  let parts = partsOf(plan);
  if (flags.designFile !== undefined) {
    const reader = await openReader(flags.designFile, "design file");
    const { checks, design = parts.design } = await verifyDesign(reader, plan, sample);
    parts = { ...parts, design };
    yield* checks;
  }
  const seed = flags.seed === undefined ? undefined : await readSeed(flags, plan);
  if (seed) yield verifySeed(seed.bytes, seed.form, plan);
  if (!file) return;
  const claim = new SourceCheck(plan, { ...flags, sampleBits: file.sampleBits });
  const passing = (): AsyncIterable<Chunk> => claim.chunks(file.start(plan.inputBits, "input"));
  if (!seed || flags.extracted === undefined) {
    for await (const _ of passing());
    return yield claim.result(file.form);
  }
  const block = flags.stream || needsOnePass(plan)
    ? undefined
    : await file.read(plan.inputBits, "input");
  if (block) {
    claim.add({ bytes: block, bits: plan.inputBits });
    claim.endBlock();
    yield claim.result(file.form);
  }

  const { extractedFormat: format, extractedBitOrder: bitOrder } = flags;
  const output = await BitFile.open(flags.extracted, { role: "extracted", format, bitOrder });
  const outputBits = await output.measure("save a part of it to a file");
  const extracted = { bytes: await output.read(outputBits, "input"), bits: outputBits };
  const secondsEach = plainSeconds(plan);
  const count = sample ?? defaultSample(secondsEach);
  const progress = await showWait(
    Math.min(count, Math.ceil(outputBits / bitsPerSet(plan))) * secondsEach,
    flags,
  );
  const [length, ...bits] = await verifyOutput({
    plan,
    parts,
    seed: seed.bytes,
    sources: flags.stream ? claim.blocks(file.chunks, flags.maxBlocks) : [block ?? passing()],
    extracted,
    range: rangeOf(flags, plan),
    sample: count,
    onProgress: progress.update,
  }).finally(progress.stop);
  if (!block) yield claim.result(file.form);
  yield* [{ ...length, detail: `${length.detail}; read as ${output.form}` }, ...bits];
}

async function run(given: string | undefined, flags: Flags): Promise<void> {
  const { seed, extracted, plan, designFile } = flags;
  const input = given ?? (extracted === undefined ? undefined : "-");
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
    if (flags.json || ok && flags.quiet && !check.warning) continue;
    await print(
      `${markOf(check)} ${name.padEnd(10)}${wrap(detail, widthOf(Deno.stdout), 15)}`,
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
    Source: [...sourceOptions(), ...partOptions(), checkOption()],
    "What to check": [
      ...bitFileOptions("seed", "the seed"),
      ...bitFileOptions("extracted", "an output to recompute with the plain implementation"),
      named("--design-file <FILE>", "a stored design, or anyone's sets as CSV or .npy"),
      parsed(
        "--sample <N>",
        "check N random sets, each with its output (default: up to ten seconds' worth)",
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
