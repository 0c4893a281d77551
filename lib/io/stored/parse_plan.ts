/** Reads plan files, and the plans inside reports. */
import * as v from "valibot";
import { encodingOf } from "../../base/encoding.ts";
import { InputError } from "../../base/errors.ts";
import { assertOptions, warnOnConsole } from "../../base/given_options.ts";
import { assertShallow, repeatedKey } from "../../base/json.ts";
import { SEED_OPTIONS, SOURCE_OPTIONS } from "../../base/options/table.ts";
import { MAX_PLAN_BYTES, VERSIONS } from "../../base/types/limits.ts";
import {
  type AnyPlan,
  DESIGN_KINDS,
  FIELD_KINDS,
  LAYOUTS,
  type Plan,
  TOOLS,
  UNIVERSAL_KINDS,
} from "../../base/types/plan.ts";
import { commas } from "../../base/words.ts";
import { assertSound } from "../../construction/plan/assert_sound.ts";
import { assertReading } from "../formats/options.ts";
import { OUTCOMES, type Report } from "./report.ts";
import { shaped } from "./shaped.ts";

const planSchema = v.object({
  format: v.literal("trevisan-plan"),
  version: v.picklist(VERSIONS),
  profile: v.picklist(["native", ...TOOLS]),
  inputBits: v.number(),
  minEntropy: v.number(),
  sampleBits: v.exactOptional(v.number()),
  sampleEntropy: v.exactOptional(v.number()),
  monitor: v.exactOptional(
    v.object({
      level: v.number(),
      lowest: v.number(),
      highest: v.number(),
      residual: v.exactOptional(v.number()),
    }),
  ),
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
    v.object({
      kind: v.literal("module"),
      seedBits: v.number(),
      requiredEntropy: v.number(),
      sha256: v.string(),
    }),
    v.object({ kind: v.literal("raz"), degree: v.number(), middleTerm: v.number() }),
    v.object({
      kind: v.picklist(UNIVERSAL_KINDS.filter((kind) => kind !== "raz")),
      layout: v.exactOptional(v.picklist(LAYOUTS)),
    }),
  ]),
  design: v.exactOptional(v.variant("kind", [
    v.object({
      kind: v.picklist(DESIGN_KINDS),
      field: v.picklist(FIELD_KINDS),
      order: v.number(),
      setSize: v.number(),
      blocks: v.array(v.number()),
      overlap: v.number(),
    }),
    v.object({
      kind: v.literal("table"),
      sets: v.number(),
      setSize: v.number(),
      overlap: v.number(),
      sha256: v.string(),
    }),
  ])),
});

/** Whoever takes only the plan from a report needs none of these, and `verify` misses any that it lacks. */
const reportSchema = v.partial(v.object({
  forms: v.object({ input: v.string(), seed: v.string(), output: v.string() }),
  inputForm: v.object({ format: v.string(), sampleBits: v.number() }),
  reading: v.looseObject({}),
  seedReading: v.looseObject({}),
  inputBytes: v.number(),
  stream: v.boolean(),
  range: v.object({ from: v.number(), to: v.number() }),
  claimChecked: v.literal(false),
  healthTests: v.object({
    sampleEntropy: v.number(),
    log2Alpha: v.number(),
    repetitionCutoff: v.number(),
    proportionCutoff: v.number(),
    window: v.number(),
  }),
  neededEntropy: v.number(),
  note: v.string(),
  caution: v.string(),
  seedSha256: v.string(),
  blocks: v.number(),
  log2TotalError: v.nullable(v.number()),
  outcome: v.picklist(OUTCOMES),
  reason: v.string(),
  startTime: v.string(),
  endTime: v.nullable(v.string()),
}));

const envelopeSchema = v.looseObject({
  format: v.picklist(["trevisan-plan", "trevisan-report"]),
  version: v.number(),
});

const ADVICE = "Make a plan file with trevisan params --json.";

