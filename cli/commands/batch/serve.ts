/** What each command of `batch` does. Bytes in a reply are secret until they have been sent. */
import { makeSeed, SeededExtractor } from "../../../lib/extraction/mod.ts";
import { type BitSource, readPlanBytes, type Report } from "../../../lib/files/mod.ts";
import type { AnyPlan } from "../../../lib/plan/mod.ts";
import { openSeed, readSeed } from "../../../lib/run/mod.ts";
import { assertLength, commas, InputError } from "../../../lib/support/mod.ts";
import { assertDistinct } from "../../files/outputs.ts";
import { assertUniformSeed } from "../../flags/plan.ts";
import { warnOfError } from "../../terminal/describe.ts";
import { warn } from "../../terminal/text.ts";
import { fileOf, sourceOf } from "./inputs.ts";
import { hasWholePlan, type Options, planOfOptions, wholePlanOf } from "./options.ts";
import { ADVICE, type Given, type Request } from "./request.ts";

/** The fields of a reply. */
export type Reply = Record<string, unknown> & { seed?: Uint8Array; output?: Uint8Array };

const pathOf = (given?: Given): string | undefined =>
  given && "path" in given ? given.path : undefined;

/** The plan that the options ask for. Unless they give a length, it is for all of the source. */
async function planFor(source: BitSource, options: Options): Promise<AnyPlan> {
  const inputBits = options.inputBits ?? await source.measure("Give its length with -n.");
  if (inputBits === 0) {
    throw new InputError(`${source.name} holds no bits. Check it, and how it is read.`);
  }
  return planOfOptions({ ...options, inputBits });
}

async function seedFor(
  request: Request,
  plan: AnyPlan,
  options: Options,
  stored?: Partial<Report>,
): Promise<Uint8Array> {
  if (!request.seed) {
    assertUniformSeed(plan);
    return makeSeed(plan);
  }
  const context = { ...options, stored, onWarning: warn };
  const files = await openSeed({ seed: await fileOf(request.seed, "seed", options) }, context);
  return (await readSeed(files, plan, context)).bytes;
}

async function extract(request: Request, given: Options, secrets: Uint8Array[]): Promise<Reply> {
  const { newSeed = false, command } = request;
  if (newSeed === (request.seed !== undefined)) {
    throw new InputError('a request needs either seed or "newSeed": true, and cannot have both.');
  }
  assertDistinct({ input: pathOf(request.source), seed: pathOf(request.seed) });
  // A request with no command has always sent its samples with no gap.
  const options = command ? given : { ...given, packed: true };
  if (!command && !request.plan) {
    throw new InputError(`the request is malformed: plan is missing. ${ADVICE}`);
  }
  const whole = hasWholePlan(request, options) ? await wholePlanOf(request) : undefined;
  const report = whole?.report;
  const { from = 0, to = whole?.plan.outputBits } = report?.range ?? {};
  if (report?.stream || from > 0 || to !== whole?.plan.outputBits) {
    warn(
      "this gives the whole output of one block, but the report describes a stream or only a part of the output.",
    );
  }
  const source = await sourceOf(request.source, "source", options, { report });
  const plan = whole?.plan ?? await planFor(source, options);
  warnOfError(plan.log2Error);
  assertLength("input", source.bits ?? Infinity, plan.inputBits);
  const seed = await seedFor(request, plan, options, report);
  secrets.push(seed);
  const extractor = new SeededExtractor(plan, seed, {
    check: options.check,
    isNew: newSeed,
    seedIsFixed: true,
  });
  const { sampleBits } = source;
  const sampleEntropy = options.sampleBits === sampleBits ? options.sampleEntropy : undefined;
  const run = { ...options, sampleBits, sampleEntropy };
  const { output } = await extractor.oneBlock(source.start(plan.inputBits, "input"), {
    from: 0,
    to: plan.outputBits,
  }, run);
  secrets.push(output);
  const unused = source.left.bits;
  // The last byte of packed bits may only be filled up.
  if (command && unused >= Math.min(8, source.sampleBits) && options.inputBits === undefined) {
    warn(
      `the plan takes only the first ${commas(plan.inputBits)} bits of the source, and ${
        commas(unused)
      } more were left unused.`,
    );
  }
  if (source.caveat) warn(`${source.name}: ${source.caveat}.`);
  const isKnown = request.seed && "bits" in request.seed;
  return { plan, ...!isKnown && { seed }, output };
}

async function verify(request: Request, options: Options): Promise<Reply> {
  const { verifyFiles } = await import("../../../lib/verify/mod.ts");
  const open = (role: "source" | "seed" | "extracted"): ReturnType<typeof fileOf> | undefined =>
    request[role] && fileOf(request[role], role, options);
  assertDistinct({ input: pathOf(request.source), seed: pathOf(request.seed) });
  const others = { seed: await open("seed"), extracted: await open("extracted") };
  if (hasWholePlan(request, options)) {
    const plan = request.planFile === undefined
      ? JSON.stringify(request.plan)
      : await readPlanBytes(request.planFile);
    return { ...await verifyFiles({ ...others, plan, source: await open("source") }, options) };
  }
  const source = await sourceOf(request.source, "source", options);
  return {
    ...await verifyFiles({ ...others, plan: await planFor(source, options), source }, options),
  };
}

async function estimate(request: Request, options: Options): Promise<Reply> {
  const { estimateSource } = await import("../../../lib/analysis/mod.ts");
  const { warningsOf, warnOfLayout } = await import("../estimate/warnings.ts");
  const source = await sourceOf(request.source, "source", options, { infersWidth: true });
  const noise = request.noise &&
    await sourceOf(request.noise, "noise", options, { infersWidth: true });
  await warnOfLayout(source, options);
  const found = await estimateSource(source, { ...options, noise });
  warningsOf(found, options).forEach(warn);
  return { estimate: found };
}

/** The reply to a request. Whatever must be cleared afterwards goes into `secrets`. */
export async function serve(
  request: Request,
  options: Options,
  secrets: Uint8Array[],
): Promise<Reply> {
  const { command = "extract" } = request;
  if (command !== "plan") {
    return await { extract, verify, estimate }[command](request, options, secrets);
  }
  const plan = planOfOptions(options);
  warnOfError(plan.log2Error);
  return { plan };
}
