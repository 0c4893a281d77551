/** The statements of a report that can be held against each other, and against its seed. */
import type { AnyPlan, Check } from "../base/types/plan.ts";
import { commas, counted } from "../base/words.ts";
import { logTotalError } from "../construction/extractors/error.ts";
import { neededEntropy } from "../construction/plan/checks.ts";
import { healthCutoffs } from "../guards/health.ts";
import { hasDigest, type Report } from "../io/stored/report.ts";
import { failed, passed, warning } from "./check.ts";

const STATED = ["forms", "stream", "range", "seedSha256", "blocks", "log2TotalError"] as const;

const STATED_SINCE_3 = ["inputForm", "outcome", "reason", "startTime", "endTime"] as const;

/** What is false in a report, or false. A later line may rely on the earlier ones. */
function* faults(plan: AnyPlan, partial: Partial<Report>): Generator<string | false> {
  for (const name of STATED) yield partial[name] === undefined && `it has no ${name}`;
  for (const name of partial.version! < 3 ? [] : STATED_SINCE_3) {
    yield partial[name] === undefined && `it has no ${name}`;
  }
  const { stream, range: { from, to }, blocks, log2TotalError, healthTests, outcome } =
    partial as Report;
  const { startTime, endTime } = partial;
  yield startTime !== undefined &&
    [startTime, endTime ?? startTime].some((time) => Number.isNaN(Date.parse(time))) &&
    "its startTime or its endTime is not a time";
  yield !!outcome && (outcome === "running") !== (endTime === null) &&
    `its outcome is ${outcome}, but it has ${endTime ? "an" : "no"} endTime`;
  const needed = partial.neededEntropy ?? (partial.version! < 4 ? neededEntropy(plan) : NaN);
  yield !(Math.abs(needed / neededEntropy(plan) - 1) < 1e-9) &&
    `its neededEntropy is ${partial.neededEntropy}, and its plan needs ${neededEntropy(plan)}`;
  const mayBeEmpty = !!outcome && outcome !== "complete";
  const m = plan.outputBits;
  yield !([from, to].every(Number.isInteger) && from >= 0 && from <= to && to <= m) &&
    `its range ${from}:${to} does not lie in the output's ${commas(m)} bits`;
  yield stream && to - from < m &&
    "it describes a stream, which always gives whole blocks, but its range covers only a part";
  yield !(stream
    ? Number.isSafeInteger(blocks) && blocks >= 0
    : blocks === 1 || blocks === 0 && mayBeEmpty) &&
    `blocks is ${blocks}, which ` +
      `${stream ? "is not a valid count" : "must be 1 unless the run was a stream"}`;
  const due = blocks ? logTotalError(plan, blocks) : null;
  yield !(due === log2TotalError || Math.abs((due ?? NaN) - (log2TotalError ?? NaN)) < 1e-9) &&
    `log2TotalError is ${log2TotalError}, and ${counted(blocks, "block")} of this plan make ` +
      `it ${due}`;
  yield !!healthTests && !(healthTests.sampleEntropy > 0 && healthTests.log2Alpha < 0) &&
    "its health tests must have a sampleEntropy above 0 and a log2Alpha below 0";
}

/** The check of a report's own figures. `unknown` are its fields that this release does not know. */
export function verifyReport(
  plan: AnyPlan,
  report: Partial<Report>,
  unknown: readonly string[],
): Check {
  for (const fault of faults(plan, report)) {
    if (fault) return failed("report", fault);
  }
  const { stream, blocks, range: { from, to } } = report as Report;
  const run = stream
    ? `a stream of ${counted(blocks, "block")}`
    : `bits ${from}:${to} of one block`;
  const detail =
    `it describes ${run}, and its range, block count and total error agree with its plan. A report is not signed, so it ` +
    "does not show who made it or when";
  if (unknown.length === 0) return passed("report", detail);
  return warning(
    "report",
    `${detail}. These fields are unknown and were not checked: ${unknown.join(", ")}`,
  );
}

/** What an auditor must know of a run that did not end well. */
export function verifyOutcome({ outcome, reason }: Partial<Report>): Check | undefined {
  if (!outcome || outcome === "complete" || outcome === "limit") return undefined;
  return warning(
    "outcome",
    outcome === "running"
      ? "the report was written while the run went on. The run may have been killed, and may have written more blocks than the report counts"
      : `the run ended as ${outcome}: ${reason}`,
  );
}

/** The check of a seed against a report's digest. */
export async function verifyDigest(
  seed: Uint8Array,
  plan: AnyPlan,
  digest: string,
): Promise<Check> {
  const ok = await hasDigest(seed, plan, digest);
  const detail = ok
    ? "the seed has the report's seedSha256"
    : "the seed's SHA-256 is not the report's seedSha256. Either it is a different seed, or it was read in a different way";
  return { name: "digest", ok, detail };
}

/** What is false in a report's cutoffs for samples of some width, if anything is. */
export function cutoffFault(
  plan: AnyPlan,
  stated: NonNullable<Report["healthTests"]>,
  sampleBits: number,
): string | undefined {
  // The plan counts only whole samples, so H can be a little more than its share.
  const share = plan.minEntropy / plan.inputBits * sampleBits;
  const most = Math.min(sampleBits, plan.minEntropy / Math.max(1, plan.inputBits / sampleBits - 2));
  if (stated.sampleEntropy < share - 1e-9 || stated.sampleEntropy > Math.max(share, most) + 1e-9) {
    return `the report's H of ${stated.sampleEntropy} is not its plan's claim for one sample`;
  }
  const due = healthCutoffs(
    sampleBits,
    Math.min(sampleBits, stated.sampleEntropy),
    stated.log2Alpha,
  );
  const wrong = (["repetitionCutoff", "proportionCutoff", "window"] as const).find((name) =>
    due[name] !== stated[name]
  );
  return wrong &&
    `the report's ${wrong} is ${stated[wrong]}, and its H and α make it ${due[wrong]}`;
}
