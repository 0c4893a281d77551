/** The report of a run, at any moment of it. */
import { familyOf } from "../base/types/plan.ts";
import { VERSION } from "../base/version.ts";
import { logTotalError } from "../construction/extractors/error.ts";
import { MODULE_CAVEAT } from "../construction/plan/advice.ts";
import { neededEntropy } from "../construction/plan/checks.ts";
import { type Report, seedDigest } from "../io/stored/report.ts";
import type { Extraction } from "./extraction.ts";

/**
 * Gives the report as it stands. A door that writes the output says how many `blocks` are really
 * out.
 */
export type Reporter = (blocks?: number) => Report;

/** A copy that shares nothing with the run. It is what the report's file would hold. */
const asStored = (report: Report): Report => JSON.parse(JSON.stringify(report));

/**
 * The reporter of a run. The seed's digest is worked out first, so that a report can be had even as
 * the program ends.
 */
export async function reporterOf(run: Extraction): Promise<Reporter> {
  const { plan, source, seed, options, range, checking, startTime } = run;
  const seedSha256 = await seedDigest(seed.bytes, plan);
  return (blocks = run.blocks) =>
    asStored({
      format: "trevisan-report",
      version: 4,
      trevisanVersion: VERSION,
      plan,
      neededEntropy: neededEntropy(plan),
      note: options.note,
      ...familyOf(plan).module && { caution: MODULE_CAVEAT },
      forms: {
        input: source.form,
        seed: seed.form,
        output: options.outputFormat ?? (run.blockBits % 8 ? "npy" : "raw"),
      },
      inputForm: { format: source.format, sampleBits: source.sampleBits },
      reading: source.reading,
      ...Object.keys(seed.reading ?? {}).length > 0 && { seedReading: seed.reading },
      ...source.rawBytes !== undefined && { inputBytes: source.rawBytes },
      stream: !!options.stream,
      range,
      ...checking.check ? {} : { claimChecked: false },
      ...checking.health && { healthTests: checking.health },
      seedSha256,
      blocks,
      log2TotalError: blocks ? logTotalError(plan, blocks) : null,
      outcome: run.ending.outcome,
      reason: run.ending.reason,
      startTime,
      endTime: run.endTime,
    });
}
