/** Reads plan files, and the plans inside reports. */
import * as v from "valibot";
import { assertSound } from "../../plan/assert_sound.ts";
import { encodingOf } from "../../support/encoding.ts";
import { InputError } from "../../support/errors.ts";
import { MAX_PLAN_BYTES } from "../../support/limits.ts";
import { commas } from "../../support/words.ts";
import {
  type AnyPlan,
  DESIGN_KINDS,
  FIELD_KINDS,
  type Plan,
  TOOLS,
  UNIVERSAL_KINDS,
} from "../../types/plan.ts";

const planSchema = v.object({
  format: v.literal("trevisan-plan"),
  version: v.literal(1),
  profile: v.picklist(["native", ...TOOLS]),
  inputBits: v.number(),
  minEntropy: v.number(),
  outputBits: v.number(),
  seedBits: v.number(),
  seedRate: v.exactOptional(v.number()),
  log2Error: v.number(),
  extractor: v.variant("kind", [
    v.object({ kind: v.literal("rsh"), fieldBits: v.number(), modulus: v.array(v.number()) }),
    v.object({
      kind: v.literal("wide"),
      width: v.number(),
      fieldBits: v.number(),
      modulus: v.array(v.number()),
    }),
    v.object({ kind: v.literal("xor"), samples: v.number(), indexBits: v.number() }),
    v.object({
      kind: v.literal("lu"),
      side: v.number(),
      startBits: v.number(),
      samples: v.number(),
      stride: v.number(),
    }),
    v.object({ kind: v.picklist(UNIVERSAL_KINDS) }),
  ]),
  design: v.exactOptional(v.object({
    kind: v.picklist(DESIGN_KINDS),
    field: v.picklist(FIELD_KINDS),
    order: v.number(),
    setSize: v.number(),
    blocks: v.array(v.number()),
    overlap: v.number(),
  })),
});

const envelopeSchema = v.looseObject({
  format: v.picklist(["trevisan-plan", "trevisan-report"]),
  version: v.number(),
});

const MEND = "make one with trevisan params --json";

/** The plan in a file, with the right shape but not yet checked for soundness. */
export function decodePlan(file: string | Uint8Array): AnyPlan {
  if (file.length > MAX_PLAN_BYTES) {
    throw new InputError(`a plan file has at most ${commas(MAX_PLAN_BYTES)} bytes; ${MEND}`);
  }
  let json: unknown;
  try {
    const text = typeof file === "string" ? file : new TextDecoder(encodingOf(file)).decode(file);
    json = JSON.parse(text.trim());
  } catch {
    // The parser's own message quotes the file, which may be a source given by mistake.
    throw new InputError(`the plan file is not valid JSON; ${MEND}`);
  }
  if (!v.is(envelopeSchema, json)) throw new InputError(`the file is no plan or report; ${MEND}`);
  if (json.version !== 1) {
    throw new InputError(
      `the file has format version ${json.version} and this release reads version 1; upgrade trevisan`,
    );
  }
  const result = v.safeParse(planSchema, json.format === "trevisan-report" ? json.plan : json);
  if (result.success) return result.output as AnyPlan;
  const [issue] = result.issues;
  const fault = issue.input === undefined ? "is missing" : `must be ${issue.expected}`;
  throw new InputError(`the plan is malformed: ${v.getDotPath(issue) ?? "it"} ${fault}; ${MEND}`);
}

/**
 * Reads a plan file, or the plan in a report, and checks that it is sound.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { makePlan, parsePlan } from "@trevisan/trevisan";
 *
 * const plan = makePlan({ inputBits: 8192, minEntropy: 4096 });
 * assert.deepEqual(parsePlan(JSON.stringify(plan)), plan);
 * ```
 *
 * @typeParam Kind What you expect. Say `AnyPlan` if the file may be for a universal hash, which has no design.
 * @param file The file's text, or its bytes in UTF-8 or UTF-16.
 * @returns The plan.
 * @throws {EntropyError} If its entropy does not cover its output.
 * @throws {InputError} If it is malformed, or unsound in another way.
 */
export function parsePlan<Kind extends AnyPlan = Plan>(file: string | Uint8Array): Kind {
  const plan = decodePlan(file);
  assertSound(plan);
  return plan as Kind;
}
