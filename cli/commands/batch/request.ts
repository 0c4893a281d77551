/** A request of `batch`: a line of JSON, and the bytes that follow it. No message quotes a value that could be the source. */
import { InputError } from "../../../lib/base/errors.ts";
import { assertShallow, repeatedKey } from "../../../lib/base/json.ts";
import { SPELLINGS } from "../../../lib/base/options/spelling.ts";
import { asOwned, type Owned } from "../../../lib/base/owned.ts";
import { MAX_ATTACHED_BYTES, MAX_REQUEST_BYTES } from "../../../lib/base/types/limits.ts";
import { byteSize } from "../../../lib/base/words.ts";
import type { Line, StdinReader } from "../../../lib/io/files/stdin_reader.ts";
import { ARRAY_TYPES } from "../../../lib/io/formats/arrays.ts";
import { shaped } from "../../../lib/io/stored/shaped.ts";
import * as v from "valibot";

/** What ends every message about a request's form. */
export const ADVICE = "See docs/batch.md for the format of a request.";

/** The inputs that a request can have, in the order in which their bytes follow its line. */
export const INPUTS = [
  "source",
  "seed",
  "noise",
  "extracted",
  "seedColumn",
  "seedRow",
  "designFile",
] as const;
export type InputName = typeof INPUTS[number];

const count = v.pipe(v.number(), v.safeInteger(), v.minValue(0));
const arrayType = v.picklist(Object.keys(ARRAY_TYPES) as (keyof typeof ARRAY_TYPES)[]);
const attachment = v.strictObject({
  bytes: count,
  bits: v.optional(count),
  areSingleBits: v.optional(v.boolean()),
  type: v.optional(arrayType),
});
const file = v.strictObject({ path: v.string() });
// An object is held against the one form that it is meant to have, so that an error names its field.
const input = v.optional(v.lazy((given) => {
  if (typeof given !== "object" || !given) return v.union([v.string(), file]);
  return "path" in given ? file : attachment;
}));

const requestSchema = v.strictObject({
  id: v.optional(v.unknown()),
  command: v.optional(
    v.picklist(["extract", "stream", "verify", "estimate", "inspect", "page", "plan"]),
  ),
  spelling: v.optional(v.picklist(SPELLINGS)),
  plan: v.optional(v.looseObject({})),
  planFile: v.optional(v.string()),
  options: v.optional(v.looseObject({})),
  ...Object.fromEntries(INPUTS.map((name) => [name, input])) as Record<InputName, typeof input>,
  newSeed: v.optional(v.boolean()),
  check: v.optional(v.boolean()),
  estimate: v.optional(v.looseObject({})),
});

/** Bytes that came with a request: packed bits if `bits` is given, an array if `type` is, and otherwise a file. */
export type Attached = Omit<v.InferOutput<typeof attachment>, "bytes"> & {
  data: Owned<Uint8Array<ArrayBuffer>>;
};

/** An input. */
export type Given = { path: string } | Attached;

/** A request with its inputs at hand. */
export type Request =
  & Omit<v.InferOutput<typeof requestSchema>, InputName>
  & { [Name in InputName]?: Given };

/** After this, there is no telling where the next request begins. */
export class LostPlace extends InputError {}

/** A line as JSON. An `id` that is a number keeps its digits, however many they are. */
export function parse(line: Line): Record<string, unknown> | null {
  if (line === "too long") {
    throw new InputError(
      `the line is longer than the limit of ${byteSize(MAX_REQUEST_BYTES)}. Send such a long ` +
        "source as bytes after the line, or use trevisan extract.",
    );
  }
  assertShallow(line.text, "line");
  const { rawJSON } = JSON as unknown as { rawJSON(text: string): unknown };
  try {
    return JSON.parse(
      line.text,
      (key, value, context?: { source: string }) =>
        key === "id" && typeof value === "number" ? rawJSON(context!.source) : value,
    );
  } catch {
    throw new InputError("the line is not JSON. Send one JSON object per line.");
  }
}

/** Room for announced bytes. The system gives it memory only as it is filled. */
export function roomFor(name: string, length: unknown): Attached["data"] {
  try {
    if (v.is(count, length) && length <= MAX_ATTACHED_BYTES) return asOwned(new Uint8Array(length));
  } catch {
    // There is not that much memory.
  }
  throw new LostPlace(
    `the ${name} must have from 0 bytes to ${byteSize(MAX_ATTACHED_BYTES)}, and fit in ` +
      "memory. Save a longer one in a file.",
  );
}

/** Reads the bytes that a line announces, whatever else is wrong with it. They go into `secrets`, to be cleared. */
function attachmentsOf(
  json: Record<string, unknown> | null,
  stdin: StdinReader,
  secrets: Uint8Array[],
): Map<InputName, Attached["data"]> {
  const attached = new Map<InputName, Attached["data"]>();
  for (const name of INPUTS) {
    const length = (json?.[name] as { bytes?: unknown } | undefined)?.bytes;
    if (length === undefined) continue;
    const data = roomFor(name, length);
    const filled = stdin.now(stdin.fill(data));
    secrets.push(data.subarray(0, filled));
    if (filled < data.length) {
      throw new LostPlace(`the input ended within the bytes of the ${name}. Send all of them.`);
    }
    attached.set(name, data);
  }
  return attached;
}

function fromBase64(name: InputName, text: string): Attached["data"] {
  try {
    return asOwned(Uint8Array.fromBase64(text));
  } catch {
    throw new InputError(`${name} is not base64. Encode its bytes in standard base64.`);
  }
}

/** Some bytes as their line describes them. */
export function attachedOf(name: string, described: unknown, data: Attached["data"]): Attached {
  const { bytes, ...rest } = shaped(attachment, described, "request", ADVICE);
  const fits = rest.bits === undefined
    ? bytes % (rest.type ? ARRAY_TYPES[rest.type].BYTES_PER_ELEMENT : 1) === 0
    : Math.ceil(rest.bits / 8) === bytes && !rest.type;
  if (fits) return { ...rest, data };
  throw new InputError(`the bits or the type of the ${name} do not match its bytes. ${ADVICE}`);
}

/** The request that a line begins. */
export function readRequest(
  text: string,
  json: Record<string, unknown> | null,
  stdin: StdinReader,
  secrets: Uint8Array[],
): Request {
  const attached = attachmentsOf(json, stdin, secrets);
  if (repeatedKey(text) !== undefined) {
    throw new InputError("a field is given twice. Give each field once.");
  }
  if (Array.isArray(json)) throw new InputError(`a request must be a JSON object. ${ADVICE}`);
  const request = shaped(requestSchema, json, "request", ADVICE);
  const givenAs = (name: InputName): Given | undefined => {
    const input = request[name];
    if (typeof input === "string") {
      const data = fromBase64(name, input);
      secrets.push(data);
      return { data, bits: 8 * data.length };
    }
    return !input || "path" in input ? input : attachedOf(name, input, attached.get(name)!);
  };
  return {
    ...request,
    ...Object.fromEntries(INPUTS.map((name) => [name, givenAs(name)])),
  } as Request;
}
