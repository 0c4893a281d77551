/** A request of `batch`: a line of JSON, and the bytes that follow it. No message quotes a value that could be the source. */
import * as v from "valibot";
import type { StdinReader } from "../../../lib/files/mod.ts";
import { shaped } from "../../../lib/stored/mod.ts";
import {
  byteSize,
  InputError,
  MAX_ATTACHED_BYTES,
  MAX_REQUEST_BYTES,
  repeatedKey,
} from "../../../lib/support/mod.ts";

/** What ends every message about a request's form. */
export const ADVICE = "See trevisan batch --help for the format of a request.";

/** The inputs that a request can have, in the order in which their bytes follow its line. */
const ROLES = ["source", "seed", "noise", "extracted"] as const;
export type Role = typeof ROLES[number];

const count = v.pipe(v.number(), v.safeInteger(), v.minValue(0));
const input = v.optional(v.union([
  v.string(),
  v.strictObject({ path: v.string() }),
  v.strictObject({ bytes: count, bits: v.optional(count), areSingleBits: v.optional(v.boolean()) }),
]));

const requestSchema = v.strictObject({
  id: v.optional(v.unknown()),
  command: v.optional(v.picklist(["extract", "verify", "estimate", "plan"])),
  plan: v.optional(v.looseObject({})),
  planFile: v.optional(v.string()),
  options: v.optional(v.looseObject({})),
  source: input,
  seed: input,
  noise: input,
  extracted: input,
  newSeed: v.optional(v.boolean()),
  check: v.optional(v.boolean()),
});

/** An input: a named file, the contents of a file, or packed bits if `bits` is given. */
export type Given = { path: string } | { data: Uint8Array; bits?: number; areSingleBits?: boolean };

/** A request with its inputs at hand. */
export type Request = Omit<v.InferOutput<typeof requestSchema>, Role> & { [Name in Role]?: Given };

/** After this, there is no telling where the next request begins. */
export class LostPlace extends InputError {}

/** A line as JSON. An `id` that is a number keeps its digits, however many they are. */
export function parse(line: { text: string } | "too long"): Record<string, unknown> | null {
  if (line === "too long") {
    throw new InputError(
      `the line is longer than the limit of ${
        byteSize(MAX_REQUEST_BYTES)
      }. Send such a long source as bytes after the line, or use trevisan extract.`,
    );
  }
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

/** Reads the bytes that a line announces, whatever else is wrong with it. They go into `secrets`, to be cleared. */
function attachmentsOf(
  json: Record<string, unknown> | null,
  stdin: StdinReader,
  secrets: Uint8Array[],
): Map<Role, Uint8Array> {
  const attached = new Map<Role, Uint8Array>();
  for (const role of ROLES) {
    const length = (json?.[role] as { bytes?: unknown } | undefined)?.bytes;
    if (length === undefined) continue;
    if (!v.is(count, length) || length > MAX_ATTACHED_BYTES) {
      throw new LostPlace(
        `the ${role} must have from 0 bytes to ${
          byteSize(MAX_ATTACHED_BYTES)
        }. Save a longer one in a file.`,
      );
    }
    const data = new Uint8Array(length);
    secrets.push(data);
    if (!stdin.fill(data)) {
      throw new LostPlace(`the input ended within the bytes of the ${role}. Send all of them.`);
    }
    attached.set(role, data);
  }
  return attached;
}

function fromBase64(role: Role, text: string): Uint8Array {
  try {
    return Uint8Array.fromBase64(text);
  } catch {
    throw new InputError(`${role} is not base64. Encode its bytes in standard base64.`);
  }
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
  const givenAs = (role: Role): Given | undefined => {
    const input = request[role];
    if (typeof input === "string") {
      const data = fromBase64(role, input);
      secrets.push(data);
      return { data, bits: 8 * data.length };
    }
    if (!input || "path" in input) return input;
    if (input.bits !== undefined && Math.ceil(input.bits / 8) !== input.bytes) {
      throw new InputError(`the bits of the ${role} do not match its bytes. ${ADVICE}`);
    }
    return { ...input, data: attached.get(role)! };
  };
  return {
    ...request,
    source: givenAs("source"),
    seed: givenAs("seed"),
    noise: givenAs("noise"),
    extracted: givenAs("extracted"),
  };
}
