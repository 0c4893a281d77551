/** One request of `batch`, and its reply. No message quotes a value of the request that could be the source. */
import * as v from "valibot";
import { makeSeed, type RunOptions, SeededExtractor } from "../../../lib/extraction/mod.ts";
import { decodeStored, schemaOf, shaped } from "../../../lib/formats/stored/mod.ts";
import {
  type AnyPlan,
  type ClaimedOptions,
  makePlan,
  PLAN_OPTIONS,
} from "../../../lib/plan/mod.ts";
import {
  assertLength,
  byteSize,
  InputError,
  MAX_REQUEST_BYTES,
  repeatedKey,
} from "../../../lib/support/mod.ts";
import { assertUniformSeed } from "../../flags/plan.ts";
import { warnOfError } from "../../terminal/describe.ts";
import { outcomeOf } from "../../terminal/exit.ts";
import { jsonText } from "../../terminal/text.ts";

const ADVICE = "See trevisan batch --help for the format of a request.";
const optionsSchema = v.object({
  plan: v.intersect([schemaOf(PLAN_OPTIONS), v.object({ inputBits: v.number() })]),
});

const requestSchema = v.strictObject({
  id: v.optional(v.unknown()),
  plan: v.looseObject({}),
  source: v.string(),
  seed: v.optional(v.string()),
  newSeed: v.optional(v.boolean()),
  check: v.optional(v.boolean()),
});

type Request = v.InferOutput<typeof requestSchema>;

function planOf(given: Request["plan"]): AnyPlan {
  if (!("format" in given)) {
    return makePlan(
      shaped(optionsSchema, { plan: given }, "request", ADVICE).plan as ClaimedOptions,
    );
  }
  const { plan, report, unknown } = decodeStored(JSON.stringify(given));
  if (report) {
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
  return plan;
}

function bytesOf(name: string, base64: string): Uint8Array {
  try {
    return Uint8Array.fromBase64(base64);
  } catch {
    throw new InputError(`${name} is not base64. Encode its bytes in standard base64.`);
  }
}

/** The fields of the reply to a request. */
async function serve(request: Request, options: RunOptions): Promise<Record<string, unknown>> {
  const { newSeed = false, check } = request;
  if (newSeed === (request.seed !== undefined)) {
    throw new InputError('a request needs either seed or "newSeed": true, and cannot have both.');
  }
  const plan = planOf(request.plan);
  warnOfError(plan.log2Error);
  const source = bytesOf("source", request.source);
  const held = [source];
  try {
    assertLength("input", 8 * source.length, plan.inputBits);
    if (newSeed) assertUniformSeed(plan);
    const seed = newSeed ? makeSeed(plan) : bytesOf("seed", request.seed!);
    const extractor = new SeededExtractor(plan, seed, { check, isNew: newSeed });
    const { output } = await extractor.oneBlock(source, { from: 0, to: plan.outputBits }, {
      ...options,
      check,
    });
    held.push(output, seed);
    return { plan, ...newSeed && { seed: seed.toBase64() }, output: output.toBase64() };
  } finally {
    for (const bytes of held) bytes.fill(0);
  }
}

/** A line as JSON. An `id` that is a number keeps its digits, however many they are. */
function parse(text: string): unknown {
  const { rawJSON } = JSON as unknown as { rawJSON(text: string): unknown };
  try {
    return JSON.parse(
      text,
      (key, value, context?: { source: string }) =>
        key === "id" && typeof value === "number" ? rawJSON(context!.source) : value,
    );
  } catch {
    throw new InputError("the line is not JSON. Send one JSON object per line.");
  }
}

/** The reply to a line, which is missing if it was too long, and the status that `extract` would have. */
export async function answer(
  line: Uint8Array | undefined,
  options: RunOptions,
): Promise<{ reply: string; status: number }> {
  let id: unknown;
  try {
    if (!line) {
      throw new InputError(
        `the line is longer than the limit of ${
          byteSize(MAX_REQUEST_BYTES)
        }. Use trevisan extract for such a long source.`,
      );
    }
    const text = new TextDecoder().decode(line);
    const json = parse(text);
    id = (json as Partial<Request> | null)?.id;
    if (repeatedKey(text) !== undefined) {
      throw new InputError("a field is given twice. Give each field once.");
    }
    return {
      reply: jsonText({
        id,
        ...await serve(shaped(requestSchema, json, "request", ADVICE), options),
      }),
      status: 0,
    };
  } catch (failure) {
    const error = outcomeOf(failure);
    return { reply: jsonText({ id, error }), status: error.status };
  }
}
