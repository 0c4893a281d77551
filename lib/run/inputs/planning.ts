/**
 * The plan of a run: from a stored one, from the options alone, or from the options and the length
 * of the source.
 */
import { EntropyError, InputError } from "../../base/errors.ts";
import type { Warn } from "../../base/given_options.ts";
import { option } from "../../base/options/spelling.ts";
import { picked, PLAN_OPTIONS } from "../../base/options/table.ts";
import type { AnyPlan } from "../../base/types/plan.ts";
import { probability } from "../../base/words.ts";
import { assertSound, caveatOf } from "../../construction/plan/assert_sound.ts";
import { rateOf, streamBlockBits } from "../../construction/plan/claim.ts";
import type { ClaimedOptions } from "../../construction/plan/options.ts";
import type { BitSource } from "../../io/formats/bit_source.ts";
import type { Stored } from "../../io/stored/parse_plan.ts";
import type { Report } from "../../io/stored/report.ts";
import { type Settings, warnerOf } from "../settings.ts";
import { type GivenDesign, loadParts, type OpenParts, planWith, supplied } from "./own_parts.ts";

/** A plan or a report, or the text or bytes of its file. */
export type GivenPlan = AnyPlan | Report | string | Uint8Array;

/** What the options ask the planner for, with a source of n bits. */
export function planOptionsOf(options: Settings, n: number): ClaimedOptions {
  return { ...picked(options, PLAN_OPTIONS), inputBits: n };
}

/** n as the options fix it. Otherwise it is the length of the input. */
export function statedInputBits(options: Settings): number | undefined {
  const rate = rateOf(options);
  if (options.inputBits !== undefined || !options.stream) return options.inputBits;
  if (rate) return streamBlockBits(rate);
  throw new InputError(
    `${option("stream")} needs the length of a block. Give it with ${option("inputBits")}, ` +
      `or give a ${option("rate")} above 0.`,
  );
}

/** The plan that the options ask for, with a source of n bits. */
function planFor(options: Settings, n: number, parts: OpenParts): AnyPlan {
  const { minEntropy: k = 0, sampleBits } = options;
  try {
    return planWith(planOptionsOf(options, n), parts);
  } catch (error) {
    if (!(error instanceof EntropyError) || k === "needed" || k === 0 || k > (sampleBits ?? 8)) {
      throw error;
    }
    const each = k <= 1
      ? `per bit, use ${option("rate", k)}`
      : `per sample, use ${option("sampleEntropy", k)}${
        sampleBits ? "" : ` with ${option("sampleBits")}`
      }`;
    throw new EntropyError(
      `too little entropy: ${option("minEntropy")} says that the whole input holds ${k} ` +
        `bits. If you mean ${k} ${each}.`,
    );
  }
}

/** The plan that the options give, unless it must wait for the length of the input. */
export function statedPlan(options: Settings, parts: OpenParts = {}): AnyPlan | undefined {
  const n = statedInputBits(options);
  return n === undefined ? undefined : planFor(options, n, parts);
}

/** The plan for all of a source as one block. Finding its length may take reading it. */
export async function planForAll(
  source: BitSource,
  options: Settings,
  parts: OpenParts,
): Promise<AnyPlan> {
  const done = source.kind === "pipe" ? options.onMeasure?.() : undefined;
  const bits = await source.measure(
    `Give ${option("inputBits")} for one block, or ${option("stream")} for many.`,
  ).finally(done);
  if (bits > 0) return planFor(options, bits, parts);
  throw new InputError(`${source.name} holds no bits. Check it, and how it is read.`);
}

/**
 * A sound plan, and the rest of the report if it is in one. The reader is loaded only now, to keep
 * the start short.
 */
export async function storedPlan(given: GivenPlan, warn: Warn): Promise<Stored> {
  const { decodeStored, unknownFieldsWarning } = await import("../../io/stored/parse_plan.ts");
  const isFile = typeof given === "string" || given instanceof Uint8Array;
  const stored = decodeStored(isFile ? given : String(JSON.stringify(given)));
  assertSound(stored.plan);
  const [caveat, unknown] = [caveatOf(stored.plan), unknownFieldsWarning(stored)];
  if (caveat) warn(caveat);
  if (unknown) warn(`${unknown}.`);
  return stored;
}

/** The plan where there is no source to take its length from. */
export async function planAlone(
  options: Settings,
  given?: GivenPlan,
  design?: GivenDesign,
): Promise<AnyPlan> {
  const stored = given === undefined
    ? undefined
    : (await storedPlan(given, warnerOf(options))).plan;
  const parts = await loadParts(design, options, stored);
  const plan = stored ?? statedPlan(options, parts) ?? missingLength();
  return (await supplied(plan, parts, options, !!stored)).plan;
}

/** Throws for a missing n. */
export function missingLength(): never {
  throw new InputError(
    `the length of the source is missing. Give it in bits with ${option("inputBits")}, or ` +
      `give a plan file with ${option("plan")}.`,
  );
}

/** Warns if a total error is so large as to promise nothing. Tells whether it did. */
export function warnOfError(log2Error: number, warn: Warn): boolean {
  if (log2Error < 0) return false;
  warn(
    `the total error is ${probability(log2Error)}, and an error of 1 or more guarantees ` +
      "nothing. Ask for a smaller error.",
  );
  return true;
}
