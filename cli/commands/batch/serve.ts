/** What each command of `batch` does. */
import { joinBytes } from "../../../lib/base/bits.ts";
import { InputError } from "../../../lib/base/errors.ts";
import { assertCompatible } from "../../../lib/base/given_options.ts";
import { keywordOf } from "../../../lib/base/options/spelling.ts";
import { encoded } from "../../../lib/io/formats/encode.ts";
import type { GivenDesign } from "../../../lib/run/inputs/own_parts.ts";
import { planAlone, warnOfError } from "../../../lib/run/inputs/planning.ts";
import { sourceOf } from "../../../lib/run/inputs/source.ts";
import { withRun } from "./recorded_run.ts";
import type { Server } from "./server.ts";

const extract: Server = (request, inputs, options, exchange) =>
  withRun(request, inputs, options, exchange, () => inputs.source(), async ({ run, reporter }) => {
    const output = await run.block();
    exchange.secrets.push(output);
    const { outputFormat: format } = options;
    const inFormat = format && joinBytes([...encoded(output, run.blockBits, format)]);
    const isKnown = request.seed && "bits" in request.seed;
    const seed = isKnown ? undefined : new Uint8Array(run.seed.bytes);
    run.confirm();
    return {
      plan: run.plan,
      report: request.command && (await reporter!)(),
      seed,
      output,
      encoded: inFormat,
    };
  });

const verify: Server = async (request, inputs, options) => {
  const { verifyJob } = await import("../../../lib/verify/verify_job.ts");
  inputs.assertDistinct();
  const plan = await inputs.plan();
  assertCompatible({ ...options, plan, layout: undefined });
  const files = {
    ...await inputs.seedFiles(),
    plan,
    extracted: await inputs.file("extracted"),
    design: await inputs.file("designFile"),
    source: request.source && await inputs.source(),
  };
  return { ...await verifyJob(files, options) };
};

const estimate: Server = async (request, inputs, options) => {
  const { estimateSource } = await import("../../../lib/analysis/estimate.ts");
  const open = async (name: "source" | "noise") =>
    await sourceOf(await inputs.source(name), options, { infersWidth: true });
  const [source, noise] = [await open("source"), request.noise && await open("noise")];
  const found = await estimateSource(source, { ...options, noise });
  const claim = Object.entries(found.claim ?? {}).map(([name, value]) => [keywordOf(name), value]);
  return { estimate: { ...found, claim: Object.fromEntries(claim) } };
};

const inspect: Server = async (_, inputs, options, { secrets }) => {
  const { inspectSource } = await import("../../../lib/analysis/inspection/inspect.ts");
  const { pageOf } = await import("../inspect/page.ts");
  const source = await sourceOf(await inputs.source(), options, { infersWidth: true });
  const { found, chunk, looked } = await inspectSource(source);
  secrets.push(chunk.bytes);
  return { inspection: found, page: pageOf(source.name, looked, found, chunk) };
};

const page: Server = async ({ estimate }) => {
  const { estimatePage } = await import("../estimate/page.ts");
  if (typeof estimate?.minEntropy !== "number") {
    throw new InputError("the request has no estimate. Send one as a reply gave it.");
  }
  return { page: estimatePage(estimate as never) };
};

const plan: Server = async (_, inputs, options, { warn }) => {
  const plan = await planAlone(options, undefined, await inputs.file("designFile") as GivenDesign);
  warnOfError(plan.log2Error, warn);
  return { plan };
};

const stream: Server = async (...given) => await (await import("./stream.ts")).stream(...given);

/** The commands by their names. */
export const SERVERS = { extract, stream, verify, estimate, inspect, page, plan };
