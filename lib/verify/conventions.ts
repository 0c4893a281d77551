/**
 * When an output does not match, this looks for the convention under which it does: another layout of the
 * Toeplitz matrix, or another order of the bits in the source, the seed or the output.
 */
import { bitAt } from "../base/bits.ts";
import { InputError } from "../base/errors.ts";
import { flagWords } from "../base/options/spelling.ts";
import type { Range } from "../base/range.ts";
import { type AnyPlan, type Check, layoutOf, LAYOUTS } from "../base/types/plan.ts";
import { commas } from "../base/words.ts";
import { withLayout } from "../construction/plan/make_plan.ts";
import { kernelOf } from "../engine/choose_kernel.ts";
import { makeJob, type Supplies } from "../engine/job.ts";
import { UNCHECKED } from "../guards/source_check.ts";
import { BitSource } from "../io/formats/bit_source.ts";
import { readingOf } from "../io/formats/options.ts";
import { readSeed } from "../run/inputs/read_seed.ts";
import { oneBlock } from "../run/work/one_block.ts";
import { failed } from "./check.ts";
import type { Files, Options } from "./options.ts";
import { type Changes, type Held, type Holdings, type Way, waysOf } from "./reorder.ts";

/** A candidate is dropped at its first wrong bit among this many, which are computed together. */
const PROBE_BITS = 64;
/** No match is claimed unless chance would give one with less than this probability. */
const LOG2_CHANCE = -20;
/** The search may take this long, or half as long as the check itself did. */
const LEAST_SECONDS = 5;

/** An output whose bits or length are wrong. */
export interface Mismatch {
  readonly supplies: Supplies;
  readonly plan: AnyPlan;
  readonly range: Range;
  readonly outputBits: number;
  /** Set if only so many blocks of a stream are held. */
  readonly heldBlocks?: number;
}

const sizeOf = (...parts: { changes: Changes }[]): number =>
  parts.reduce((sum, { changes }) => sum + Object.keys(changes).length, 0);

function unlessBadInput(error: unknown): undefined {
  if (!(error instanceof InputError)) throw error;
}

/**
 * What the search found, as a line of the verification, and the flags of a match. `verifyWith` runs all the
 * checks again on other files, so that flags are named only if they then pass.
 */
export async function findConvention(
  { plan, supplies, range, outputBits, heldBlocks }: Mismatch,
  held: Holdings,
  options: Options,
  seconds: number,
  verifyWith: (files: Omit<Files, "plan">, changes: Changes) => Promise<Check[]>,
): Promise<{ check: Check; flags?: string[] }> {
  const result = (detail: string, flags?: string[]) => ({
    check: failed("search", detail),
    flags,
  });
  const untried = "no other conventions were tried, because";
  if (!held.source) return result(`${untried} the source is too long. Try a shorter one`);
  const layouts = (plan.extractor.kind === "toeplitz" && held.seed.length === 1 ? LAYOUTS : [])
    .filter((layout) => layout !== layoutOf(plan)).map((layout): Changes => ({ layout }));
  const sources = waysOf(held.source, "input", options);
  const seeds = waysOf(held.seed[0], "seed", options);
  const outputs = waysOf(held.extracted!, "extracted", options).sort((a, b) =>
    sizeOf(a) - sizeOf(b)
  );
  // The likeliest come first, in case the time runs out.
  const candidates = sources.flatMap((source) =>
    seeds.flatMap((seed) => [{}, ...layouts].map((changes) => [{ changes }, source, seed] as const))
  ).sort((a, b) => sizeOf(...a) - sizeOf(...b));
  if (Math.log2(candidates.length * outputs.length) - outputBits > LOG2_CHANCE) {
    return result(`${untried} an output this short could match one by chance`);
  }

  const probe = { from: range.from, to: Math.min(range.to, range.from + PROBE_BITS) };
  const fileBy = (file: Held, way: Way, most = Infinity): BitSource => {
    const { bytes, bits } = held.reordered(file, way);
    const sampleBits = way.changes.sampleBits ?? file.source.sampleBits;
    return BitSource.of({ bytes, bits: Math.min(bits, most) }, { sampleBits });
  };
  /** The way of the output whose start is right for a layout, a source and a seed, if there is one. */
  async function probed(layout: Changes, source: Way, seed: Way): Promise<Way | undefined> {
    const { bytes } = await readSeed(held.seed.map((file) => fileBy(file, seed)), plan, {});
    const job = makeJob(withLayout(plan, layout.layout), bytes, supplies);
    const run = {
      kernel: kernelOf(plan, options),
      signal: options.signal,
      workers: 0,
      checking: UNCHECKED,
    };
    const { output } = await oneBlock(job, held.reordered(held.source!, source).bytes, probe, run);
    const due = Array.from({ length: probe.to - probe.from }, (_, i) => bitAt(output, i));
    output.fill(0);
    return outputs.find((way) =>
      due.every((bit, i) => bit === bitAt(held.reordered(held.extracted!, way).bytes, i))
    );
  }

  const deadline = performance.now() + 1000 * Math.max(LEAST_SECONDS, seconds / 2);
  for (const [tried, [layout, source, seed]] of candidates.entries()) {
    if (performance.now() > deadline) {
      return result(
        `the output matches none of the ${commas(tried * outputs.length)} likeliest conventions. ` +
          "The others would take too long. Try a shorter source",
      );
    }
    const output = await probed(layout.changes, source, seed).catch(unlessBadInput);
    if (!output || sizeOf(layout, source, seed, output) === 0) continue;
    // Any input flag takes the place of a report's whole reading.
    const replacesReport = sizeOf(source) > 0 && sizeOf({ changes: readingOf(options) }) === 0;
    const kept = replacesReport ? held.source.source.reading : {};
    const changes = {
      ...layout.changes,
      ...kept,
      ...source.changes,
      ...seed.changes,
      ...output.changes,
    };
    const [first, row] = held.seed.map((file) => fileBy(file, seed));
    const checks = await verifyWith({
      source: fileBy(held.source, source),
      ...row ? { seedColumn: first, seedRow: row } : { seed: first },
      extracted: fileBy(held.extracted!, output, heldBlocks && heldBlocks * plan.outputBits),
    }, { ...changes, ...heldBlocks && { maxBlocks: heldBlocks } }).catch(unlessBadInput);
    const [bits, length] = ["bits", "length"].map((name) =>
      checks?.find((each) => each.name === name)
    );
    if (!bits?.ok || !length?.ok) continue;
    const flags = flagWords(changes);
    const part = bits.warning ? "a sample of " : heldBlocks ? "the start of " : "";
    const other = checks!.find(({ ok }) => !ok);
    if (!other) {
      return result(`${part}the output matches with these flags: ${flags.join(" ")}`, flags);
    }
    return result(
      `${part}the output would match with ${flags.join(" ")}, but another check still fails: ` +
        `${other.detail}`,
    );
  }
  return result(
    "the output does not match under any other layout or order of the bits that fits these files",
  );
}