/** What a plan file or a report holds. */
export interface Stored {
  readonly plan: AnyPlan;
  readonly report?: Partial<Report>;
  /** The paths of the fields that mean nothing to this release. */
  readonly unknown: readonly string[];
}

/** The paths in `given` that are not in `known`. */
function surplus(given: unknown, known: unknown): string[] {
  if (typeof given !== "object" || !given) return [];
  return Object.entries(given).flatMap(([name, value]) =>
    Object.hasOwn(known as object, name)
      ? surplus(value, (known as Record<string, unknown>)[name]).map((path) => `${name}.${path}`)
      : name.slice(0, 32)
  );
}

/** What a file holds, with the right shape but not yet checked for soundness. */
export function decodeStored(file: string | Uint8Array): Stored {
  if (file.length > MAX_PLAN_BYTES) {
    throw new InputError(`a plan file has at most ${commas(MAX_PLAN_BYTES)} bytes. ${ADVICE}`);
  }
  const text = (typeof file === "string" ? file : new TextDecoder(encodingOf(file)).decode(file))
    .trim();
  assertShallow(text, "plan file");
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch {
    // The parser's own message quotes the file, which may be a source given by mistake.
    throw new InputError(`the plan file is not valid JSON. ${ADVICE}`);
  }
  if (!v.is(envelopeSchema, json)) {
    throw new InputError(`the file is not a plan or a report. ${ADVICE}`);
  }
  const twice = repeatedKey(text);
  if (twice !== undefined) {
    throw new InputError(
      `the file gives ${twice} twice, so it may not mean what it seems to. ${ADVICE}`,
    );
  }
  if (!VERSIONS.includes(json.version)) {
    throw new InputError(
      `the file has format version ${json.version}, but this release reads only versions 1 to ${
        VERSIONS.at(-1)
      }. Upgrade trevisan.`,
    );
  }
  const isReport = json.format === "trevisan-report";
  const plan = shaped(planSchema, isReport ? json.plan : json, "plan", ADVICE);
  // A field of a later version is an unknown one, as it was for the releases that wrote the earlier version.
  if (plan.version < 3) {
    for (const name of ["sampleBits", "sampleEntropy", "monitor"] as const) delete plan[name];
  }
  if (plan.version === 1 && "layout" in plan.extractor) delete plan.extractor.layout;
  const report = isReport
    ? {
      ...shaped(reportSchema, json, "report", "Use the report as extract wrote it."),
      version: json.version,
      plan,
    }
    : undefined;
  assertOptions(report?.reading ?? {}, SOURCE_OPTIONS, "the report is malformed: reading.");
  assertOptions(report?.seedReading ?? {}, SEED_OPTIONS, "the report is malformed: seedReading.");
  assertReading(report?.reading ?? {});
  const unknown = surplus(
    json,
    report ? { ...report, format: "", trevisanVersion: "" } : plan,
  );
  if (unknown.length > 0 && Math.max(json.version, plan.version) > 1) {
    throw new InputError(
      `the file has fields that are unknown: ${unknown.join(", ")}. Correct their spelling, ` +
        "or remove them.",
    );
  }
  return { plan, report, unknown } as Stored;
}

/** The warning about the fields of a file of version 1 that mean nothing, if it has any. */
export function unknownFieldsWarning({ unknown }: Stored): string | undefined {
  if (unknown.length === 0) return undefined;
  return `these fields of the plan file are unknown, and were ignored: ${unknown.join(", ")}. ` +
    "Check their spelling";
}

/**
 * Reads a plan file, or the plan in a report, and checks that it is sound. A field that it does not know
 * gives a warning on the console in version 1 of the format, and an error in later versions.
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
  const stored = decodeStored(file);
  assertSound(stored.plan);
  const warning = unknownFieldsWarning(stored);
  if (warning) warnOnConsole(`${warning}.`);
  return stored.plan as Kind;
}
