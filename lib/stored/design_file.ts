/**
 * The binary design file (docs/formats.md). Every block's sets are the first sets of the longest block
 * moved along the seed, so it holds that block alone.
 */
import { conventionOf } from "../compat/conventions.ts";
import { setValues } from "../designs/sets.ts";
import { InputError } from "../support/errors.ts";
import { MAX_DESIGN_ENTRIES, MAX_PLAN_BYTES } from "../types/limits.ts";
import { commas, hex } from "../support/words.ts";
import type { Plan } from "../types/plan.ts";
import type { ByteReader } from "../formats/byte_reader.ts";

const MAGIC = new TextEncoder().encode("TRVDSGN\n");
const VERSION = 1;
/** About how many values are written or read together. */
const BATCH_VALUES = 2 ** 17;

interface Digest {
  update(bytes: Uint8Array): void;
  digest(): Uint8Array;
}

/** SHA-256 of a stream, which the Web's own cannot do. It is asked for at run time, so that no page imports it. */
function sha256(): Digest {
  const { process } = globalThis as {
    process?: { getBuiltinModule?(name: string): { createHash(name: string): Digest } };
  };
  if (process?.getBuiltinModule) {
    return process.getBuiltinModule("node:crypto").createHash("sha256");
  }
  throw new InputError(
    "a binary design file cannot be checked on this platform. Export it as CSV or .npy.",
  );
}

/** Throws if a table of `sets` sets of the plan is past the limit. */
export function assertDesignFits({ design }: Plan, sets: number): void {
  if (sets * design.setSize <= MAX_DESIGN_ENTRIES) return;
  throw new InputError(
    `${commas(sets)} sets of ${commas(design.setSize)} positions are above the limit of ` +
      `${
        commas(MAX_DESIGN_ENTRIES)
      } positions. Keep the plan instead, because it defines the same sets.`,
  );
}

/** The runs of sets that are handled together. */
export function* setBatches(
  { design }: Plan,
  sets: number,
): Generator<{ first: number; count: number }> {
  const size = Math.ceil(BATCH_VALUES / design.setSize);
  for (let first = 0; first < sets; first += size) {
    yield { first, count: Math.min(size, sets - first) };
  }
}

/** The sets that the file holds. */
export function storedSetCount({ design }: Plan): number {
  return Math.max(...design.blocks);
}

function headerOf({ profile, design: { field, order, setSize, blocks } }: Plan): string {
  return JSON.stringify({ profile, field, order, setSize, blocks });
}

const valueArray = ({ design }: Plan): Uint8ArrayConstructor | Uint16ArrayConstructor =>
  design.order <= 256 ? Uint8Array : Uint16Array;

/** Whether a file begins like a design file. */
export function isDesignFile(head: Uint8Array): boolean {
  return MAGIC.every((byte, i) => head[i] === byte);
}

/** The bytes of a plan's design file. */
export function* writeDesignFile(plan: Plan): Generator<Uint8Array> {
  assertDesignFits(plan, storedSetCount(plan));
  const digest = sha256();
  const header = new TextEncoder().encode(headerOf(plan));
  const hashed = (bytes: Uint8Array): Uint8Array => (digest.update(bytes), bytes);
  const valuesOf = setValues(plan.design, conventionOf(plan));
  const t = plan.design.setSize;
  yield* [MAGIC, new Uint8Array(Uint32Array.of(VERSION, header.length).buffer), header].map(hashed);
  for (const { first, count } of setBatches(plan, storedSetCount(plan))) {
    const values = new (valueArray(plan))(count * t);
    for (let i = 0; i < count; i++) values.set(valuesOf(first + i), i * t);
    yield hashed(new Uint8Array(values.buffer));
  }
  yield digest.digest();
}

/** Hands over each stored set's values. They are known to be undamaged only once this has returned. */
export async function readDesignFile(
  reader: ByteReader,
  plan: Plan,
  onSet: (index: number, values: ArrayLike<number>) => void,
): Promise<void> {
  const refusal = (fault: string): Error =>
    new InputError(`the design file ${fault}. Make it again with trevisan design.`);
  const digest = sha256();
  const t = plan.design.setSize;
  const Values = valueArray(plan);
  const take = async (count: number): Promise<Uint8Array<ArrayBuffer>> => {
    const bytes = await reader.read(count);
    if (bytes.length < count) throw refusal("is cut short");
    digest.update(bytes);
    return bytes.slice();
  };

  if (!isDesignFile(await reader.peek(MAGIC.length))) {
    throw refusal("is not in the binary design format");
  }
  const [, , version, headerLength] = new Uint32Array((await take(16)).buffer);
  if (version !== VERSION) {
    throw refusal(`has format version ${version}, and this release reads ${VERSION}`);
  }
  if (headerLength > MAX_PLAN_BYTES) throw refusal("is damaged");
  if (new TextDecoder().decode(await take(headerLength)) !== headerOf(plan)) {
    throw refusal("was made for another plan, or its header is damaged");
  }
  for (const { first, count } of setBatches(plan, storedSetCount(plan))) {
    const values = new Values((await take(count * t * Values.BYTES_PER_ELEMENT)).buffer);
    for (let i = 0; i < count; i++) onSet(first + i, values.subarray(i * t, (i + 1) * t));
  }
  const due = hex(digest.digest());
  const rest = await reader.read(33);
  if (rest.length < 32) throw refusal("is cut short");
  if (hex(rest) !== due) throw refusal("is damaged: its checksum is wrong");
}

/**
 * The stored sets, as the engine takes them: every q-th, of which the others are shifts. A checksum
 * does not show that the sets are the ones that the plan's bound is about, so each is compared too.
 */
export async function loadStoredSets(reader: ByteReader, plan: Plan): Promise<Uint16Array> {
  assertDesignFits(plan, storedSetCount(plan));
  const { setSize: t, order: q } = plan.design;
  const valuesOf = setValues(plan.design, conventionOf(plan));
  const kept = new Uint16Array(new SharedArrayBuffer(2 * t * Math.ceil(storedSetCount(plan) / q)));
  let foreign: number | undefined;
  await readDesignFile(reader, plan, (i, values) => {
    if (i % q === 0) kept.set(values, i / q * t);
    if (valuesOf(i).some((value, a) => value !== values[a])) foreign ??= i;
  });
  if (foreign === undefined) return kept;
  throw new InputError(
    `set ${
      commas(foreign)
    } of the design file is not the one that the plan defines. Make the file again with trevisan design.`,
  );
}
