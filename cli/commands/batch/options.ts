/** The options of a request, and the plan that it gives or asks for. */
import * as v from "valibot";
import { KERNEL_CHOICES } from "../../../lib/extraction/mod.ts";
import { type Report, SOURCE_OPTIONS } from "../../../lib/files/mod.ts";
import { decodeStored, schemaOf, shaped } from "../../../lib/stored/mod.ts";
import {
  type AnyPlan,
  type ClaimedOptions,
  makePlan,
  PLAN_OPTIONS,
} from "../../../lib/plan/mod.ts";
import { InputError } from "../../../lib/support/mod.ts";
import type { VerifyOptions } from "../../../lib/verify/mod.ts";
import { storedPlan } from "../../flags/plan.ts";
import { assertNamedFile } from "./inputs.ts";
import { ADVICE, type Request } from "./request.ts";

const { inputFormat, bitOrder } = SOURCE_OPTIONS;
const { stream: _, ...ONE_BLOCK } = PLAN_OPTIONS;
const OF_A_RUN = {
  ...ONE_BLOCK,
  ...SOURCE_OPTIONS,
  seedFormat: inputFormat,
  seedBitOrder: bitOrder,
  seedWordBytes: "number",
  check: "boolean",
  healthTests: "boolean",
  healthAlpha: "number",
  workers: "number",
  memory: "number",
  kernel: KERNEL_CHOICES,
} as const;

/** The options that each command takes. */
const SCHEMAS = {
  plan: schemaOf(PLAN_OPTIONS),
  extract: schemaOf(OF_A_RUN),
  verify: schemaOf({
    ...OF_A_RUN,
    extractedFormat: inputFormat,
    extractedBitOrder: bitOrder,
    extractedWordBytes: "number",
    sample: "number",
    all: "boolean",
    engine: "boolean",
  }),
  estimate: schemaOf({
    ...SOURCE_OPTIONS,
    restartTest: "number",
    maxSamples: "number",
    workers: "number",
  }),
};
const planSchema = v.object({
  plan: v.intersect([SCHEMAS.plan, v.object({ inputBits: v.number() })]),
});

/** All the options that any command takes. */
export type Options = Partial<ClaimedOptions> & VerifyOptions & {
  restartTest?: number;
  maxSamples?: number;
};

/** A request's options. Those of `makePlan` may also stand in its field `plan`. */
export function optionsOf({ command = "extract", options = {}, plan, check }: Request): Options {
  const ofPlan = plan && !("format" in plan) &&
    shaped(planSchema, { plan }, "request", ADVICE).plan;
  const given = shaped(
    SCHEMAS[command],
    options,
    "call",
    "Check the name and the value of that option.",
  );
  return { ...check !== undefined && { check }, ...ofPlan as Options, ...given as Options };
}

/** Whether a request has a whole plan or a report, and not only options. Throws if it also has options that one fixes. */
export function hasWholePlan({ plan, planFile, command }: Request, options: Options): boolean {
  if (planFile === undefined && !plan?.format) return false;
  if (planFile !== undefined) assertNamedFile(planFile);
  const allowed = ["sampleBits", command === "verify" && "layout"];
  const fixed = Object.keys(options).find((name) =>
    name in PLAN_OPTIONS && !allowed.includes(name)
  );
  if (fixed || plan && planFile !== undefined) {
    throw new InputError(
      `the plan already fixes ${fixed ?? "what the plan file does"}. Give only one of the two.`,
    );
  }
  return true;
}

/** The whole plan of a request that has one, and the rest of the report if it is in one. */
export async function wholePlanOf(
  { plan: given, planFile, command }: Request,
): Promise<{ plan: AnyPlan; report?: Partial<Report> }> {
  if (planFile !== undefined) return await storedPlan(planFile);
  const { plan, report, unknown } = decodeStored(JSON.stringify(given));
  if (report && !command) {
    throw new InputError(
      "the plan is a report. Send only its plan field, and send the source as the bits that the report's run read.",
    );
  }
  shaped(
    v.strictObject({}),
    Object.fromEntries(unknown.map((path) => [`plan.${path}`, 0])),
    "request",
    ADVICE,
  );
  return { plan, report };
}

/** The plan that some options ask for. */
export function planOfOptions(options: Options): AnyPlan {
  return makePlan(
    Object.fromEntries(
      Object.entries(options).filter(([name]) => name in PLAN_OPTIONS),
    ) as ClaimedOptions,
  );
}
